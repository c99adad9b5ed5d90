"""What is searched for."""

from dataclasses import dataclass

from refimpl.model.arms import Job
from refimpl.model.generate import Scope
from refimpl.model.instance import Instance
from refimpl.policies.roundings import Rounding

STATES = 4_000
"""The default for the states of one policy's exact law. They take about 0.15 s."""


@dataclass(frozen=True)
class Quest:
    """A saved search resumes only under the same quest.

    ``uncorrelated`` gives each job one reward, and ``cancel`` fixes whether jobs can be cancelled.
    ``processes`` lets arms be processes too. ``start`` takes the place of random starts. With a
    ``rounding``, the target is its policy's share of a point, and the points are searched too. Its
    exact law may have at most ``states`` states.
    """

    target: str
    preemption: bool
    seed: int
    max_budget: int
    cancel: bool | None
    uncorrelated: bool
    processes: bool = False
    start: Instance | None = None
    rounding: Rounding | None = None
    states: int = STATES

    @property
    def bridges(self) -> bool:
        """Whether an arm may have a bridge. For a rounding, ``cancel`` bars those of any arm."""
        return not (self.rounding and self.cancel)

    def admits(self, instance: Instance) -> bool:
        """Whether an instance is of the kind searched."""
        jobs = [arm for arm in instance.arms if isinstance(arm, Job)]
        if self.uncorrelated and any(len({o.reward for o in job.outcomes}) > 1 for job in jobs):
            return False
        scope = Scope(preemption=self.preemption, cancel=self.cancel, multi_period=self.bridges)
        return scope.admits(instance)
