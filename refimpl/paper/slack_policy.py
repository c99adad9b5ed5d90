"""Not in the paper: its priority policy with another index, which earns 4/27 with bridges too.

A status's slack, t − depth, tells how long the LP lets its arm wait in all. It never falls as the
arm is played, and stays the same along a bridge. docs/findings.md has the proof.
"""

from checks import Layered, PolyPoint
from checks.claims.priority import BY_SLACK
from checks.model import Status
from refimpl.paper.policy import Policy
from refimpl.paper.priority_policy import PriorityPolicy, Ties


class SlackPolicy(PriorityPolicy):
    """Statuses are drawn as in §4.1, and the one with the least slack is played.

    ``scale`` is the paper's C. The guarantee is for C = 3, and none is claimed for another.
    """

    name = "slack"

    def __init__(
        self, layered: Layered, lp: PolyPoint, *, scale: int = BY_SLACK.scale, ties: Ties = "first"
    ) -> None:
        super().__init__(layered, lp, scale=scale, ties=ties)
        if self.scale == BY_SLACK.scale:
            self.guarantee, self.basis = BY_SLACK.ratio, "Theorem 2.6, by slack"
        else:
            self.guarantee, self.basis = Policy.guarantee, Policy.basis

    def index(self, status: Status) -> int:
        """The slack."""
        u, _, t = status
        return t - u.depth

    def plays_on(self, status: Status) -> bool:
        """Only a bridge is played without a look at the other arms."""
        return status[0] in self.layered.bridges
