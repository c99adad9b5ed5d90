"""Column generation in rationals, from the float master's basis down to a gap of exactly zero."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count

from flint import fmpq

from checks import Node
from checks.model import Status
from refimpl.limits import checkpoint
from refimpl.lp.decomposition.exact_pricing import Course, best_plan, follow
from refimpl.lp.decomposition.float_master import FloatMaster
from refimpl.lp.decomposition.graph import Graph, Plan, playable_graphs
from refimpl.lp.decomposition.master import Box, Column, master_rows, time_entries, trade_columns
from refimpl.lp.rationals import fast, fraction
from refimpl.lp.simplex import Simplex
from refimpl.model.reductions import UnitArm


def solve_by_prices(
    arms: Sequence[UnitArm], budget: int, preemption: bool
) -> tuple[dict[Status, Fraction], tuple[Fraction, ...]]:
    """An optimal x on the layered nodes, and optimal prices."""
    graphs = playable_graphs(arms, budget, preemption)
    if not graphs:
        return {}, (Fraction(),) * budget
    rough = FloatMaster(graphs, budget)
    basis = rough.run()
    master = ExactMaster(graphs, budget, rough.pricer.unit, rough.box)
    prices = master.run(basis, rough.columns)
    return master.mixture(), tuple(map(fraction, prices))


class ExactMaster:
    """The master over the plans that matter. The ``box`` is in multiples of ``unit``."""

    def __init__(self, graphs: Sequence[Graph], budget: int, unit: Fraction, box: Box) -> None:
        self.graphs, self.budget, self.unit = graphs, budget, fast(unit)
        relations, rhs = master_rows(graphs, budget)
        self.simplex = Simplex(relations, [fmpq(b) for b in rhs])
        self.trades = [
            self.simplex.add({i: fmpq(a) for i, a in column}, fmpq())
            for column in trade_columns(budget)
        ]
        self._set_box(box)
        self.courses: dict[int, tuple[Graph, Course]] = {}

    def add(self, arm: int, plan: Plan) -> int:
        """Add a plan as a column, and return its index."""
        course = follow(self.graphs[arm], plan, self.budget)
        column = {self.budget + arm: fmpq(1)}
        for t, load in course.loads.items():
            for row, sign in time_entries(t - 1, self.budget):
                column[row] = column.get(row, 0) + sign * load
        j = self.simplex.add(column, course.reward)
        self.courses[j] = self.graphs[arm], course
        return j

    def run(self, basis: Sequence[int | Column], pool: Sequence[Column]) -> list[fmpq]:
        """Optimise and price in turn until no arm has a plan that gains. Returns the prices.

        Mostly ``basis`` is optimal as it stands. If not, the rest of the ``pool`` is added, since
        without the plans that nearly tie, one pivot can throw the prices far off.
        """
        self.simplex.start(j if isinstance(j, int) else self.add(j.arm, j.plan()) for j in basis)
        basic = set(map(id, basis))
        spare = [column for column in pool if id(column) not in basic]
        for round_ in count(1):
            while spare and (round_ > 1 or self.simplex.violations()):
                checkpoint(f"exact plans: {len(spare):,} to go")
                column = spare.pop()
                self.add(column.arm, column.plan())
            self.simplex.optimise()
            duals = self.simplex.duals
            prices = [duals[t] - duals[t + 1] for t in range(self.budget - 1)]
            prices.append(duals[self.budget - 1])
            columns = len(self.simplex.columns)
            for arm, graph in enumerate(self.graphs):
                checkpoint(f"exact pricing, round {round_}: arm {arm + 1} of {len(self.graphs)}")
                value, plan = best_plan(graph, prices)
                if value > duals[self.budget + arm]:
                    self.add(arm, plan)
            if len(self.simplex.columns) == columns:
                if not self._box_binds():
                    break
                self._set_box(self.box.wider([float(price / self.unit) for price in prices]))
                self.simplex.start(self.simplex.basis)
        return prices

    def _set_box(self, box: Box) -> None:
        self.box = box
        for j, cost in zip(self.trades, box.costs, strict=True):
            self.simplex.costs[j] = fmpq(*cost.as_integer_ratio()) * self.unit

    def _box_binds(self) -> bool:
        values = dict(zip(self.simplex.basis, self.simplex.values, strict=True))
        return any(values.get(j) and self.simplex.costs[j] for j in self.trades)

    def mixture(self) -> dict[Status, Fraction]:
        """x: the basic plans by their weights. Equal arms take equal shares."""
        sums: dict[tuple[int, int, int, int], fmpq] = {}
        graphs = {graph.members[0]: graph for graph in self.graphs}
        for j, weight in zip(self.simplex.basis, self.simplex.values, strict=True):
            if weight and j in self.courses:
                graph, course = self.courses[j]
                share = weight / len(graph.members)
                for index, chance in course.x.items():
                    key = (graph.members[0], *index)
                    sums[key] = sums.get(key, 0) + share * chance
        x = {}
        for (first, depth, option, t), total in sorted(sums.items()):
            graph, played = graphs[first], fraction(total)
            node, action, _, _ = graph.options[option]
            for arm in graph.members:
                x[Node(arm, depth, *graph.places[node]), action, t] = played
        return x
