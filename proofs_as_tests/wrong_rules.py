"""Priority policies that misread §4.1."""

from refimpl.policies import PriorityPolicy


class NeverPreempts(PriorityPolicy):
    def plays_on(self, status):
        return True


class PlaysOnAtTheThreshold(PriorityPolicy):
    def plays_on(self, status):
        u, _, t = status
        return t <= 2 * u.depth or u in self.layered.bridges


class NeverPlaysOn(PriorityPolicy):
    def plays_on(self, status):
        return status[0] in self.layered.bridges


class HighestFirst(PriorityPolicy):
    def index(self, status):
        return -status[2]


WRONG_RULES = [NeverPreempts, PlaysOnAtTheThreshold, NeverPlaysOn, HighestFirst]
