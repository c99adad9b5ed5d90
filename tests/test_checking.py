"""Every method's evidence is accepted, and no evidence at all shows anything false."""

import gzip
import json
import random
from fractions import Fraction

import pytest

import refimpl
from benchmarks.instances import cancellable, jobs
from checks import MalformedError, TooLargeError, verify
from checks.certificates import strict_json, verifier
from refimpl import SizeLimitError, bound, bound_certificate, limited, optimum, plan, solve
from refimpl.answers import checking
from refimpl.answers.checking import Proposal
from refimpl.fast.optimum import which_method
from refimpl.fast.optimum.which_method import Methods
from refimpl.paper.plain_optimum import plain_optimum
from tests.support import EXAMPLES, generated, shared
from tests.varied import awkward, varied

HAIR = Fraction(1, 10**40)
APPENDIX = EXAMPLES / "appendix-a.json"
JUNK = [None, True, -1, 0, 1, 2, 10**30, "", "0", "1/2", "0 0", "run", "1e999", [], [0], {}, [[]]]


def every_kind_of_certificate(instance):
    methods = Methods(instance, checkable=True)
    prices = methods.rough_prices()
    found = [methods.solved(), *(methods.searched(prices, 10**7, rounds=k) for k in (0, 1, None))]
    made = [Proposal(instance, each, each).certificate() for each in found]
    made.append(Proposal(instance, found[1], found[1], bound(instance)).certificate())
    return [*made, bound_certificate(bound(instance), version=2)]


def small(seed):
    return [awkward(seed), varied(seed, 3, (5, 9)), *generated(1, seed)][seed % 3]


def is_true(verdict, document):
    """By the plain recursion, or by the paper's rows."""
    instance = refimpl.from_document(document["instance"])
    if verdict.claim == "lp_bound":
        return verdict.value == bound(instance, "simplex", pick=document.get("pick", "chain")).value
    low, high = verdict.value if verdict.claim == "optimum_between" else [verdict.value] * 2
    return low <= plain_optimum(instance) <= high


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def changed(value, path, change):
    if not path:
        return change(value)
    copy = value.copy()
    copy[path[0]] = changed(value[path[0]], path[1:], change)
    return copy


def damage(value, dice):
    """A near miss where the value allows one, and otherwise anything."""
    if isinstance(value, list) and value and dice.random() < 0.7:
        return dice.choice([value[1:], value[:-1], value[::-1], [*value, dice.choice(value)]])
    if isinstance(value, str) and " " in value and value[0].isdigit() and dice.random() < 0.8:
        words = value.split()
        words[dice.randrange(len(words))] = str(dice.randint(0, 4))
        return " ".join(words)
    if isinstance(value, int | str) and dice.random() < 0.7:
        try:
            number = Fraction(value)
        except ValueError:
            return dice.choice(JUNK)
        return str(dice.choice([number + HAIR, number - HAIR, number + 1, number - 1, number / 2]))
    return dice.choice(JUNK)


def claiming(document, low, high):
    """The claim changed together with what its two halves say of themselves."""
    name = next(key for key in ("optimum", "optimum_between", "lp_bound") if key in document)
    ends = [str(low), str(high)]
    claim = {name: ends if name == "optimum_between" else ends[0]}
    halves = {half: document[half] | {"value": end} for half, end in zip(HALVES, ends, strict=True)}
    return document | claim | halves


HALVES = ("lower", "upper")


def ends_of(document):
    return [Fraction(document[half]["value"]) for half in HALVES]


def withstands_damage(seed, tries):
    dice, judged = random.Random(seed), 0
    for document in every_kind_of_certificate(small(seed)):
        assert verify(strict_json.loads(json.dumps(document))).violation is None
        low, high = ends_of(document)
        for shift in (HAIR, -HAIR):
            assert low < high or verify(claiming(document, low + shift, high + shift)).violation
            for name in {"optimum", "lp_bound"} & set(document):
                assert verify(document | {name: str(low + shift)}).violation
        paths = list(places(document))[1:]
        for path in dice.sample(paths, min(tries, len(paths))):
            broken = changed(document, path, lambda value: damage(value, dice))
            try:
                verdict = verify(broken, max_nodes=2000)
                with limited(states=3000, nodes=2000):
                    assert verdict.violation or is_true(verdict, broken), (seed, path)
            except (MalformedError, TooLargeError, SizeLimitError):
                continue
            judged += 1
    return judged


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 7))
def test_a_damaged_certificate_is_refused_or_rejected_or_still_true(seed):
    assert withstands_damage(seed, 8)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(7, 37))
def test_the_same_in_every_field(seed):
    assert withstands_damage(seed, 150)


@pytest.mark.parametrize("seeds", [range(9), pytest.param(range(9, 300), marks=pytest.mark.slow)])
def test_no_damaged_evidence_carries_a_claim_that_is_a_hair_false(seeds):
    """Damage alone seldom makes a claim false, so here it is false, and the damage may help."""
    for seed in seeds:
        dice, instance = random.Random(seed), small(seed)
        best = optimum(instance, check=True).value
        for document in every_kind_of_certificate(instance)[:-1]:
            document = {"optimum_between": []} | document
            document.pop("optimum", None)
            false = [claiming(document, best + HAIR, 10**999), claiming(document, 0, best - HAIR)]
            for claim, half in zip(false, HALVES, strict=True):
                paths = [(half, *path) for path in places(claim[half]) if path[:1] != ("value",)]
                for _ in range(3):
                    path = dice.choice(paths)
                    broken = changed(claim, path, lambda value, d=dice: damage(value, d))
                    with pytest.raises((MalformedError, TooLargeError, AssertionError)):
                        assert verify(broken, max_nodes=2000).violation is None


def test_damaged_bytes_raise_only_the_verifiers_errors(tmp_path):
    dice, path = random.Random(0), tmp_path / "c"
    text = json.dumps(every_kind_of_certificate(refimpl.paper.appendix_a())[2]).encode()
    statuses = set()
    for k in range(150):
        data = bytearray(gzip.compress(text, mtime=0) if k % 3 == 0 else text)
        data[dice.randrange(len(data))] = dice.choice(b'0123456789"[], \x00\xff')
        path.write_bytes(data)
        try:
            statuses.add(verifier.examine(str(path), {}, 2000).status)
        except (MalformedError, TooLargeError):
            statuses.add(2)
    assert statuses == {0, 1, 2}


@pytest.mark.parametrize("command", ["optimum", "solve", "plan"])
def test_a_check_is_made_if_it_is_quick_or_asked_for(command, run, monkeypatch):
    def outcome(*flags):
        checked = run(command, APPENDIX, "--json", *flags).json["checked"]
        assert ("not checked (--check does that)" in run(command, APPENDIX, *flags).out) != checked
        return checked

    assert (outcome(), outcome("--no-check")) == (True, False)
    monkeypatch.setattr(checking, "QUICK", 10)
    assert (outcome(), outcome("--check")) == (False, True)


@pytest.mark.parametrize("name", ["c.json", "c.json.gz"])
def test_solve_certifies_both_ends(name, run, written, tmp_path):
    path = written(refimpl.to_document(cancellable(7, 24)))
    found = run(
        "solve", path, "--max-states", 200, "--runs", 9, "--json", "--certificate", name
    ).json
    assert (found["optimum"], found["checked"]) == (None, True)
    assert (tmp_path / name).read_bytes().startswith(b"{") != name.endswith(".gz")
    assert run("verify", name, "--instance", path, "--json").json == {
        "valid": True,
        "optimum_between": found["optimum_between"],
        "fault": None,
    }


@pytest.mark.parametrize("flags", [["--check"], ["--certificate", "c.json"]])
@pytest.mark.parametrize("command", ["optimum", "solve"])
def test_a_limit_on_the_evidence_does_not_cost_the_value(command, flags, run, monkeypatch):
    monkeypatch.setattr(which_method, "_LISTED_STATES", 1)
    result = run(command, APPENDIX, "--json", *flags)
    assert (result.status, result.json["optimum"], result.json["checked"]) == (3, "23/2", False)
    assert "too many to list" in result.err


def test_a_certificate_can_be_piped(run):
    piped = run("optimum", APPENDIX, "--certificate", "-")
    assert (verify(json.loads(piped.out)).violation, "result: optimum" in piped.err) == (None, True)


def test_the_api_keeps_to_version_1_while_that_is_small_enough():
    instance = jobs(9, 20)
    assert refimpl.optimum_certificate(refimpl.paper.appendix_a())["version"] == 1
    with limited(states=5000):
        large = refimpl.optimum_certificate(instance)
    assert (large["version"], verify(large).value) == (2, optimum(instance).value)


def test_a_plan_that_goes_on_past_its_policy_is_checked_too(monkeypatch):
    monkeypatch.setattr(Methods, "without_prices", lambda _: None)
    monkeypatch.setattr(Methods, "enclosed", lambda self, p: self.searched(p, 0, rounds=0))
    instance = cancellable(7, 24)
    deep, shallow = (plan(instance, depth=depth, check=True) for depth in (8, 1))
    assert deep.checked
    assert deep.value > shallow.value


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["benchmarks/everyday/day-12x480.json", "benchmarks/everyday/day-30x480.json"],
)
def test_everyday_files_get_certificates(name):
    found = solve(refimpl.load(shared(name)), runs=10, check=True)
    verdict = verify(found.certificate())
    assert verdict.violation is None
    assert verdict.value in (found.optimum, found.optimum_between)
