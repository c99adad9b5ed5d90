"""Our whole commands beside the peers', with every finished peer's value checked against ours."""

import importlib.util
import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import refimpl
from benchmarks.compact import compact_program
from benchmarks.measure import Run, measure, median
from refimpl import BetaBernoulli, Job, Mdp
from refimpl.lp.text import lp_text

PEER = [sys.executable, str(Path(__file__).with_name("python_peer.py"))]
NUMPY = [sys.executable, str(Path(__file__).with_name("numpy_peer.py"))]
IN_FLOATS = ("HiGHS", "NumPy")

_REPEATED = 4
"""What takes fewer seconds than this is run three times, in turn with the others."""

_MOST_SUBSETS = 2**22


class Way(NamedTuple):
    """One way to run a peer, and where its value stands in its output, or in a file."""

    peer: str
    words: list[str]
    pattern: str = r"value: (\S+)"
    file: Path | None = None


def our_words(command: str, instance: refimpl.Instance, folder: Path) -> list[str]:
    """One of our commands, from start-up to printing, verification included."""
    refimpl.save(instance, path := folder / "instance.json")
    return [sys.executable, "-m", "refimpl", command, str(path), "--json"]


def compare(command: str, instance: refimpl.Instance, folder: Path, cap: float) -> dict[str, Run]:
    """Runs by solver, one at a time. Each peer counts with the quickest of its ways."""
    words = {"refimpl": our_words(command, instance, folder)}
    best = {"refimpl": measure(words["refimpl"], 600)}
    answer = json.loads(best["refimpl"].output or "")
    value = refimpl.exact(answer["lp_bound" if command == "bound" else command])
    for way in (_lp_ways if command == "bound" else _optimum_ways)(instance, folder):
        run = measure(way.words, best[way.peer].seconds if way.peer in best else cap)
        if run.output is not None:
            _require_agreement(way, run, value)
        if run.output is not None or way.peer not in best:
            best[way.peer], words[way.peer] = run, way.words
    quick = {name: [run] for name, run in best.items() if run.seconds < _REPEATED}
    for name in [*quick, *quick]:
        quick[name].append(measure(words[name], cap))
    return best | {name: median(runs) for name, runs in quick.items()}


def _require_agreement(way: Way, run: Run, value: Fraction) -> None:
    text = way.file.read_text() if way.file else run.output or ""
    theirs = refimpl.exact(re.findall(way.pattern, text)[-1])
    if abs(theirs - value) > (value / 10**6 if way.peer in IN_FLOATS else 0):
        raise RuntimeError(f"{way.peer} gives {float(theirs)}, and we {float(value)}")


def _lp_ways(instance: refimpl.Instance, folder: Path) -> Iterator[Way]:
    """The peers get the compact LP ready made, in both forms where they differ much."""
    esolver, scip = shutil.which("esolver"), shutil.which(os.environ.get("REFIMPL_SCIP", "scip"))
    single_steps = all(
        (isinstance(arm, BetaBernoulli) and arm.time == 1)
        or (isinstance(arm, Job) and arm.cancel and instance.preemption)
        for arm in instance.arms
    )
    for differences in [False] if single_steps else [True, False]:
        program = compact_program(instance, differences=differences)
        exact, rounded = (folder / f"{name}-{differences}.lp" for name in ("exact", "float"))
        exact.write_text(lp_text(program, legend=False))
        rounded.write_text(lp_text(program, legend=False, write=lambda x: repr(float(x))))
        if _is_there("QSopt_ex", esolver):
            solution = folder / "a.sol"
            words = [str(esolver), "-L", "-O", str(solution), str(exact)]
            yield Way("QSopt_ex", words, r"Value = (\S+)", solution)
        if _is_there("SCIP exact", scip):
            steps = ["set exact enable TRUE", f"read {exact}", "optimize", "quit"]
            words = [str(scip), *(word for step in steps for word in ("-c", step))]
            yield Way("SCIP exact", words, r"Exact Primal Bound\s*: (\S+)")
        if _is_there("HiGHS", importlib.util.find_spec("highspy")):
            yield from (Way("HiGHS", [*PEER, how, str(rounded)]) for how in ("ipm", "simplex"))


def _optimum_ways(instance: refimpl.Instance, folder: Path) -> Iterator[Way]:
    if _is_there("Storm exact", importlib.util.find_spec("stormpy")):
        (model := folder / "a.prism").write_text(refimpl.export(instance, "prism"))
        yield Way("Storm exact", [*PEER, "storm", str(model)])
    arms, pauses = instance.each_arm, instance.preemption and not instance.picks_best
    if (
        (all(isinstance(a, Job) and not a.cancel for a in arms) and 2 ** len(arms) <= _MOST_SUBSETS)
        or all(isinstance(a, Job) and len(a.outcomes) == 1 for a in arms)
        or (all(isinstance(a, BetaBernoulli) and a.time == 1 for a in arms) and pauses)
        or (all(isinstance(a, Mdp) for a in arms) and pauses)
    ):
        yield Way("NumPy", [*NUMPY, str(folder / "instance.json")])


def _is_there(peer: str, found: object) -> bool:
    if not found:
        print(f"{peer} is not installed, and is left out", file=sys.stderr)
    return bool(found)
