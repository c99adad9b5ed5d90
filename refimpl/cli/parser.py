"""The commands and their options."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any

import refimpl
from checks.certificates.reading import MAX_NODES
from refimpl.cli import commands
from refimpl.exports import NUMBERS
from refimpl.exports import TARGETS as EXPORTS
from refimpl.formats.loading import FORMATS, MARKS
from refimpl.formats.schemas import SCHEMAS
from refimpl.model.generate import ARM_TYPES, OBJECTIVES
from refimpl.paper.jobs_and_bandits import PICKS
from refimpl.paper.lp_optima import SOLVERS
from refimpl.policies.names import POLICIES
from refimpl.solution.part_by_part import RUNS

Parser = argparse.ArgumentParser
_SWITCH = argparse.BooleanOptionalAction


def build_parser(chosen: Sequence[str]) -> Parser:
    """The parser, with the options of the ``chosen`` commands only: others would cost imports."""
    parser = Parser(
        "refimpl",
        description="Exact stochastic knapsack and Markovian bandits, after arXiv:1306.1149.",
        epilog="Exit status: 0 fine, 1 a check failed, 2 bad input or a missing tool, 3 a limit.",
    )
    parser.add_argument("--version", action="version", version=f"refimpl {refimpl.__version__}")
    add = parser.add_subparsers(required=True, metavar="COMMAND").add_parser
    table: list[tuple[Callable[..., Any], list[Callable[[Parser], None]]]] = [
        (commands.solve, [_file, _solver, _solve, _check, _certificate, _seed, _pick]),
        (commands.plan, [_file, _plan, _check]),
        (commands.bound, [_file, _solver, _lp, _certificate, _version, _pick]),
        (commands.optimum, [_file, _digits, _check, _certificate, _version]),
        (commands.verify, [_verify, _reading]),
        (commands.audit, [_optional_file, _audit, _solver, _seed, _workers, _pick]),
        (commands.trace, [_file, _trace, _pick]),
        (commands.export, [_file, _export, _lp, _pick]),
        (commands.conform, [_conform, _seed, _pick, _scope]),
        (commands.vectors, [_out]),
        (commands.schema, [_schema]),
        (commands.search, [_search, _seed, _workers]),
    ]
    for run, groups in table:
        command = add(run.__name__, help=run.__doc__, description=run.__doc__, allow_abbrev=False)
        command.set_defaults(run=run)
        for group in [*groups, _common] if run.__name__ in chosen else []:
            group(command)
    return parser


def _common(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--fractions", action="store_true", help="in text, show long fractions too")
    add = parser.add_argument_group("limits (exit status 3)").add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="default: none")
    add("--max-memory", type=int, default=4096, metavar="MB", help="default: %(default)s")
    add(
        "--max-states",
        type=int,
        metavar="N",
        help="joint states to enumerate; the default depends on the work",
    )
    add(
        "--max-nodes",
        type=int,
        metavar="N",
        help=f"nodes after the reductions; default: {MAX_NODES:,}",
    )


def _file(parser: Parser, nargs: str | None = None) -> None:
    parser.add_argument(
        "file", nargs=nargs, metavar="FILE", help="an instance or a job table; - is standard input"
    )
    _reading(parser)


def _reading(parser: Parser) -> None:
    add = parser.add_argument_group("reading the instance").add_argument
    add("--format", choices=FORMATS, help="default: told from the contents")
    add("--budget", metavar="N", help="gives or replaces the budget; for a table of times also 2h")
    add("--preemption", action=_SWITCH, help="whether an arm may be paused; replaces the file's")
    add("--cancel", action=_SWITCH, help="whether jobs may be cancelled; replaces the file's")
    add("--normalize", action="store_true", help="rescale probabilities that miss 1, and say so")
    add("--encoding", help="for a file with no byte-order mark that is not UTF-8")
    add("--decimal", choices=MARKS, help="a table's decimal mark, where its cells leave doubt")
    add("--sheet", help="the sheet of a workbook")
    add("--select", metavar="NAME", help="one of a knapsack file's instances, or its number from 1")
    add(
        "--observations", action="store_true", help="each row of the table is a past run of its job"
    )
    add("--ignore", action="append", metavar="COLUMN", help="do not read it; may be repeated")


def _digits(parser: Parser) -> None:
    parser.add_argument(
        "--digits",
        type=int,
        metavar="N",
        help="settle for two numbers that agree to N digits, which is often much quicker",
    )


def _optional_file(parser: Parser) -> None:
    _file(parser, "?")


def _solver(parser: Parser) -> None:
    parser.add_argument(
        "--solver", choices=SOLVERS, default="auto", help="all are exact; auto decomposes by prices"
    )


def _lp(parser: Parser) -> None:
    parser.add_argument(
        "--lp",
        choices=("poly", "exp"),
        default="poly",
        help="PolyLP or ExpLP, primed without preemption",
    )


def _pick(parser: Parser) -> None:
    parser.add_argument(
        "--pick",
        choices=PICKS,
        default="action",
        help="under pick-best: the paper's one multi-period action, or a chain with no bridge",
    )


def _certificate(parser: Parser) -> None:
    parser.add_argument(
        "--certificate", metavar="OUT", help="write a file for refimpl verify; OUT.gz is packed"
    )


def _version(parser: Parser) -> None:
    parser.add_argument(
        "--certificate-version",
        type=int,
        choices=(1, 2),
        default=2,
        help="1 has the paper's own variables, and is for small instances; default: %(default)s",
    )


def _check(parser: Parser) -> None:
    parser.add_argument(
        "--check", action=_SWITCH, help="confirm the answer; default: if that takes up to about 2 s"
    )


def _verify(parser: Parser) -> None:
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="from bound, optimum, solve or search"
    )
    parser.add_argument(
        "--instance",
        dest="file",
        metavar="FILE",
        help="also require that it is about this instance",
    )
    parser.add_argument(
        "--coq",
        action="store_true",
        help="use the checker that is proved in Coq; needs Coq, OCaml and Zarith",
    )


def _seed(parser: Parser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")


def _out(parser: Parser) -> None:
    parser.add_argument("--out", metavar="FILE", help="default: standard output")


def _workers(parser: Parser) -> None:
    parser.add_argument(
        "--workers", type=int, metavar="N", help="local processes; default: one a core"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster instead")


def _solve(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--policy",
        choices=POLICIES,
        default="auto",
        help="a policy to value in place of the paper's",
    )
    add("--epsilon", default="1/20", help="of the Sampling Algorithm; default: %(default)s")
    add(
        "--samples",
        type=int,
        metavar="M",
        help="its count; fewer than the paper's lose the guarantee",
    )
    add(
        "--runs",
        type=int,
        default=RUNS,
        metavar="N",
        help="for an estimate; default: %(default)s, or fewer over a long budget",
    )


def _plan(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--after",
        action="append",
        metavar="'ARM: OUTCOME'",
        help="what has happened, in the words and the unit of the tree; repeat it for each play",
    )
    add("--depth", type=int, metavar="N", help="plays in the tree; default: what reads easily")
    add("--table", metavar="OUT", help="write a row for each state: as CSV, or OUT.xlsx")
    add("--dot", metavar="OUT", help="write the tree for Graphviz")
    add("--svg", metavar="OUT", help="draw the tree; needs Graphviz")


def _trace(parser: Parser) -> None:
    from refimpl.traces.tracing import SUBJECTS

    add = parser.add_argument
    add(
        "--of",
        choices=SUBJECTS,
        help="section 3.2, Lemma 4.1, or one run; default: flows with preemption, else explicit",
    )
    add(
        "--policy",
        default="auto",
        help=f"for a run: {', '.join(POLICIES)}, of which auto is the paper's; or your own, as "
        "FILE.py:NAME",
    )
    add("--seed", type=int, help="for a run; default: the one below 20 with which it plays most")
    add("--point", metavar="FILE", help="a feasible point to start from; default: the optimal one")
    add("--time", metavar="T[-T]", help="only this step, or these; 0 is before the first")
    add("--arm", action="append", help="only this arm, by name or number from 0; may be repeated")


def _audit(parser: Parser) -> None:
    from refimpl.audits.report import THOROUGH_COUNT

    add = parser.add_argument
    add(
        "--claim",
        action="append",
        metavar="ID",
        help="such as lemma-3.2, or your own as FILE.py:NAME; may be repeated",
    )
    add("--point", metavar="POINT", help="a feasible point of FILE, to audit in place of our own")
    add("--verbose", action="store_true", help="show each step and each tightest comparison")
    add("--html", metavar="OUT", help="write a self-contained page")
    add("--save-cases", metavar="FOLDER", help="write each tightest case, for refimpl trace")
    add("--coq", action="store_true", help="compile and check the formal proofs; needs Coq")
    add("--coqchk", action="store_true", help="as --coq, and then check them again with coqchk")
    add("--thorough", action="store_true", help="add generated instances, or more points for FILE")
    add(
        "--count",
        type=int,
        metavar="N",
        help=f"how many to add (implies --thorough); default: {THOROUGH_COUNT}",
    )


def _export(parser: Parser) -> None:
    parser.add_argument("--to", choices=EXPORTS, required=True)
    parser.add_argument(
        "--numbers",
        choices=NUMBERS,
        default="decimals",
        help="for lp and mps: exact decimals, fractions for exact solvers only, or rounded floats",
    )
    parser.add_argument("--arm", help="for dot: one arm's name, or its number from 0")


def _schema(parser: Parser) -> None:
    parser.add_argument("name", nargs="?", choices=SCHEMAS, default="instance")


def _conform(parser: Parser) -> None:
    from refimpl.oracle.policy_runs import RUNS
    from refimpl.oracle.sizes import SIZES
    from refimpl.oracle.tasks import TASKS

    add = parser.add_argument
    add("command", nargs="+", metavar="COMMAND", help="the candidate and its arguments, after --")
    add(
        "--task",
        action="append",
        choices=TASKS,
        help="may be repeated; default: all but policy_runs",
    )
    add(
        "--size",
        choices=SIZES,
        default="small",
        help="medium and large add instances with many arms over long budgets, and higher ladders",
    )
    add("--min-size", choices=SIZES, default="small", help="leave out the sizes below this")
    add("--no-ladders", action="store_true", help="a quicker run, with no extreme count or number")
    add("--instance", action="append", metavar="FILE", help="one of your own; may be repeated")
    add("--budget", metavar="N", help="for those files; needed for a job table")
    add(
        "--tolerance",
        default="0",
        help="allowed error, relative to max(1, the answer); default: exact",
    )
    add(
        "--count",
        type=int,
        default=200,
        metavar="N",
        help="small instances, with half as many medium and a tenth large; default: %(default)s",
    )
    add("--runs", type=int, default=RUNS, metavar="N", help="for policy_runs; default: %(default)s")
    add("--epsilon", metavar="E", help="for policy_runs: the half policy is in its sampled form")
    add("--timeout", default="10", metavar="SECONDS", help="for each answer; default: %(default)s")
    add("--save", metavar="FILE", help="where a failure goes; default: a new counterexample*.json")
    add("--replay", metavar="FILE", help="ask only the case of a saved failure")


def _scope(parser: Parser) -> None:
    from refimpl.oracle.dimensions import DIMENSIONS

    meanings = "; ".join(f"{name} ({each.meaning})" for name, each in DIMENSIONS.items())
    add = parser.add_argument_group(
        "instances that the candidate supports (default: all)"
    ).add_argument
    add("--arms", metavar="TYPES", help=f"separated by commas, from {', '.join(ARM_TYPES)}")
    add("--objective", choices=OBJECTIVES)
    add("--preemption", action=_SWITCH, help="only with, or only without")
    add("--cancel", action=_SWITCH, help="only jobs that can be cancelled, or only others")
    add(
        "--no-multi-period", action="store_true", help="no action that binds for more than one step"
    )
    add("--no-copies", action="store_true", help="no arm with copies")
    add("--max-arms", type=int, metavar="N", help="copies included")
    add("--max-budget", type=int, metavar="B")
    add(
        "--cap",
        action="append",
        metavar="NAME=N",
        help=f"the most of one dimension, such as outcomes=8; may be repeated: {meanings}",
    )


def _search(parser: Parser) -> None:
    from refimpl.searches.targets import TARGETS

    add = parser.add_argument
    add("--target", choices=TARGETS, default="lp-gap", help="default: %(default)s")
    add(
        "--policy",
        metavar="FILE.py:NAME",
        help="in place of a target, seek the least share of a point's value that your policy "
        "earns; NAME(layered, point) returns the policy",
    )
    add("--preemption", action="store_true", help="search instances with preemption")
    add("--no-bridges", action="store_true", help="with --policy: only instances with no bridge")
    add("--seconds", metavar="N", help="how long to search; default: 30, unless --count is given")
    add("--count", type=int, metavar="N", help="rounds in all; with a seed, this fixes the result")
    add(
        "--max-budget",
        type=int,
        metavar="B",
        help="default: 20 for lp-gap, 12 for a policy, else 10",
    )
    add("--cancel", action=_SWITCH, help="only jobs that can be cancelled, or only others")
    add(
        "--uncorrelated", action="store_true", help="only jobs whose reward is the same at any size"
    )
    add("--processes", action="store_true", help="search small processes as well as jobs")
    add("--start", metavar="FILE", help="begin from this instance, and not at random")
    add("--budget", metavar="N", help="for that file; needed for a job table")
    add("--out", metavar="FOLDER", help="save there as it goes, and resume from there")
