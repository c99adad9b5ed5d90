"""PolyLP and PolyLP′ as a flow through (node, time) pairs, solved by HiGHS.

A transition may take many steps. The limit of one play a step is then a flow too: the operator is
one more token, which a play takes away and which the end of the transition gives back.

HiGHS ignores numbers below about 1e-9, although a rare node may pay a great deal. Each pair is
therefore measured in a unit of its own, an estimate of the greatest probability of reaching it.
The units are Decimals, which neither overflow nor underflow.
"""

from collections import defaultdict, namedtuple
from decimal import Decimal
from fractions import Fraction

from scipy.optimize import linprog
from scipy.sparse import coo_array

from tests.solvers.base import UnsupportedError

Play = namedtuple("Play", "action reward outcomes")
"""A play at a given time: its name, its mean reward, and its (prob, steps, next node) triples."""

WORK_PER_VARIABLE = 12
"""The units of work that building and solving cost for each variable of the LP."""

MAX_ITERATIONS = 10_000
"""The simplex method gives up after this many iterations."""

OPERATOR = "operator"
"""The name of the rows that allow one play a step."""


def as_decimal(fraction):
    """Return a fraction or an integer to 28 significant digits."""
    return Decimal(fraction.numerator) / fraction.denominator


class PolyLP:
    """The LP of a model, which is a solver that has the following members.

    `horizon()` is the last time, and `supplies()` maps each root to its number of copies.
    `plays(node, time)` lists Plays. `may_wait(node)` says whether an arm that is not played keeps
    its node, and `may_rest(node)` whether it may go unplayed at all. `spend` counts work.
    """

    def __init__(self, model):
        self.model = model
        self.last = model.horizon()
        model.spend(self.last)
        self.supplies = model.supplies()
        self.columns = []
        self.units = defaultdict(dict)
        self.units[1] = dict.fromkeys(self.supplies, Decimal(1))
        self.inflow = defaultdict(lambda: defaultdict(Decimal))
        for time in range(1, self.last + 1):
            self.add_time(time)

    def add_time(self, time):
        """Add the variables of one time, whose units the earlier times have settled."""
        units = self.units[time]
        for node, inflow in self.inflow.pop(time, {}).items():
            units[node] = max(units.get(node, 0), min(inflow, Decimal(1)))
        self.add_column(None, 0, Decimal(1), {(OPERATOR, time): 1, (OPERATOR, time + 1): -1})
        for node, unit in units.items():
            self.model.spend(1)
            if plays := self.model.plays(node, time):
                self.add_plays(node, time, unit, plays)
                self.add_rest(node, time, unit)

    def add_plays(self, node, time, unit, plays):
        """Add a variable x for each play from a node at a time."""
        greatest = defaultdict(Decimal)
        for play in plays:
            entries = defaultdict(Decimal, {(node, time): 1, (OPERATOR, time): 1})
            for prob, steps, to in play.outcomes:
                entries[to, time + steps] -= as_decimal(prob)
                entries[OPERATOR, time + steps] -= as_decimal(prob)
                greatest[to, time + steps] = max(
                    greatest[to, time + steps], -entries[to, time + steps]
                )
            self.add_column((node, play.action, time), as_decimal(play.reward), unit, entries)
        for (to, arrival), prob in greatest.items():
            self.inflow[arrival][to] += unit * prob

    def add_rest(self, node, time, unit):
        """Add the variable for standing on a node without being played, if that is allowed."""
        if not self.model.may_rest(node):
            return
        entries = {(node, time): 1}
        if self.model.may_wait(node):
            entries[node, time + 1] = -1
            self.units[time + 1][node] = unit
        self.add_column(None, 0, unit, entries)

    def add_column(self, status, reward, unit, entries):
        """Add a variable. The entries are positive where it takes flow, and negative elsewhere."""
        self.model.spend(WORK_PER_VARIABLE + len(entries))
        self.columns.append((status, reward, unit, entries))

    def constraints(self):
        """Return the scaled equations: flow is conserved at each pair that flow can leave."""
        rows = {}
        for *_, entries in self.columns:
            for pair, entry in entries.items():
                if entry > 0:
                    rows.setdefault(pair, len(rows))
        values, row_numbers, column_numbers = [], [], []
        for column, (_, _, unit, entries) in enumerate(self.columns):
            for (node, time), entry in entries.items():
                if (node, time) in rows:
                    values.append(float(entry * unit / self.units[time].get(node, 1)))
                    row_numbers.append(rows[node, time])
                    column_numbers.append(column)
        supplies = {OPERATOR: 1, **self.supplies}
        right = [supplies.get(node, 0) if time == 1 else 0 for node, time in rows]
        shape = len(rows), len(self.columns)
        return coo_array((values, (row_numbers, column_numbers)), shape=shape), right

    def solve(self):
        """Return the optimal value, and the positive x by (node, action, time), as Fractions."""
        gains = [reward * unit for _, reward, unit, _ in self.columns]
        scale = max(gains, default=0)
        if not scale:
            return Fraction(0), {}
        matrix, right = self.constraints()
        options = {
            "maxiter": MAX_ITERATIONS,
            "primal_feasibility_tolerance": 1e-9,
            "dual_feasibility_tolerance": 1e-9,
        }
        costs = [-float(gain / scale) for gain in gains]
        result = linprog(costs, A_eq=matrix, b_eq=right, method="highs-ds", options=options)
        if not result.success:
            raise UnsupportedError
        x = {
            status: Fraction(Decimal(f"{value:.14g}") * unit)
            for (status, _, unit, _), value in zip(self.columns, result.x, strict=True)
            if status and value > 0
        }
        return Fraction(Decimal(f"{-result.fun:.14g}") * scale), x
