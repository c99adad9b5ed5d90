"""Our whole commands beside the peers', with every finished peer's value checked against ours."""

import importlib.util
import json
import os
import re
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import refimpl
from benchmarks.compact import compact_program
from benchmarks.measure import Run, measure
from refimpl import BetaBernoulli, Job, Mdp
from refimpl.lp.text import lp_text

PEER = [sys.executable, str(Path(__file__).with_name("python_peer.py"))]
NUMPY = [sys.executable, str(Path(__file__).with_name("numpy_peer.py"))]
IN_FLOATS = ("HiGHS", "NumPy")

_REPEATED = 1
"""What takes fewer seconds than this is run twice, and the quicker run counts."""

_MOST_SUBSETS = 2**22


class Way(NamedTuple):
    """One way to run a peer, and where its value stands in its output, or in a file."""

    peer: str
    name: str
    words: list[str]
    pattern: str = r"value: (\S+)"
    file: Path | None = None


def our_words(command: str, instance: refimpl.Instance, folder: Path) -> list[str]:
    """One of our commands, from start-up to printing, verification included."""
    refimpl.save(instance, path := folder / "instance.json")
    words = ["optimum", "--digits", "9"] if command == "digits" else [command]
    return [sys.executable, "-m", "refimpl", *words, str(path), "--json"]


def compare(
    command: str, family: Sequence[refimpl.Instance], folder: Path, cap: float
) -> Iterator[dict[str, Run]]:
    """Runs by solver, for each instance.

    On the first, every peer tries all of its ways. On the others, the quickest exact peer and the
    peer in floats each run their best way, unless they were stopped on the first.
    """
    best: dict[str, str] | None = None
    for instance in family:
        ours = _twice_if_quick(our_words(command, instance, folder), 600)
        answer, runs = json.loads(ours.output or ""), {"refimpl": ours}
        key = "lp_bound" if command == "bound" else "optimum"
        value, ways = refimpl.exact(answer[key] or answer["optimum_between"][0]), {}
        for way in () if best == {} else _WAYS[command](instance, folder):
            if best and best.get(way.peer) != way.name:
                continue
            run = _twice_if_quick(way.words, runs[way.peer].seconds if way.peer in runs else cap)
            if run.output is not None:
                _require_agreement(way, run, value)
            if run.output is not None or way.peer not in runs:
                runs[way.peer], ways[way.peer] = run, way.name
            if best and set(best) <= set(runs):
                break
        if best is None:
            best = {p: ways[p] for p in rivals(runs) if p and runs[p].output is not None}
        yield runs


def rivals(runs: Mapping[str, Run]) -> list[str | None]:
    """The quickest exact peer, and the quickest in floats."""
    groups = ([p for p in runs if p != "refimpl" and (p in IN_FLOATS) == f] for f in (False, True))
    return [min(group, key=lambda peer: runs[peer].seconds, default=None) for group in groups]


def _twice_if_quick(words: list[str], cap: float) -> Run:
    run = measure(words, cap)
    return (
        min(run, measure(words, cap), key=lambda r: r.seconds) if run.seconds < _REPEATED else run
    )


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
        form = "differences" if differences else "rows"
        exact, rounded = (folder / f"{name}-{form}.lp" for name in ("exact", "float"))
        exact.write_text(lp_text(program, legend=False))
        rounded.write_text(lp_text(program, legend=False, write=lambda x: repr(float(x))))
        if _is_there("QSopt_ex", esolver):
            solution = folder / "a.sol"
            words = [str(esolver), "-L", "-O", str(solution), str(exact)]
            yield Way("QSopt_ex", form, words, r"Value = (\S+)", solution)
        if _is_there("SCIP exact", scip):
            steps = ["set exact enable TRUE", f"read {exact}", "optimize", "quit"]
            words = [str(scip), *(word for step in steps for word in ("-c", step))]
            yield Way("SCIP exact", form, words, r"Exact Primal Bound\s*: (\S+)")
        if _is_there("HiGHS", importlib.util.find_spec("highspy")):
            yield from (
                Way("HiGHS", f"{form} {how}", [*PEER, how, str(rounded)])
                for how in ("ipx", "simplex")
            )


def _optimum_ways(instance: refimpl.Instance, folder: Path) -> Iterator[Way]:
    if _is_there("Storm exact", importlib.util.find_spec("stormpy")):
        (model := folder / "a.prism").write_text(refimpl.export(instance, "prism"))
        yield Way("Storm exact", "", [*PEER, "storm", str(model)])


def _digits_ways(instance: refimpl.Instance, folder: Path) -> Iterator[Way]:
    arms, pauses = instance.each_arm, instance.preemption and not instance.picks_best
    if (
        (all(isinstance(a, Job) and not a.cancel for a in arms) and 2 ** len(arms) <= _MOST_SUBSETS)
        or all(isinstance(a, Job) and len(a.outcomes) == 1 for a in arms)
        or (all(isinstance(a, BetaBernoulli) and a.time == 1 for a in arms) and pauses)
        or (all(isinstance(a, Mdp) for a in arms) and pauses)
    ):
        yield Way("NumPy", "", [*NUMPY, str(folder / "instance.json")])


_WAYS = {"bound": _lp_ways, "optimum": _optimum_ways, "digits": _digits_ways}


def _is_there(peer: str, found: object) -> bool:
    if not found:
        print(f"{peer} is not installed, and is left out", file=sys.stderr)
    return bool(found)
