"""Our whole commands beside the peers', with every finished peer's value checked against ours."""

import importlib.util
import json
import os
import re
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import refimpl
from benchmarks.measure import Run, measure
from checks.lps.linear import Program
from refimpl.lp.poly import poly_program
from refimpl.lp.text import lp_text

PEER = [sys.executable, str(Path(__file__).with_name("python_peer.py"))]


def ours(
    command: str, instance: refimpl.Instance, folder: Path, cap: float, repeats: int = 3
) -> Run:
    """One of our commands, from start-up to printing, verification included."""
    refimpl.save(instance, path := folder / "instance.json")
    return measure([sys.executable, "-m", "refimpl", command, str(path), "--json"], cap, repeats)


def compare(name: str, instance: refimpl.Instance, folder: Path, cap: float) -> dict[str, Run]:
    """Runs by solver. A peer that is not installed is left out, with a note."""
    command = name.partition("-")[0]
    runs = {"refimpl": ours(command, instance, folder, 600, repeats=5)}
    value = Fraction(
        json.loads(runs["refimpl"].output or "")["lp_bound" if command == "bound" else command]
    )
    for peer, (words, pattern) in (_lp_peers if command == "bound" else _mdp_peers)(
        instance, folder
    ).items():
        if not words:
            print(f"{peer} is not installed, and is left out", file=sys.stderr)
            continue
        runs[peer] = run = measure(words, cap if command == "bound" else 10 * cap)
        if run.output is not None:
            text = (folder / "a.sol").read_text() if peer == "QSopt_ex" else run.output
            theirs = Fraction(re.findall(pattern, text)[0])
            if abs(theirs - value) > (value / 10**6 if peer == "HiGHS" else 0):
                raise RuntimeError(f"{peer} gives {float(theirs)} on {name}, and we {float(value)}")
    return runs


def _lp_peers(instance: refimpl.Instance, folder: Path) -> dict[str, tuple[list[str], str]]:
    """The peers get the LP ready made, and without the rows of finished nodes."""
    layered = refimpl.reduce(instance)
    program = poly_program(layered)
    rows = [row for row in program.rows if row.name[0] == "11" or layered.moves[row.name[1]]]
    text = lp_text(Program(program.objective, rows), legend=False)
    (exact := folder / "a.lp").write_text(text)
    (rounded := folder / "float.lp").write_text(
        re.sub(r"\d+/\d+", lambda m: repr(float(Fraction(m[0]))), text)
    )
    esolver, scip = shutil.which("esolver"), shutil.which(os.environ.get("REFIMPL_SCIP", "scip"))
    steps = ["-c", "set exact enable TRUE", "-c", f"read {exact}", "-c", "optimize", "-c", "quit"]
    return {
        "QSopt_ex": (
            [esolver, "-L", "-O", str(folder / "a.sol"), str(exact)] if esolver else [],
            r"Value = (\S+)",
        ),
        "SCIP exact": ([scip, *steps] if scip else [], r"Exact Primal Bound\s*: (\S+)"),
        "HiGHS": (_python_peer("highspy", "highs", rounded), r"\nvalue: (\S+)"),
    }


def _mdp_peers(instance: refimpl.Instance, folder: Path) -> dict[str, tuple[list[str], str]]:
    (model := folder / "a.prism").write_text(refimpl.export(instance, "prism"))
    return {"Storm exact": (_python_peer("stormpy", "storm", model), r"value: (\S+)")}


def _python_peer(package: str, name: str, path: Path) -> list[str]:
    return [*PEER, name, str(path)] if importlib.util.find_spec(package) else []
