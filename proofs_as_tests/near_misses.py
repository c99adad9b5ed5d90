"""A test is as good as what it can refute. These tools show that the generated cases can.

A *near miss* is a false statement that is close to a true one. Where a property asserts
``smaller <= larger``, one near miss is the same with a constant that is 10% too strong. The
property's own cases refute that if ``smaller / larger``, their *closeness*, is ever above 1/1.1.
Other near misses drop a term or a case, and ``refuted`` looks for their counterexamples.
"""

from fractions import Fraction
from functools import wraps

from hypothesis import Phase, find, seed, settings

MARGIN = Fraction(1, 10)
"""How much too strong the constant of a near miss is."""

_FURTHER_ROUNDS = 3
"""A property may run this many times more, on other seeds, while a near miss is not refuted.

Each version of Hypothesis draws other cases, and the result should not depend on that luck.
"""

CLOSEST = {}
"""By the name of each property that has passed, the greatest closeness for each of its rules."""

_recording = []
"""The record of the property that is running, if it is one that must refute near misses."""


def record(comparisons):
    """Note how close these comparisons come. Equations and signs have no constant to change."""
    for closest in _recording:
        for rule, left, relation, right, _ in comparisons:
            smaller, larger = (left, right) if relation == "<=" else (right, left)
            if relation != "==" and smaller > 0 and not rule.startswith("hypothesis"):
                closest[rule] = max(closest.get(rule, 0), smaller / larger)


def refutes_near_misses(within_reach=None):
    """Marks a property whose generated cases must refute the near miss of each of its inequalities.

    The margin counts from a closeness of 1. For a rule in ``within_reach``, it counts from the
    closeness given there; if that is ``None``, nothing is asked of the rule.
    """

    def decorate(test):
        assert not getattr(test, "hypothesis_explicit_examples", ()), "it is handed a witness"

        @wraps(test)
        def checked(*arguments, **fixtures):
            _recording.append(closest := {})
            try:
                test(*arguments, **fixtures)
                for number in range(_FURTHER_ROUNDS):
                    if unrefuted(closest, within_reach or {}):
                        seed(number)(test)(*arguments, **fixtures)
            finally:
                _recording.pop()
            missed = unrefuted(closest, within_reach or {})
            assert closest, "the property compared nothing"
            assert not missed, f"a near miss would pass, since the closeness is only {missed}"
            CLOSEST[f"{test.__module__.rpartition('.')[2]}.{test.__name__}"] = closest

        return checked

    return decorate


def unrefuted(closest, within_reach):
    """The rules whose near miss would pass, each with its closeness."""
    known = dict.fromkeys(closest, 1) | within_reach
    return {
        rule: float(closest.get(rule, 0))
        for rule, worst in known.items()
        if worst is not None and closest.get(rule, 0) * (1 + MARGIN) <= worst
    }


def refuted(statement, strategy):
    """Whether the strategy makes a statement false, in as many cases as a property may get."""
    cases = settings().max_examples * (1 + _FURTHER_ROUNDS)
    search = settings(max_examples=cases, database=None, phases=[Phase.generate])
    return not statement(find(strategy, lambda case: not statement(case), settings=search))
