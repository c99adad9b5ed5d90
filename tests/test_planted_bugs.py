"""A bug in the fast code, the reductions or the loader is refused wherever it changes an answer."""

import json
import sys

import pytest

import refimpl
from refimpl import CheckFailedError, Instance, Job, Mdp, bound, loads, optimum
from refimpl.answers.checking import Proposal
from refimpl.fast import jumps
from refimpl.fast.optimum import all_fit, arm_tables, every_state, exact_values, fallback, knapsack
from refimpl.fast.optimum.joint_states import Space
from refimpl.fast.optimum.price_bound import PriceBound
from refimpl.fast.optimum.which_method import Methods
from refimpl.formats import document, loading
from refimpl.paper import jobs_and_bandits, reductions
from tests.planting import plant
from tests.support import EXAMPLES, generated
from tests.varied import awkward, varied

APPENDIX = EXAMPLES / "appendix-a.json"


def by_optimum(text):
    return optimum(loads(text)).value


def by_bound(text):
    return bound(loads(text)).value


def by_the_rows(text):
    return bound(loads(text), "simplex").value


def by_looking_ahead(text):
    instance = loads(text)
    found = Methods(instance).searched(None, 10**7)
    Proposal(instance, found, found).confirm(True)
    return found.value


def by_the_fallback(text):
    """Whether the policy really earns what it is said to."""
    methods = Methods(instance := loads(text), checkable=True)
    found = methods.enclosed(methods.rough_prices(), 1)
    Proposal(instance, found, found).confirm(True)
    return found.value <= optimum(instance).value


BUGS = {
    "a play that just fits is left out": (Space.plays, "<= self", "< self", by_optimum),
    "an arm that is left is kept": (
        Space.unpack,
        "not self.tables.instance.preemption",
        "False",
        by_optimum,
    ),
    "a late reward is paid": (
        arm_tables.Tables.rewards,
        "<= self.budget",
        "<= self.budget + 1",
        by_optimum,
    ),
    "the integers are too coarse": (
        arm_tables.Tables.integers,
        "scale = gcd(",
        "scale = gcd(1, ",
        by_optimum,
    ),
    "near ties are settled in floats": (
        every_state.may_be_best,
        "worth >= least[plays.state]",
        "(worth >= least[plays.state]) & (plays.slot < 2)",
        by_optimum,
    ),
    "the last play is kept, not the best": (
        exact_values._raise,
        "np.maximum.at(values, state[gaining], worth[gaining])",
        "values[state[gaining]] = worth[gaining] * 2",
        by_optimum,
    ),
    "prices rule out too much": (
        PriceBound.of_plays,
        "states, plays, ahead)",
        "states, plays, ahead / 2)",
        by_looking_ahead,
    ),
    "the fallback plays an arm twice": (
        fallback.Fallback._both,
        "position = ((",
        "position = 0 * ((",
        by_the_fallback,
    ),
    "the knapsack drops a good load": (knapsack._promising, "filled + part", "filled", by_optimum),
    "the knapsack takes too many copies": (
        knapsack._bundles,
        "reward * len(some)",
        "reward * count",
        by_optimum,
    ),
    "arms that do not fit are summed": (
        arm_tables.Tables.__init__,
        "needed <= instance.budget and",
        "needed <= 2 * instance.budget and all(isinstance(a, Job) for a in instance.arms) and",
        by_optimum,
    ),
    "an arm alone takes its worst action": (
        all_fit.OneAfterAnother._solve,
        "= max(",
        "= min(",
        by_optimum,
    ),
    "a job's chances are not conditioned": (
        jumps.job_stages,
        "o.prob / running",
        "o.prob",
        by_optimum,
    ),
    "cancelling is forgotten in the bound": (
        jumps.job_stages,
        "if job.cancel",
        "if False",
        by_bound,
    ),
    "unequal jobs are one kind": (Job.behaviour, "self.outcomes,", "len(self.outcomes),", by_bound),
    "a posterior is not updated": (
        jobs_and_bandits.posteriors,
        "(arm.alpha + wins)",
        "arm.alpha",
        by_optimum,
    ),
    "a reward is paid twice": (
        jobs_and_bandits.job_chain,
        "{1: outcome.reward}",
        "{1: 2 * outcome.reward}",
        by_the_rows,
    ),
    "an overlong transition pays": (
        reductions.cut_overlong,
        "step: reward for step, reward in arc.rewards.items() if step <= budget",
        "min(step, budget): reward for step, reward in arc.rewards.items()",
        by_the_rows,
    ),
    "the loader drops copies": (
        document._arm,
        "members = valid.keyed(value)",
        "members = valid.keyed(value) | {'copies': 1}",
        by_optimum,
    ),
    "the loader forgets preemption": (
        loading._overridden,
        "instance.preemption if",
        "False if",
        by_bound,
    ),
}


def texts(count):
    mixed = zip(map(awkward, range(count)), generated(count), strict=True)
    cases = [each for k, pair in enumerate(mixed) for each in (*pair, varied(k, 4, (6, 12)))]
    items = [
        Job([(w, 1, r)], copies=n) for w, r, n in ((5, 10, 1), (4, 7, 6), (3, 5, 1), (1, 1, 1))
    ]
    cases += [Instance(budget, False, items) for budget in range(6, 30)]
    return [json.dumps(refimpl.to_document(each)) for each in cases]


def refusals(monkeypatch, bug, cases):
    """No answer differs from the right one. It returns how many were refused instead."""
    *edit, answer = BUGS[bug]
    right, refused = list(map(answer, cases)), 0
    plant(monkeypatch, *edit)
    for case, value in zip(cases, right, strict=True):
        try:
            assert answer(case) == value
        except CheckFailedError:
            refused += 1
    return refused


@pytest.mark.slow
@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_gives_no_wrong_answer(bug, monkeypatch):
    assert refusals(monkeypatch, bug, texts(25)) > 0


def test_a_fixed_order_that_was_cut_short_cannot_pass_for_the_optimum(monkeypatch):
    def by_the_fixed_order(methods):
        found = methods.searched(None, 0, rounds=0)
        return found._replace(at_most=found.value)

    jobs = [Job([(100, "1/2", 10**5), (101 + k, "1/2", 10**5)]) for k in range(6)]
    finished = Mdp("end", {"end": {}}, copies=3)
    instance = Instance(10**9, False, [finished, *jobs, Job([(100, 1, "1e-400")])])
    right = optimum(instance).value
    monkeypatch.setattr(Methods, "one_after_another", by_the_fixed_order)
    assert optimum(instance, check=False).value < right
    for ask in (optimum, refimpl.solve, refimpl.plan):
        with pytest.raises(CheckFailedError, match="no policy earns more"):
            ask(instance)


@pytest.mark.parametrize("flags", [[], ["--json"], ["--check"]])
@pytest.mark.parametrize("command", ["optimum", "solve", "plan"])
def test_a_failed_check_has_status_1_and_no_number(command, flags, run, monkeypatch):
    plant(monkeypatch, *BUGS["a play that just fits is left out"][:3])
    result = run(command, APPENDIX, *flags)
    assert (result.status, result.out, "rejected" in result.err) == (1, "", True)


def test_a_bug_in_the_reductions_does_not_print_verified(run, monkeypatch):
    plant(monkeypatch, *BUGS["unequal jobs are one kind"][:3])
    for solver in ("auto", "simplex"):
        assert run("bound", APPENDIX, "--no-preemption", "--solver", solver)[:2] == (1, "")


def test_verify_reads_a_json_instance_without_our_loader(run, written, monkeypatch):
    other = refimpl.paper.appendix_a(preemption=False)
    run("optimum", written(refimpl.to_document(other)), "--certificate", "c.json")
    monkeypatch.setattr(refimpl, "load", lambda *_, **__: other)
    assert run("verify", "c.json", "--instance", APPENDIX)[:2] == (
        1,
        f"rejected: the certificate is not about {APPENDIX}\n",
    )


def test_a_right_candidate_is_not_blamed_for_our_bug(monkeypatch):
    right = "import json, sys, refimpl\nfor line in sys.stdin:\n r = json.loads(line)\n"
    right += " value = refimpl.optimum(refimpl.from_document(r['instance'])).value\n"
    right += " print(json.dumps({'id': r['id'], 'value': str(value)}), flush=True)"
    plant(monkeypatch, *BUGS["a play that just fits is left out"][:3])
    scope = refimpl.Scope(arms=("beta-bernoulli",))
    with pytest.raises(CheckFailedError):
        refimpl.conform([sys.executable, "-c", right], tasks=["optimum"], scope=scope)
