"""The task ``policy_runs``: a candidate's own runs of the paper's policy, against its exact law.

Every run must be legal. Three kinds of count are then binomial, since the runs are independent and
none plays a node twice: of each play at each time, of that play from each joint node, and of each
outcome among the plays of its action.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from checks import ExpPoint, Joint, Node, PolyPoint
from checks.certificates.fields import Field
from checks.claims import rule
from checks.claims.flows import flows_decompose
from checks.claims.half import marginals_are_halved
from checks.claims.projection import marginals
from checks.claims.sampling import kept
from checks.comparison import ONE
from checks.lps import exp_lp
from checks.model import Status
from refimpl.errors import require
from refimpl.model.naming import Wording
from refimpl.numbers import exact_text, short, whole
from refimpl.oracle.binomial import is_too_few, is_too_many, least_error_seen
from refimpl.oracle.choices import Choices
from refimpl.oracle.wire import Wire
from refimpl.paper.decomposition_algorithm import decompose
from refimpl.paper.exact_evaluation import evaluate
from refimpl.paper.half_policy import StartPolicy, half_policy
from refimpl.paper.priority_policy import PriorityPolicy, own_analysis
from refimpl.paper.priority_runs import some_paths
from refimpl.paper.rules_of_play import after, forced_node
from refimpl.policies.sampled_policy import below_one

RUNS, MOST_RUNS = 10_000, 10**6

RISK, MOST_REQUESTS = Fraction(1, 10**15), 500_000
"""The chance that a right answer to one request fails. Over so many, that is below 10^-9."""


class Drawing(NamedTuple):
    """How many ``runs`` are asked for, and the ε if the half policy is in its sampled form."""

    runs: int = RUNS
    epsilon: Fraction | None = None


def drawing_of(runs: object, epsilon: Any) -> Drawing:
    """The two, checked."""
    sampled = None if epsilon is None else below_one(epsilon, "epsilon")
    return Drawing(whole(runs, "runs", most=MOST_RUNS), sampled)


class Count(NamedTuple):
    """``seen`` of ``trials`` had some event, whose chance is from ``low`` to ``high``."""

    event: tuple[Any, ...]
    seen: int
    trials: int
    low: Fraction
    high: Fraction

    def fits(self, risk: Fraction) -> bool:
        """Whether a right program could well have given it."""
        too_many = is_too_many(self.seen, self.trials, self.high, risk)
        return not (too_many or is_too_few(self.seen, self.trials, self.low, risk))


class PolicyRuns:
    """``given`` is the request's own part. The law that judges it has passed ``checks``."""

    def __init__(self, wire: Wire, words: Wording, choices: Choices, drawing: Drawing) -> None:
        self.wire, self.words, self.layered, self.runs = wire, words, wire.layered, drawing.runs
        self.lp = choices.contended_point()
        self.epsilon = None if self.layered.preemption else drawing.epsilon
        own, self.law = self._priority(choices.scale()) if self.layered.preemption else self._half()
        require(exp_lp.feasible(self.layered, self.law), "our law of the policy")
        self.plays = marginals(self.law).x
        point = {"layered": wire.graph(), "solution": wire.point(self.lp.x)}
        self.given = point | {"runs": self.runs} | own
        outcomes = sum(len(self.layered.moves[u][a].to) for u, a in {s[:2] for s in self.plays})
        self.risk = RISK / (2 * max(len(self.plays) + len(self.law.z) + outcomes, 1))

    @property
    def least_error_seen(self) -> float:
        """In the chance of any play."""
        return least_error_seen(self.runs, self.risk)

    def fault(self, answer: Field) -> str | None:
        """The first illegal step, or else the first count that does not fit."""
        steps, total = Counter[tuple[Joint, Status, Node]](), 0
        for k, run in enumerate(answer.items()):
            keys = run.record("count", "plays")
            total += (count := keys["count"].whole(0))
            if illegal := self._follow(keys["plays"], count, steps):
                return f"run {k} is illegal: {illegal}"
        if total != self.runs:
            return f"the counts add up to {total:,}, but {self.runs:,} runs were asked for"
        misfits = (each for each in self._counts(steps) if not each.fits(self.risk))
        return next(map(self._misfit, misfits), None)

    def _half(self) -> tuple[dict[str, Any], ExpPoint]:
        """In the sampled form, the chances that are sent are those of perfect estimates."""
        damping = ONE if self.epsilon is None else (1 - self.epsilon) ** 2
        policy: StartPolicy = half_policy(self.layered, self.lp, damping=damping)
        law = evaluate(policy).point
        damped = PolyPoint({status: x * damping for status, x in self.lp.x.items()}, {})
        require(
            (c for c in marginals_are_halved(damped, law) if "(14)" in c.rule), "our half policy"
        )
        starts = [
            {"arm": root.arm, "time": t, "value": exact_text(p)}
            for t in self.layered.times
            for root, p in policy.start_chances(t).items()
        ]
        sampled = {} if self.epsilon is None else {"epsilon": exact_text(self.epsilon)}
        return {"algorithm": "half", "start_probabilities": starts} | sampled, law

    def _priority(self, scale: int) -> tuple[dict[str, Any], ExpPoint]:
        """The request's keys for the priority policy with C = ``scale``, and that policy's law."""
        analysis = own_analysis(self.layered)
        policy, q = (
            PriorityPolicy(self.layered, self.lp, scale=scale),
            decompose(self.layered, self.lp),
        )
        require(flows_decompose(self.layered, self.lp, q), "our flows")
        paths = some_paths(policy, 20, 0)
        require(rule.rule_is_followed(self.layered, paths, analysis), "our priority policy")
        given = {"algorithm": "priority", "flows": self.wire.flows(q), "scale": scale}
        return given, evaluate(policy).point

    def _follow(self, plays: Field, count: int, steps: Counter[tuple[Joint, Status, Node]]) -> str:
        """Count a run's steps, or say why one of them cannot be."""
        joint: Joint = self.layered.roots
        now, budget = 1, self.layered.budget
        for item in plays.items():
            keys = item.record("node", "action", "time", "to")
            u, _, t = status = self.wire.read_status(keys)
            to = self.wire.nodes[keys["to"].index(len(self.wire.nodes))]
            if not now <= t <= budget:
                return f"a play has the time {t}, where one from {now} to {budget} is due"
            if left := self._bridge_left(joint, now, u if t == now else None):
                return left
            joint = after(self.layered, joint, None) if t > now else joint
            if cause := self._forbidden(joint, status, to):
                return f"at time {t}, {cause}"
            steps[joint, status, to] += count
            joint, now = after(self.layered, joint, to), t + 1
        return self._bridge_left(joint, now, None) if now <= budget else ""

    def _bridge_left(self, joint: Joint, t: int, played: Node | None) -> str:
        if (bridge := forced_node(self.layered, joint)) and bridge != played:
            return f"at time {t}, {self._node(bridge)} is a bridge, and must be played"
        return ""

    def _forbidden(self, joint: Joint, status: Status, to: Node) -> str:
        u, a, t = status
        if (here := joint[u.arm]) != u:
            there = f"it is on {self._node(here)}" if here else "it was left, and is gone"
            return f"it plays {self._node(u)}, but that arm is elsewhere: {there}"
        if not self.layered.offers(u, a):
            return f"{self._node(u)} has no action {a!r}"
        if to not in self.layered.moves[u][a].to:
            return f"{a!r} on {self._node(u)} cannot lead to {self._node(to)}"
        if (joint, u.arm, a, t) not in self.law.z:
            where = self.words.spelt(joint)
            return (
                f"it plays {a!r} on {self._node(u)}, which the policy never does then from {where}"
            )
        return ""

    def _counts(self, steps: Mapping[tuple[Joint, Status, Node], int]) -> Iterator[Count]:
        """Outcomes come first, since a wrong draw of them upsets the later plays too."""
        seen = Counter[tuple[Any, ...]]()
        for (joint, (u, a, t), to), count in steps.items():
            for event in ((u, a), (u, a, to), (u, a, t), (u, a, t, joint)):
                seen[event] += count
        for u, a in dict.fromkeys(status[:2] for status in self.plays):
            for to, p in self.layered.moves[u][a].to.items():
                yield Count((u, a, to), seen[u, a, to], seen[u, a], p, p)
        for status, chance in self.plays.items():
            low, high = (
                (chance, chance) if self.epsilon is None else self._bracket(status, self.epsilon)
            )
            yield Count(status, seen[status], self.runs, low, high)
        for (joint, i, a, t), z in self.law.z.items() if self.epsilon is None else ():
            yield Count((joint[i], a, t, joint), seen[joint[i], a, t, joint], self.runs, z, z)

    def _bracket(self, status: Status, epsilon: Fraction) -> tuple[Fraction, Fraction]:
        """(16) and (17): what Played can be, on any estimates that show no failure."""
        (u, _, t), x = status, self.lp.x[status]
        negligible = epsilon / (4 * len(self.layered.moves) * self.layered.budget)
        rare = negligible * x / self.lp.played(self.layered.roots[u.arm], t - u.depth)
        return kept(epsilon) * x / 2, max((1 - epsilon) * x / 2, rare)

    def _misfit(self, count: Count) -> str:
        (u, a, last, *joint), seen, trials, low, high = count
        if isinstance(last, Node):
            event, of = f"{a!r} on {self._node(u)} leads to {self._node(last)}", "such plays"
        else:
            event, of = f"the policy plays {a!r} on {self._node(u)} at time {last}", "runs"
            event += "".join(f" from {self.words.spelt(each)}" for each in joint)
        chance = short(low) + f" to {short(high)}" * (low != high)
        due = f"{round(trials * low):,}" + f" to {round(trials * high):,}" * (low != high)
        counted = f"so in about {due} of {trials:,} {of}; the answer has {seen:,}"
        return f"{event} with chance {chance}, {counted}"

    def _node(self, u: Node) -> str:
        return f"node {self.wire.number[u]} ({self.words.node(u)})"
