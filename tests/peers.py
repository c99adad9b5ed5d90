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
