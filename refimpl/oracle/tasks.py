"""The questions that a candidate is asked, and how each answer is judged.

Where many answers are right, the judge is ``checks``; our own answer is only shown as an example.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any

from checks import Comparison, MalformedError, PolyPoint, TooLargeError
from checks.certificates.fields import Field
from checks.claims.flows import flows_decompose
from checks.claims.half import half_is_playable, readiness
from checks.comparison import ONE, ZERO, equal, paired
from checks.lps import exp_lp, poly_lp
from checks.model import Status
from refimpl.answers.bound import Bound, bound
from refimpl.answers.optimum import optimum
from refimpl.errors import require
from refimpl.model.arms import Job
from refimpl.model.instance import Instance
from refimpl.model.naming import Wording
from refimpl.numbers import decimal_text, exact_text, rounded_up, short
from refimpl.oracle.candidate import NAN_CAUSES, NOT_FINITE
from refimpl.oracle.choices import Choices
from refimpl.oracle.policy_runs import Drawing, PolicyRuns
from refimpl.oracle.wire import STATUS_KEYS, Wire, read_entries
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.reductions import checked_reduction
from refimpl.policies import decompose, evaluate, half_policy
from refimpl.text.messages import option

POLICY_RUNS = "policy_runs"

_USUAL = Drawing()


@dataclass(frozen=True)
class Question:
    """``given`` goes into the request beside the instance, and ``expected`` is one right answer.

    The ``judge`` gives comparisons, or else says in words what is wrong, if anything. The last
    two fields are for ``policy_runs``, whose answer lists ``plays_expected`` plays on average.
    """

    given: Mapping[str, Any]
    expected: Callable[[], Any]
    judge: Callable[[Field], Iterable[Comparison] | str | None]
    least_error_seen: float = 0.0
    plays_expected: Fraction = ZERO

    def fault(self, answer: object, tolerance: Fraction) -> str | None:
        """What is wrong with an answer. A comparison may miss by ``tolerance``·max(1, |right|)."""
        if cause := _not_a_number(answer):
            return cause
        try:
            judged = self.judge(Field(answer, "value"))
            if judged is None or isinstance(judged, str):
                return judged
            for c in judged:
                miss = -c.slack / max(ONE, abs(c.right))
                if not c.holds and (c.rule.endswith(_NEVER) or miss > tolerance):
                    return _explained(c) + _near_miss(miss)
        except (MalformedError, TooLargeError) as error:
            return f"the answer cannot be read: {error}"
        return None


def _explained(c: Comparison) -> str:
    if (name := c.rule.removeprefix(_ANSWER)) != c.rule:
        return f"the {name} is {short(c.right)}, but the answer was {short(c.left)}"
    place = ", ".join(f"{index}={value}" for index, value in c.where.items())
    wanted = {"==": "equal to", "<=": "at most", ">=": "at least"}[c.relation]
    sides = f": {short(c.left)} should be {wanted} {short(c.right)}" * (not c.rule.endswith(_NEVER))
    return f'the answer breaks "{c.rule}"{place and " at " + place}{sides}'


def _near_miss(miss: Fraction) -> str:
    if miss > _NEAR:
        return ""
    enough = next(f"1e-{k}" for k in (9, 7, 5, 3) if 10 * miss <= Fraction(1, 10**k))
    hint = f"if the program works in floats, pass {option('tolerance', enough)}"
    return f"; it is off by only {decimal_text(rounded_up(miss, 1))}, so {hint}"


def _not_a_number(answer: object) -> str | None:
    """What a program sends when its floats have gone wrong."""
    entries = answer if isinstance(answer, list) else [{"value": answer}]
    for value in (each["value"] for each in entries if isinstance(each, dict) and "value" in each):
        if value is None:
            return "a value is null, which is how JavaScript and others write NaN or infinity"
        if isinstance(value, str) and NOT_FINITE.fullmatch(value.strip()):
            return f"a value is {value.strip()}: {NAN_CAUSES}"
    return None


_ANSWER, _NEAR = "the answer is the ", Fraction(1, 10**4)

_NEVER = ("is a variable of the LP", "is defined")
"""No tolerance excuses a variable that does not exist."""


def question(
    task: str,
    instance: Instance,
    pick: Pick,
    known: Fraction | None = None,
    drawing: Drawing = _USUAL,
    saved: Field | None = None,
) -> Question | None:
    """The question of a task, or ``None`` if the task is for the other variant of the problem.

    It depends on these arguments alone. The point or the policy of a ``saved`` request is kept.
    An answer that equals the ``known`` value of a vector passes at once. Any other is judged by a
    value that ``checks`` confirms in this run.
    """
    lp = cache(partial(bound, instance, pick=pick))
    if task in ("optimum", "lp_bound"):
        solve = partial(optimum, instance, check=True) if task == "optimum" else lp
        return _number({}, task.replace("lp_", "LP "), lambda: solve().value, known)
    if VARIANT.get(task, instance.preemption) != instance.preemption:
        return None
    wire = Wire(checked_reduction(instance, pick))
    choices = Choices(instance, wire, saved)
    if task != POLICY_RUNS:
        return ON_THE_GRAPH[task](lp, wire, choices)
    runs = PolicyRuns(wire, Wording(instance), choices, drawing)
    expected, plays = partial(wire.point, runs.plays), runs.runs * sum(runs.plays.values(), ZERO)
    return Question(runs.given, expected, runs.fault, runs.least_error_seen, plays)


def within_reach(task: str, instance: Instance) -> bool:
    """Whether we can answer a task in a few seconds. Some list every state, or every step."""
    arms, budget = len(instance.each_arm), instance.horizon
    if task in ("start_probabilities", "policy_value", POLICY_RUNS):
        return arms <= 6 and budget <= 12
    if task in ON_THE_GRAPH and arms * budget > 400:
        return False
    jobs = all(isinstance(arm, Job) for arm in instance.arms)
    return task == "optimum" or budget <= (1000 if jobs else 40 if arms > 1 else 100)


def _number(
    given: Mapping[str, Any],
    name: str,
    compute: Callable[[], Fraction],
    known: Fraction | None = None,
) -> Question:
    right = cache(compute)

    def judge(answer: Field) -> Iterator[Comparison]:
        if (number := answer.number()) != known:
            yield equal(_ANSWER + name, number, right())

    return Question(given, lambda: exact_text(right()), judge)


def _lp_solution(solved: Callable[[], Bound], wire: Wire, choices: Choices) -> Question:
    def judge(answer: Field) -> Iterator[Comparison]:
        x = read_entries(answer, STATUS_KEYS, wire.read_status)
        yield from poly_lp.feasible(wire.layered, poly_lp.completed(wire.layered, x))
        yield equal("(9) the point is optimal", poly_lp.objective(wire.layered, x), solved().value)

    return Question({"layered": wire.graph()}, lambda: wire.point(solved().point.x), judge)


def _flow_decomposition(solved: Callable[[], Bound], wire: Wire, choices: Choices) -> Question:
    lp = choices.point()

    def pair(keys: Mapping[str, Field]) -> tuple[Status, Status]:
        parent, child = (wire.read_status(keys[end].record(*STATUS_KEYS)) for end in ("from", "to"))
        return parent, child

    def judge(answer: Field) -> Iterator[Comparison]:
        # The printed algorithm sets no q after a status that is never played, so none is demanded.
        for c in flows_decompose(wire.layered, lp, read_entries(answer, ("from", "to"), pair)):
            parent = tuple(c.where.get(name) for name in ("v", "b", "before"))
            if c.rule != "a bridge goes on" or parent in lp.x:
                yield c

    return Question(_with_point(wire, lp), lambda: wire.flows(decompose(wire.layered, lp)), judge)


def _start_probabilities(solved: Callable[[], Bound], wire: Wire, choices: Choices) -> Question:
    lp = choices.point()

    @cache
    def right() -> dict[tuple[int, int], Fraction]:
        law = evaluate(half_policy(wire.layered, lp)).point
        require(half_is_playable(wire.layered, lp, law), "our half policy")
        f = readiness(law)
        starts = ((u, t, lp.played(u, t)) for t in wire.layered.times for u in wire.layered.roots)
        return {(u.arm, t): x / (2 * f[u, t]) for u, t, x in starts if x}

    def judge(answer: Field) -> Iterator[Comparison]:
        given = read_entries(
            answer, ("arm", "time"), lambda k: (k["arm"].whole(0), k["time"].whole(0))
        )
        for (arm, t), theirs, ours in paired(given, right()):
            yield equal("step 1a starts with chance x/(2f)", theirs, ours, arm=arm, t=t)

    def expected() -> list[dict[str, Any]]:
        return [{"arm": i, "time": t, "value": exact_text(p)} for (i, t), p in right().items()]

    return Question(_with_point(wire, lp), expected, judge)


def _policy_value(solved: Callable[[], Bound], wire: Wire, choices: Choices) -> Question:
    policy = choices.policy()
    law = evaluate(policy).point
    require(exp_lp.follows_the_table(wire.layered, policy.table, law), "our value of the policy")
    value = exp_lp.objective(wire.layered, law)
    given = {"layered": wire.graph(), "policy": wire.policy(policy.table)}
    return _number(given, "policy's value", lambda: value)


def _with_point(wire: Wire, lp: PolyPoint) -> dict[str, Any]:
    return {"layered": wire.graph(), "solution": wire.point(lp.x)}


ON_THE_GRAPH = {
    "lp_solution": _lp_solution,
    "flow_decomposition": _flow_decomposition,
    "start_probabilities": _start_probabilities,
    "policy_value": _policy_value,
}
USUAL_TASKS = ("optimum", "lp_bound", *ON_THE_GRAPH)
TASKS = (*USUAL_TASKS, POLICY_RUNS)
"""Runs are slow, and unknown to older candidates, so they are asked only by name."""

VARIANT = {"flow_decomposition": True, "start_probabilities": False}
"""Whether a task that is for one variant only is for the one with preemption."""
