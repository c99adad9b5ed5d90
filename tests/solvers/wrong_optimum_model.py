"""Wrong solvers for the task `optimum` that misread the model."""

from tests.solvers.documents import beta_arm, chain, instance, job, pick_best, to
from tests.solvers.optimum import Optimum, State


class RootMeansFresh(Optimum):
    """Without preemption, a process that has come back to its root counts as never played, so it
    can be left and taken up again."""

    def left_alone(self, others):
        if self.preemption:
            return others
        fresh = list(others.fresh)
        for kind, node in others.started:
            fresh[kind] += node == self.root(kind)
        return State(others.steps_left, tuple(fresh), ())

    @staticmethod
    def witness():
        loop = chain({"a": [to("a", "1/2", 2), to("a", "1/2", 2, time=2)]})
        return instance(4, loop, job((1, "1/2", 7), (4, "1/2", 0)))


class OverrunPaysNothing(Optimum):
    """A transition that overruns the budget pays nothing, even if its rewards come step by step."""

    def earned(self, outcome, steps_left):
        return sum(outcome.rewards) if outcome.time <= steps_left else 0

    @staticmethod
    def witness():
        return instance(2, chain({"a": [to("b", reward=[1, 1, 1], time=3)]}))


class OneRewardPerSize(Optimum):
    """A job's outcomes are stored by size. When two share a size their probabilities are added, but
    the later reward replaces the earlier one."""

    def job_outcomes(self, arm):
        by_size = {}
        for each in super().job_outcomes(arm):
            earlier = by_size[each.time].prob if each.time in by_size else 0
            by_size[each.time] = each._replace(prob=earlier + each.prob)
        return list(by_size.values())

    @staticmethod
    def witness():
        return instance(1, job((1, "1/2", 4), (1, "1/2", 2)))


class SlowPullPaysAtOnce(Optimum):
    """A Beta arm's pull of several steps pays on its first step instead of its last."""

    def beta_moves(self, arm, node):
        [[success, failure]] = super().beta_moves(arm, node)
        self.spend(success.time // 10)
        return [[success._replace(rewards=(1,) + (0,) * (success.time - 1)), failure]]

    @staticmethod
    def witness():
        return instance(3, beta_arm(time=2))


class ExploresToTheEnd(Optimum):
    """Under pick-best, exploring goes on while any move is sure to fit. That is harmless only if
    the values are martingales."""

    def stopping_value(self, state):
        if self.pick_best:
            for kind, node, _ in self.playable(state):
                self.spend(1)
                for move in self.moves(kind, node):
                    if all(each.time <= state.steps_left for each in move):
                        return 0
        return super().stopping_value(state)

    @staticmethod
    def witness():
        return pick_best(1, chain({"new": [to("worn")]}, values={"new": 2, "worn": 1}))


class OverrunStillPicks(Optimum):
    """Under pick-best, a transition that overruns the budget is treated as never made, so the best
    arm can still be picked."""

    def final_value(self, state):
        return self.stopping_value(state)

    @staticmethod
    def witness():
        test = [to("good", "1/2"), to("good", "1/2", time=2)]
        return pick_best(1, chain({"new": test}, values={"new": 1, "good": 4}))


class PicksAnAbandonedArm(Optimum):
    """Under pick-best without preemption, an arm that was left cannot be explored again but can
    still be picked."""

    def after(self, others, kind, outcome):
        if self.preemption or not self.pick_best:
            return super().after(others, kind, outcome)
        started = (*sorted(others.started), (kind, outcome.to))
        return State(others.steps_left - outcome.time, others.fresh, started)

    def playable(self, state):
        for kind, node, others in super().playable(state):
            is_fresh = others.fresh != state.fresh
            if self.preemption or is_fresh or (kind, node) == state.started[-1]:
                yield kind, node, others

    @staticmethod
    def witness():
        reveal = {"new": [to("low", "1/3"), to("fair", "1/3"), to("high", "1/3")]}
        return pick_best(2, chain(reveal, values={"fair": 1, "high": 2}, copies=2))
