"""One kind of arm as arrays, for the fast dynamic program.

Only the nodes where something can be decided are kept: a multi-period transition is one jump. So
is the run of a cancellable job up to its next possible size. Nothing is learnt on the way, so
those steps can always be put off until they can be made in a row.
"""

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refimpl.model.arms import Arm, Job
from refimpl.model.instance import Instance
from refimpl.model.processes import Arc, Place, Process, explored

Ints: TypeAlias = NDArray[np.int64]
Bigs: TypeAlias = NDArray[Any]
"""An array that may hold Python's integers, which do not overflow."""

UNTOUCHED = 0


class ArmTable:
    """Node 0 is the untouched root, and the last node is ``gone``: finished or abandoned."""

    def __init__(self, arm: Arm, instance: Instance) -> None:
        process, values = (_stages(arm), {}) if isinstance(arm, Job) else explored(arm, instance)
        picks = instance.picks_best
        places = [process.root, *(u for u, actions in process.arcs.items() if actions or picks)]
        number = {u: k for k, u in enumerate(places) if k}
        self.gone = len(places)
        self.worth = [*(values[u] if picks else Fraction() for u in places), Fraction()]
        self.moves = [
            [arc._replace(rewards={}) if picks else arc for arc in out if arc.prob]
            for u in places
            for out in process.arcs[u].values()
        ]
        self.arcs = [arc for move in self.moves for arc in move]
        self.first_move = np.cumsum([0, *(len(process.arcs[u]) for u in places), 0])
        self.first_arc = np.cumsum([0, *map(len, self.moves)])
        self.target = np.array([number.get(arc.to, self.gone) for arc in self.arcs], np.int64)
        self.time = np.array([min(arc.time, instance.budget + 1) for arc in self.arcs], np.int64)
        self.longest = np.array([max(arc.time for arc in move) for move in self.moves], np.int64)
        self.times = sorted(set(self.time.tolist()))

    def reward(self, move: int, left: int) -> Fraction:
        """The expected reward of a move that is made with ``left`` steps to go."""
        paid = (
            a.prob * r for a in self.moves[move] for k, r in a.rewards.items() if r and k <= left
        )
        return sum(paid, Fraction())


def _stages(job: Job) -> Process:
    outcomes = [outcome for outcome in job.outcomes if outcome.prob]
    stops = sorted({o.size for o in outcomes}) if job.cancel else [max(o.size for o in outcomes)]
    done = Place("done")
    arcs: dict[Place, dict[str, list[Arc]]] = {}
    running = Fraction(1)
    for begin, end in zip([0, *stops], stops, strict=False):
        ending = [o for o in outcomes if begin < o.size <= end]
        run = [
            Arc(done, o.prob / running, o.size - begin, {o.size - begin: o.reward}) for o in ending
        ]
        before, running = running, running - sum(o.prob for o in ending)
        arcs[Place(str(begin))] = {
            "run": [*run, Arc(Place(str(end)), running / before, end - begin, {})]
        }
    return Process(Place("0"), arcs)
