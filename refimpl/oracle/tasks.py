"""The questions that a candidate is asked, and how each answer is judged.

Where many answers are right, the judge is ``checks``; our own answer is only shown as an example.
"""

import json
import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any

from checks import Comparison, MalformedError, PolyPoint, TooLargeError
from checks.certificates.fields import Field
from checks.claims.flows import flows_decompose
from checks.comparison import ONE, equal, paired
from checks.lps import poly_lp
from checks.model import Status
from refimpl.formats.document import to_document
from refimpl.lp.bound import Bound, bound
from refimpl.model.generate import Dice
from refimpl.model.instance import Instance
from refimpl.model.processes import Pick
from refimpl.model.reductions import reduce
from refimpl.numbers import exact_text
from refimpl.optima.best import optimum
from refimpl.oracle.wire import Wire, read_entries
from refimpl.policies import decompose, evaluate, half_policy
from refimpl.policies.arbitrary import ArbitraryPolicy, arbitrary_point

_STATUS = ("node", "action", "time")


@dataclass(frozen=True)
class Question:
    """``given`` goes into the request beside the instance, and ``expected`` is one right answer."""

    given: Mapping[str, Any]
    expected: Callable[[], Any]
    judge: Callable[[Field], Iterable[Comparison]]

    def fault(self, answer: object, tolerance: Fraction) -> str | None:
        """What is wrong with an answer. A comparison may miss by ``tolerance``·max(1, |right|)."""
        try:
            for c in self.judge(Field(answer, "value")):
                if not c.holds and (
                    c.rule.endswith(_NEVER) or -c.slack > tolerance * max(ONE, abs(c.right))
                ):
                    return f"this is false: {c}"
        except (MalformedError, TooLargeError) as error:
            return str(error)
        return None


_NEVER = ("is a variable of the LP", "is defined")
"""No tolerance excuses a variable that does not exist."""


def question(
    task: str, instance: Instance, pick: Pick, known: Fraction | None = None
) -> Question | None:
    """The question of a task, or ``None`` if the task is for the other variant of the problem.

    It depends on the instance and the form of the pick alone, so a saved failure replays it.
    ``known`` spares computing the optimum or the bound.
    """
    lp = cache(partial(bound, instance, pick=pick))
    if task not in ON_THE_GRAPH:
        solve = partial(optimum, instance) if task == "optimum" else lp
        return _number({}, task, lambda: solve().value if known is None else known)
    if VARIANT.get(task, instance.preemption) != instance.preemption:
        return None
    dice = random.Random(json.dumps(to_document(instance))).randint
    return ON_THE_GRAPH[task](lp, Wire(reduce(instance, pick=pick)), dice)


def _number(given: Mapping[str, Any], name: str, compute: Callable[[], Fraction]) -> Question:
    right = cache(compute)
    return Question(
        given,
        lambda: exact_text(right()),
        lambda a: [equal(f"the answer is the {name}", a.number(), right())],
    )


def _lp_solution(solved: Callable[[], Bound], wire: Wire, dice: Dice) -> Question:
    def judge(answer: Field) -> Iterator[Comparison]:
        x = read_entries(answer, _STATUS, wire.read_status)
        yield from poly_lp.feasible(wire.layered, poly_lp.completed(wire.layered, x))
        yield equal("(9) the point is optimal", poly_lp.objective(wire.layered, x), solved().value)

    return Question({"layered": wire.graph()}, lambda: wire.point(solved().point.x), judge)


def _flow_decomposition(solved: Callable[[], Bound], wire: Wire, dice: Dice) -> Question:
    lp = arbitrary_point(wire.layered, dice)

    def pair(keys: Mapping[str, Field]) -> tuple[Status, Status]:
        parent, child = (wire.read_status(keys[end].record(*_STATUS)) for end in ("from", "to"))
        return parent, child

    def judge(answer: Field) -> Iterator[Comparison]:
        # The printed algorithm sets no q after a status that is never played, so none is demanded.
        for c in flows_decompose(wire.layered, lp, read_entries(answer, ("from", "to"), pair)):
            parent = tuple(c.where.get(name) for name in ("v", "b", "before"))
            if c.rule != "a bridge goes on" or parent in lp.x:
                yield c

    return Question(_with_point(wire, lp), lambda: wire.flows(decompose(wire.layered, lp)), judge)


def _start_probabilities(solved: Callable[[], Bound], wire: Wire, dice: Dice) -> Question:
    lp = arbitrary_point(wire.layered, dice)

    def right() -> dict[tuple[int, int], Fraction]:
        policy = half_policy(wire.layered, lp)
        return {
            (u.arm, t): p for t in wire.layered.times for u, p in policy.start_chances(t).items()
        }

    def judge(answer: Field) -> Iterator[Comparison]:
        given = read_entries(
            answer, ("arm", "time"), lambda k: (k["arm"].whole(0), k["time"].whole(0))
        )
        for (arm, t), theirs, ours in paired(given, right()):
            yield equal("step 1a starts with chance x/(2f)", theirs, ours, arm=arm, t=t)

    def expected() -> list[dict[str, Any]]:
        return [{"arm": i, "time": t, "value": exact_text(p)} for (i, t), p in right().items()]

    return Question(_with_point(wire, lp), expected, judge)


def _policy_value(solved: Callable[[], Bound], wire: Wire, dice: Dice) -> Question:
    policy = ArbitraryPolicy(wire.layered, dice)
    value = evaluate(policy).value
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
TASKS = ("optimum", "lp_bound", *ON_THE_GRAPH)
VARIANT = {"flow_decomposition": True, "start_probabilities": False}
"""Whether a task that is for one variant only is for the one with preemption."""
