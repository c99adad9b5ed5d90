"""A certificate of version 2 (see docs/certificates.md): evidence from below, and from above."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from math import lcm

from checks.certificates.as_jumps import for_the_lp, for_the_optimum
from checks.certificates.fields import Field
from checks.certificates.reading import PAIRS_OF_A_NODE
from checks.certificates.written import Written, WrittenJob
from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal
from checks.errors import TooLargeError
from checks.lps import jumps
from checks.optimum.all_fit import sum_over_arms
from checks.optimum.diagnosis import Diagnosis, Option
from checks.optimum.knapsack import SizeAndReward, better_choice
from checks.optimum.lower import Choice, lower_end, lower_values
from checks.optimum.states import Rules, State, Valuation
from checks.optimum.upper import Prices, upper_end, upper_values
from checks.processes import EqualArms, Place, reach

MAX_BITS = 2**33
"""For all the values of one half together, which keeps them within a gigabyte."""

_ROW = re.compile(r"[0-9]{1,13}(?: [0-9]{1,9}){1,10001}+")
_Judge = Callable[[Field], Iterator[Comparison]]


def equal_arms(instance: Written, kinds: Sequence[Sequence[int]]) -> Iterator[Comparison]:
    """Each arm is in just one kind, and the arms of a kind are the same."""
    listed = sorted(i for members in kinds for i in members)
    if listed != list(range(len(instance.arms))) or not all(kinds):
        yield equal("each arm is in one kind", ZERO, ONE)
        return
    for first, *others in kinds:
        for i in (i for i in others if instance.arms[i] != instance.arms[first]):
            yield equal("the arms of a kind are the same", ZERO, ONE, arm=i, first=first)


class Evidence:
    """Judges either half. Without preemption, the arm ``under_way`` is lost unless played first."""

    def __init__(
        self,
        instance: Written,
        kinds: Sequence[Sequence[int]],
        chain: bool,
        max_nodes: int,
        under_way: int | None = None,
    ) -> None:
        self.instance, self.kinds, self.chain = instance, kinds, chain
        self.max_nodes, self.under_way = max_nodes, under_way
        self.most_pairs = PAIRS_OF_A_NODE * max_nodes

    def shows(
        self, lower: Field, upper: Field, low: Fraction, high: Fraction, *, of_the_lp: bool
    ) -> Iterator[Comparison]:
        """The optimum, or that ``of_the_lp``, is from ``low`` to ``high``.

        Stop at the first comparison that is false, since the later ones may rest on it.
        """
        below: dict[str, _Judge] = {"point": self.point}
        above: dict[str, _Judge] = {"prices": self.prices}
        if not of_the_lp:
            below = {"policy": self.policy, "items": self.items, "all-fit": self.all_fit}
            above |= {"table": self.table, "knapsack": self.knapsack, "all-fit": self.all_fit}
        yield from equal_arms(self.instance, self.kinds)
        for half, end, judges in ((lower, low, below), (upper, high, above)):
            keys = {name: Field(None, f"{half.path}.{name}") for name in ("by", "value")}
            keys |= half.members()
            judge = judges[keys["by"].text(*judges)]
            yield equal(f"{half.path} is for the claimed value", keys["value"].number(), end)
            yield from judge(half)

    def point(self, half: Field) -> Iterator[Comparison]:
        """A feasible point of the LP earns the value."""
        keys = half.record("by", "value", "plays")
        x: list[dict[tuple[Place | None, str, int], Fraction]] = [{} for _ in self.kinds]
        for row in keys["plays"].items():
            kind, name, via, action, t, chance = row.items(6)
            k = kind.index(len(x))
            u = None if name.value is None else Place(name.text(), via.text())
            if (play := (u, action.text(), t.whole(0))) in x[k]:
                raise row.error("repeats an earlier entry")
            x[k][play] = chance.number()
        yield from jumps.earns(self._lp, x, _value(keys))

    def prices(self, half: Field) -> Iterator[Comparison]:
        """The LP is at most the value, and so the optimum is."""
        keys = half.record("by", "value", "prices")
        prices = [price.number(0) for price in keys["prices"].items()][: self._lp.budget]
        unit = 1
        for price in prices:
            self._allow(len(prices), (unit := lcm(unit, price.denominator)).bit_length())
        for arm, _ in self._lp.arms:
            earliest, longest, scale = reach(arm, self._lp.budget, self.max_nodes)
            pairs = (len(earliest) + 1) * min(len(prices) + longest, self._lp.budget)
            self._allow(pairs, (scale * unit).bit_length())
        yield at_most("the prices bound the LP", jumps.upper_bound(self._lp, prices), _value(keys))

    def policy(self, half: Field) -> Iterator[Comparison]:
        """A policy earns at least the value."""
        keys = half.record("by", "value", "scale", "nodes", "order", "choices", "states")
        rules, nodes = self._rules(keys, upwards=False)
        order = [kind.index(len(self.kinds)) for kind in keys["order"].items()]
        choices = [
            Choice(nodes[u.index(len(nodes))], then.text() if named else then.index(len(order) + 1))
            for u, then in (choice.items(2) for choice in keys["choices"].items())
            for named in [type(then.value) is str]
        ]
        tables = {(rules.nodes[u].kind, k) for u, k in choices if isinstance(k, int)}
        tables |= {(kind, k) for k, kind in enumerate(order, 1)}
        self._allow_tables(rules, [kind for kind, _ in tables], len(_strings(keys["states"])))

        def rows() -> Iterator[tuple[State, Choice]]:
            return ((state, choices[j]) for state, j in _rows(keys["states"], nodes, len(choices)))

        earned = lower_end(rules, order, rows(), self._start(rules))
        claim = at_least("the policy earns the value", earned, _value(keys))
        yield self._explained(claim, half, rules, rows(), lambda r, x: lower_values(r, order, x))

    def table(self, half: Field) -> Iterator[Comparison]:
        """No policy earns more than the value."""
        keys = half.record("by", "value", "scale", "nodes", "prices", "states")
        rules, nodes = self._rules(keys, upwards=True)
        prices = [
            Prices([price.number(0) for price in each["steps"].items()], each["pick"].number(0))
            for each in (item.record("steps", pick=0) for item in keys["prices"].items())
        ]
        more = len(_strings(keys["states"])) + sum(len(each.steps) for each in prices)
        self._allow_tables(rules, [*range(len(self.kinds))], more, len(prices))

        def rows() -> Iterator[tuple[State, int]]:
            return _rows(keys["states"], nodes, len(prices) or 1)

        bound = upper_end(rules, prices, rows(), self._start(rules))
        claim = at_most("no policy earns more than the value", bound, _value(keys))
        yield self._explained(claim, half, rules, rows(), lambda r, x: upper_values(r, prices, x))

    def items(self, half: Field) -> Iterator[Comparison]:
        """Some jobs of certain sizes fit, and earn the value."""
        keys = half.record("by", "value", "arms")
        items = self._items(half)
        taken = [items[i] for i in {arm.index(len(items)) for arm in keys["arms"].items()}]
        size = Fraction(sum(size for size, _ in taken))
        yield at_most("the items fit", size, Fraction(self.instance.budget))
        yield equal("the items earn the value", sum((r for _, r in taken), ZERO), _value(keys))

    def knapsack(self, half: Field) -> Iterator[Comparison]:
        """No choice of such jobs earns more than the value."""
        value = _value(half.record("by", "value"))
        better = better_choice(self._items(half), self.instance.budget, value, 5 * self.most_pairs)
        yield at_most("no choice of items earns more", better or ZERO, value)

    def all_fit(self, half: Field) -> Iterator[Comparison]:
        """The budget has time for everything, and the arms add up to the value."""
        value = _value(half.record("by", "value"))
        total = None if self.instance.picks else sum_over_arms(self._arms, self.instance.budget)
        if total is None:
            yield equal("every run of every arm fits", ZERO, ONE)
        else:
            yield equal("the arms add up to the value", total, value)

    @cached_property
    def _lp(self) -> jumps.Kinds:
        return for_the_lp(self.instance, self.kinds, self.chain, self.max_nodes)

    @cached_property
    def _arms(self) -> list[EqualArms]:
        return for_the_optimum(self.instance, self.kinds, self.max_nodes)

    def _items(self, half: Field) -> list[SizeAndReward]:
        jobs = [a for a in self.instance.arms if isinstance(a, WrittenJob) and len(a.sizes) == 1]
        if len(jobs) < len(self.instance.arms):
            raise half.error("is for instances whose arms are all jobs of certain sizes")
        return [(size, reward) for job in jobs for size, (_, reward) in job.sizes.items()]

    def _rules(self, keys: dict[str, Field], upwards: bool) -> tuple[Rules, list[int]]:
        """The rules at this half's scale, and their number for each of its ``nodes``."""
        scale = keys["scale"].number(1)
        if scale.denominator != 1:
            raise keys["scale"].error("must be a whole number")
        self._allow(sum(len(k.process.arcs) for k in self._arms), scale.numerator.bit_length())
        rules = self._rules_at(int(scale), upwards)
        numbers = []
        for node in keys["nodes"].items():
            kind, *name = node.items(1 if len(node.items()) < 2 else 2)
            k = kind.index(len(self.kinds))
            place = Place(name[0].text()) if name and name[0].value is not None else None
            if place and place not in self._arms[k].process.arcs:
                raise node.error("is not a node of that kind")
            named = rules.numbers[k].get(place, rules.gone[k]) if place else rules.gone[k]
            numbers.append(named if name else rules.untouched[k])
        return rules, numbers

    def _rules_at(self, scale: int, upwards: bool) -> Rules:
        budget, preemption, picks, _ = self.instance
        return Rules(self._arms, budget, preemption, picks, scale, upwards, self.max_nodes)

    def _explained(
        self,
        claim: Comparison,
        half: Field,
        rules: Rules,
        rows: Iterator[tuple[State, Option]],
        values: Callable[[Rules, Sequence[tuple[State, Option]]], Valuation],
    ) -> Comparison:
        """The same claim. Only if it is false are the ``rows`` read again, to find the cause."""
        if claim.holds:
            return claim
        rules_at, start = partial(self._rules_at, upwards=rules.upwards), self._start(rules)
        return Diagnosis(half.path, rules, rules_at, list(rows), values, start).explained(claim)

    def _start(self, rules: Rules) -> tuple[int, ...]:
        kinds = (k for k, members in enumerate(self.kinds) if self.under_way in members)
        return tuple(rules.numbers[k][self._arms[k].process.root] for k in kinds)

    def _allow_tables(self, rules: Rules, kinds: list[int], more: int, times: int = 1) -> None:
        """A table by time for each of some ``kinds``, so many ``times``, and ``more`` numbers."""
        nodes = sum(rules.gone[k] + 1 - rules.untouched[k] for k in kinds)
        self._allow(nodes * max(rules.last + 1, 1) * times // 2 + more, rules.scale.bit_length())

    def _allow(self, numbers: int, bits: int) -> None:
        if numbers > self.most_pairs:
            raise TooLargeError(
                f"the evidence needs more than {self.most_pairs:,} pairs of a node and a time; "
                "raise max_nodes"
            )
        if numbers * bits > MAX_BITS:
            raise TooLargeError(f"the evidence needs more than {MAX_BITS >> 23:,} MiB of numbers")


def _value(keys: dict[str, Field]) -> Fraction:
    return keys["value"].number()


def _strings(states: Field) -> list[object]:
    if not isinstance(states.value, list):
        raise states.error("must be a list")
    return states.value


def _rows(states: Field, nodes: Sequence[int], options: int) -> Iterator[tuple[State, int]]:
    """Each is a string of numbers: the steps used, which option it takes, and the touched nodes."""
    for k, row in enumerate(_strings(states)):
        if isinstance(row, str) and _ROW.fullmatch(row):
            used, option, *touched = map(int, row.split())
            if option < options and max(touched, default=-1) < len(nodes):
                yield (used, tuple(sorted(map(nodes.__getitem__, touched)))), option
                continue
        raise Field(row, f"{states.path}[{k}]").error("is not a time, an option and some nodes")
