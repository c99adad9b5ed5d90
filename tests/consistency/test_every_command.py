"""Every command runs on every kind of file, in text and in JSON, and the commands agree."""

import csv
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from refimpl import load
from refimpl.exports import TARGETS
from refimpl.numbers import decimal_text, readable
from refimpl.traces.tracing import SUBJECTS
from tests.consistency.files import features, user_file
from tests.support import EXAMPLES, program

QUICK_SEEDS = range(6)
SLOW_SEEDS = range(6, 78)


class Commands:
    """Runs commands on one file. Any exception escapes from ``run``, and so fails the test."""

    def __init__(self, run, file):
        Path(file.name).write_text(file.text, "utf-8")
        self.run, self.file = run, (file.name, *file.options)

    def ask(self, command, *options, may_stop=False):
        """The JSON result, with the text under the key ``printed``; or ``None`` past a limit."""
        return self.both_ways(command, *self.file, *options, may_stop=may_stop)

    def both_ways(self, *words, may_stop=False):
        text, data = self.run(*words), self.run(words[0], "--json", *words[1:])
        assert text.status == data.status in ((0, 3) if may_stop else (0,)), (words, text.err)
        if text.status:
            assert "error: " in text.err
            return None
        return data.json | {"printed": text.out}


def number(text):
    """An exact number of the JSON output, which may have more digits than ``int`` reads."""
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def between(result):
    return tuple(map(number, result["optimum_between"]))


def agree_on_the_optimum(commands):
    """Returns the optimum, on which ``optimum``, its digits and ``verify`` agree."""
    found = commands.ask("optimum", "--certificate", "optimum.json.gz")
    optimum = number(found["optimum"])
    assert found["checked"] and readable(optimum) in found["printed"]

    digits = commands.ask("optimum", "--digits", 7, "--no-check")
    low, high = between(digits)
    assert low <= optimum <= high and decimal_text(low, 10) in digits["printed"]

    verdict = commands.both_ways("verify", "optimum.json.gz", "--instance", *commands.file)
    assert verdict["valid"] and number(verdict["optimum"]) == optimum
    return optimum


def agree_on_the_bound(commands, optimum):
    """Returns the LP bound, on which ``bound`` and ``verify`` agree."""
    found = commands.ask("bound", "--certificate", "bound.json")
    bound = number(found["lp_bound"])
    assert optimum <= bound and readable(bound) in found["printed"]
    assert number(commands.both_ways("verify", "bound.json")["lp_bound"]) == bound
    if exponential := commands.ask("bound", "--lp", "exp", "--max-states", 300, may_stop=True):
        assert number(exponential["lp_bound"]) == optimum
    return bound


def solve_agrees(commands, optimum, bound):
    """Returns the first play."""
    found = commands.ask("solve", "--runs", 20, "--fractions")
    assert (number(found["optimum"]), number(found["lp_bound"])) == (optimum, bound)
    assert number(found["recommended_policy"]["value"]) == optimum
    for policy in filter(None, (found["policy"], found["practical_policy"])):
        assert policy["value"] is None or number(policy["value"]) <= optimum
    return found["first"]


def plan_agrees(commands, optimum, first):
    """With the optimum, with its table, and with the plan after each outcome of its first play."""
    found = commands.ask("plan", "--depth", 2, "--table", "plan.csv", "--dot", "plan.dot")
    assert between(found) == (optimum, optimum) and readable(optimum) in found["printed"]
    with open("plan.csv", encoding="utf-8-sig", newline="") as table:
        assert number(next(csv.DictReader(table))["value"]) == optimum
    worths = {each["words"]: number(each["value"]) for each in found["alternatives"]}
    if first and first["words"] in worths:
        assert worths[first["words"]] == optimum

    tree = found["tree"]
    if tree and tree["branches"]:
        expected = Fraction()
        for branch in tree["branches"]:
            rest = commands.ask("plan", f"--after={tree['name']}: {branch['outcome']}")
            onward = number(branch["reward"]) + number(rest["value"])
            expected += number(branch["chance"]) * onward
        assert expected == optimum


def agree_under_limits(commands, optimum, dice):
    """A limit may leave bounds, or no answer, but never another number."""
    limit = dice.choice(
        [("--max-states", dice.randint(1, 40)), ("--max-nodes", dice.randint(1, 20))]
    )
    check = dice.choice([(), ("--check",), ("--no-check",)])
    for command in (("solve", "--runs", 20), ("plan",), ("optimum", "--digits", 3)):
        if found := commands.ask(*command, *limit, *check, may_stop=True):
            low, high = between(found) if found["optimum_between"] else (0, optimum)
            assert low <= optimum <= high


def the_working_is_shown(commands, dice):
    """Traces and exports print no optimum, so they need only end well."""
    for subject in ((), ("--of", "run", "--seed", dice.randrange(9))):
        if traced := commands.ask("trace", *subject, "--max-states", 20_000, may_stop=True):
            assert traced["printed"] and traced["of"] in SUBJECTS
    for target in TARGETS:
        if exported := commands.ask("export", "--to", target, may_stop=True):
            assert exported["printed"].strip() == exported["text"].strip()


def hold_the_commands_together(commands, seed):
    dice = random.Random(seed)
    optimum = agree_on_the_optimum(commands)
    bound = agree_on_the_bound(commands, optimum)
    plan_agrees(commands, optimum, solve_agrees(commands, optimum, bound))
    agree_under_limits(commands, optimum, dice)
    the_working_is_shown(commands, dice)


@pytest.mark.parametrize(
    "seed", [*QUICK_SEEDS, *(pytest.param(seed, marks=pytest.mark.slow) for seed in SLOW_SEEDS)]
)
def test_the_commands_agree(seed, run):
    file = user_file(seed)
    hold_the_commands_together(Commands(run, file), seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_audit_and_another_solver_accept_the_file(seed, run):
    commands = Commands(run, user_file(seed))
    if audited := commands.ask("audit", "--max-states", 2000, may_stop=True):
        assert audited["claims"]

    commands.ask("optimum", "--certificate", "own.json")  # a certificate holds its instance
    only_the_file = ("--instance", "own.json", "--count", 0, "--max-arms", 1, "--max-budget", 1)
    solver = (program("node"), EXAMPLES / "candidates" / "optimum.js")
    judged = commands.both_ways("conform", "--task", "optimum", *only_the_file, "--", *solver)
    assert (judged["verdict"], judged["failed"]) == ("conforms", 0)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1])
def test_a_search_from_the_file_finds_no_higher_ratio(seed, run):
    commands = Commands(run, user_file(seed))
    solved = commands.ask("solve", "--certificate", "own.json")
    found = commands.both_ways("search", "--start", "own.json", "--count", 1, "--workers", 1)
    assert number(found["ratio"]) <= number(solved["optimum"]) / number(solved["lp_bound"])


def test_the_files_have_every_feature(run):
    seen = set()
    for seed in [*QUICK_SEEDS, *SLOW_SEEDS[:18]]:
        Commands(run, user_file(seed)).ask("optimum", "--certificate", "own.json")
        seen |= {name for name, is_there in features(load("own.json")).items() if is_there}
    assert seen == set(features(load("own.json")))
