"""Run the benchmarks, and print their tables in Markdown."""

import argparse
import compileall
import tempfile
from collections.abc import Mapping
from pathlib import Path
from statistics import geometric_mean

import checks
import refimpl
from benchmarks import instances, rates
from benchmarks.comparison import compare, ours
from benchmarks.measure import Run

PARTS = ("peers", "growth", "rates")
SOLVERS = ("refimpl", "QSopt_ex", "SCIP exact", "HiGHS", "Storm exact")
SIMULATED = ("bound-jobs-cancel-50x100", "bound-beta-10x20")


def row(*cells: object, header: bool = False) -> None:
    """Print a row of a table."""
    line = "| " + " | ".join(map(str, cells)) + " |"
    print(f"\n{line}\n{'|---' * len(cells)}|" if header else line, flush=True)


def peers(
    cases: Mapping[str, refimpl.Instance], folder: Path, cap: float
) -> dict[str, dict[str, Run]]:
    """Seconds beside the peers, and the speed-up over the fastest exact one."""
    results, gains = {}, []
    row("instance", *SOLVERS, "speed-up", "our MB", header=True)
    for name, instance in cases.items():
        results[name] = runs = compare(name, instance, folder, cap)
        exact = [run for solver, run in runs.items() if solver not in ("refimpl", "HiGHS")]
        gain = ""
        if fastest := min(exact, key=lambda run: run.seconds, default=None):
            factor = fastest.seconds / runs["refimpl"].seconds
            gain = f"{'>' * (fastest.output is None)}{factor:.1f}"
            gains += [factor] * name.startswith("bound")
        row(
            name,
            *(runs.get(solver, "") for solver in SOLVERS),
            gain,
            round(runs["refimpl"].megabytes),
        )
    if gains:
        print(f"\nGeometric mean of the speed-ups of `bound`: {geometric_mean(gains):.1f}")
    return results


def growth(folder: Path) -> None:
    """Time and memory at ten times the arms, and at ten times the budget."""
    row("command", "family", "arms × budget", "base", "10 × arms", "10 × budget", header=True)
    for (command, family), (make, arms, budget) in instances.GROWTH.items():
        sizes = ((arms, budget), (10 * arms, budget), (arms, 10 * budget))
        runs = [ours(command, make(*size), folder, 300, repeats=1) for size in sizes]
        row(
            command,
            family,
            f"{arms} × {budget}",
            *(f"{run} s, {run.megabytes:.0f} MB" for run in runs),
        )


def throughput(cases: Mapping[str, refimpl.Instance], folder: Path) -> None:
    """Small instances, simulation, and ``solve`` at scale."""
    row("measure", "result", header=True)
    for command in ("bound", "optimum", "solve"):
        row(
            f"`{command}` on Appendix A",
            f"{ours(command, refimpl.paper.appendix_a(), folder, 60, 7)} s",
        )
    row("small bounds through the API", f"{rates.small_bounds():.0f} a second")
    large = {name: cases[name] for name in SIMULATED if name in cases}
    for name, policy, rate in rates.plays(large):
        row(f"{policy} policy on {name}", f"{rate / 1e6:.1f} million plays a second")
    for name, instance in large.items():
        row(f"`solve` on {name}", f"{ours('solve', instance, folder, 300, repeats=1)} s")


def main() -> None:
    """Parse the options and run the parts asked for."""
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="default: all parts")
    parser.add_argument(
        "--instances", type=Path, help="a folder of bound-*.json and optimum-*.json"
    )
    parser.add_argument(
        "--cap", type=float, default=90, help="seconds for an LP peer; Storm gets 10×"
    )
    parser.add_argument("--plot", type=Path, help="draw the comparison to this file")
    args = parser.parse_args()
    for package in (checks, refimpl):  # as an installation does
        compileall.compile_dir(package.__path__[0], quiet=1)
    cases = instances.standard()
    if args.instances:
        cases = {path.stem: refimpl.load(path) for path in sorted(args.instances.glob("*.json"))}
    parts = args.only or PARTS
    with tempfile.TemporaryDirectory() as name:
        if "peers" in parts:
            results = peers(cases, Path(name), args.cap)
            if args.plot:
                from benchmarks import plots

                plots.comparison(results, args.plot)
        if "growth" in parts:
            growth(Path(name))
        if "rates" in parts:
            throughput(cases, Path(name))


if __name__ == "__main__":
    main()
