"""Other solvers, as the tests call them."""

import os
import re
import subprocess
from fractions import Fraction
from pathlib import Path

SCIP_ENVIRONMENT = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}


def qsopt(esolver, path):
    solution = Path(path).with_suffix(".sol")
    solution.unlink(missing_ok=True)
    kind = ["-L"] if Path(path).suffix == ".lp" else []
    subprocess.run([esolver, *kind, "-O", solution, path], check=True, capture_output=True)
    return Fraction(re.search(r"Value = (\S+)", solution.read_text())[1])


def scip(program, path):
    steps = [
        "set exact enable TRUE",
        "set exact safedbmethod e",
        f"read {path}",
        "optimize",
        "quit",
    ]
    command = [program, *(word for step in steps for word in ("-c", step))]
    done = subprocess.run(
        command, check=True, capture_output=True, text=True, env=os.environ | SCIP_ENVIRONMENT
    )
    return Fraction(re.search(r"Exact Primal Bound\s*: (\S+)", done.stdout)[1])


def storm(stormpy, path):
    model = stormpy.parse_prism_program(str(path))
    (question,) = stormpy.parse_properties('Rmax=? [ F "done" ]', model)
    built = stormpy.build_model[stormpy.Rational](model, [question])
    return Fraction(str(stormpy.model_checking(built, question).get_value(built.initial_states[0])))


def highs(highspy, path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(str(path)) != highspy.HighsStatus.kError
    assert solver.run() != highspy.HighsStatus.kError
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue()


def scip_wheel(pyscipopt, path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getStatus() == "optimal"
    return model.getObjVal()


def glpk(glpsol, path):
    report = Path(path).with_suffix(".out")
    kind = ["--lp"] if Path(path).suffix == ".lp" else []
    subprocess.run([glpsol, *kind, path, "-o", report], check=True, capture_output=True)
    return float(re.search(r"Status: +OPTIMAL\nObjective: +obj = (\S+)", report.read_text())[1])


def cbc(program, path):
    """None if it refuses the file, as it does an MPS file with more than 23 decimal places."""
    solution = Path(path).with_suffix(".sol")
    solution.unlink(missing_ok=True)
    subprocess.run([program, path, "solve", "solu", solution], check=True, capture_output=True)
    if not solution.exists():
        return None
    return float(re.match(r"Optimal - objective value (\S+)", solution.read_text())[1])
