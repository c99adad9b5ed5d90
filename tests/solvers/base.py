"""What every solver shares: the calling convention, a limit on work, and the reading of numbers."""

from fractions import Fraction

MAX_BITS = 14_000
"""Longer integers are declined, because Python refuses to print more than 4,300 digits."""

BITS_PER_UNIT = 400
"""Arithmetic on a fraction costs about one more unit of work for every this many bits."""


class UnsupportedError(Exception):
    """The solver declines this request, usually because it is too large."""


class Solver:
    """A candidate program. Calling it with a request gives the reply's value, or None."""

    task = None
    """The task of the protocol that the solver answers."""

    tolerance = "0"
    """The tolerance that the solver's author would ask the tester for."""

    caps = None
    """The caps that the solver's author would give the tester."""

    max_work = 90_000
    """The units of work allowed for one request. A unit is about five microseconds."""

    def __call__(self, request):
        self.work = 0
        try:
            return self.solve(request)
        except UnsupportedError:
            return None

    def solve(self, request):
        """Return the reply's value, or raise UnsupportedError."""
        raise NotImplementedError

    def spend(self, units):
        """Count work, and decline the request once there has been too much."""
        if units > self.max_work - self.work:
            raise UnsupportedError
        self.work += units

    def spend_on(self, fraction):
        """Count the work of one step of exact arithmetic that resulted in this fraction."""
        bits = max(fraction.numerator.bit_length(), fraction.denominator.bit_length())
        if bits > MAX_BITS:
            raise UnsupportedError
        self.spend(1 + bits / BITS_PER_UNIT)

    def number(self, written):
        """Read an integer, or a string such as "1/3"."""
        return Fraction(written)

    def probability(self, written):
        """Read the probability of a transition."""
        return self.number(written)

    def reward(self, written):
        """Read a reward, or a node's value under pick-best."""
        return self.number(written)
