# refimpl, its tests, and PySCIPOpt with SCIP's exact mode, which the wheel on PyPI lacks.
# From a clone, with conda, mamba or micromamba:  conda env create -f environment.yml
name: refimpl
channels:
  - conda-forge
dependencies:
  - python>=3.11
  # PySCIPOpt's package also admits SCIP 10.1, but is linked to 10.0 and cannot be imported with 10.1.
  - scip=10.0
  - pyscipopt>=6.2
  - pip
  - pip:
      - --editable .[test]
