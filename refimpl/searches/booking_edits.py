"""Random sketches whose arms have bookings, and random small changes to them.

The bookings make a feasible point of the LP, so this lets a search move through instances and
points together. A fresh sketch is either a case of the property suite's generators, or random.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from checks.comparison import ONE
from refimpl.model.bookings import Booking, most_plays
from refimpl.model.generate import Maker, Scope
from refimpl.model.points import LIGHT_SHARE, SHAPE_OF_FAMILY
from refimpl.paper.reductions import reduce
from refimpl.searches.edits import Editor
from refimpl.searches.sketch import WHOLE_RUN, Shape, Sketch, SketchedAction, sketch_of

_SHARES = tuple(map(Fraction, ("1", "1", "1", "3/4", "1/2", "1/4", "1/10", "1/100", "1/1000")))
"""How much of the room a booking takes. Bounds are mostly tight with full arms and light ones."""

_REWARDS = (0, 1, 2, 5, 10, 100, 1000)
"""Rewards of very different sizes, for a policy that ranks plays by them."""

_MOST_BOOKINGS = 3
"""Of one arm."""

_MOST_ACTIONS = 3
"""A booking chooses among this many of a node's actions."""


@dataclass(frozen=True)
class BookingEditor(Editor):
    """Each arm that it makes has at least one booking."""

    most_arms: ClassVar[int] = 5

    def sketch(self) -> Sketch:
        """A generated case half of the time, if it is within the quest and the band."""
        generated = self._generated() if self.dice.random() < 0.5 else None
        if generated and generated.budget <= self.quest.max_budget and generated.band <= self.band:
            return generated
        return self._mended(
            self._with_a_light_arm() if self.dice.random() < 0.8 else super().sketch()
        )

    def may_drift(self, sketch: Sketch, trial: Sketch) -> bool:
        """Seldom to a larger one: idle arms and plays would pile up, and use up the states."""
        return _extent(trial) <= _extent(sketch) or self.dice.random() < 0.1

    def _with_a_light_arm(self) -> Sketch:
        """A few random arms take all the room that they can, and one is played rarely and late."""
        budget = self.dice.randint(2, self.dice.randint(2, self.quest.max_budget))
        *heavy, light = (self._shape(budget) for _ in range(self.dice.randint(3, 4)))
        shapes = [s._replace(bookings=(self._booking(budget)._replace(share=ONE),)) for s in heavy]
        longest = max(branch.size for action in light.actions for branch in action.branches)
        late = Booking(0, tuple(range(budget - longest + 1, budget + 1)), WHOLE_RUN, LIGHT_SHARE)
        return Sketch(budget, (*shapes, light._replace(bookings=(late,))))

    def _generated(self) -> Sketch:
        scope = Scope(
            ("job", "mdp"), preemption=self.quest.preemption, multi_period=self.quest.bridges
        )
        family = self.dice.choice(list(SHAPE_OF_FAMILY))
        instance = Maker(self.dice.randint, scope).instance(family)
        most = most_plays(layered := reduce(instance))
        bookings = [
            booking._replace(length=WHOLE_RUN) if booking.length == most[booking.arm] else booking
            for booking in SHAPE_OF_FAMILY[family](layered, self.dice.randint)
        ]
        return self._mended(sketch_of(instance).with_bookings(bookings))

    def _shape(self, budget: int) -> Shape:
        """Mostly a job of a certain size, which is quick to evaluate and contends the most."""
        if self.dice.random() < 0.15:
            return super()._shape(budget)
        branch = self._branch(budget)._replace(size=self.dice.randint(1, 2 * budget // 3 + 1))
        is_rigid = self.quest.bridges and self.dice.random() < 0.3
        return Shape("job" if is_rigid else "cancellable", (SketchedAction(0, (branch,)),))

    def _edit(self, sketch: Sketch) -> Sketch:
        edits = {
            self._rebooked: 40,
            self._with_other_steps: 14,
            self._resized: 10,
            self._reordered: 5,
            self._with_a_twin: 6,
            self._with_another_reward: 4,
            super()._edit: 23,
        }
        (edit,) = self.dice.choices(list(edits), list(edits.values()))
        return self._mended(edit(sketch))

    def _rebooked(self, sketch: Sketch) -> Sketch:
        """Add a booking, drop one, or change its times, its share, its length or its actions."""
        shape = sketch.shapes[k := self.dice.randrange(len(sketch.shapes))]
        bookings, choice = list(shape.bookings), self.dice.random()
        booking = bookings.pop(self.dice.randrange(len(bookings)))
        if choice < 0.5:
            bookings.append(booking._replace(window=self._moved(booking, sketch.budget)))
        elif choice < 0.75:
            bookings.append(booking._replace(share=self.dice.choice(_SHARES)))
        elif choice < 0.8:
            length = self.dice.choice([WHOLE_RUN, self.dice.randint(1, len(booking.window))])
            bookings.append(booking._replace(length=length))
        elif choice < 0.85:
            bookings.append(booking._replace(actions=self._booking(sketch.budget).actions))
        elif choice < 0.92 and len(shape.bookings) < _MOST_BOOKINGS:
            bookings += [booking, self._booking(sketch.budget)]
        return sketch.with_shape(k, shape._replace(bookings=tuple(bookings)))

    def _moved(self, booking: Booking, budget: int) -> tuple[int, ...]:
        """Shift the window, move one of its ends, or add or remove any one time."""
        times, step = set(booking.window), self.dice.choice([-1, 1])
        ends = [min(times) - 1, min(times), max(times), max(times) + 1]
        moved = self.dice.choice(
            [
                {t + step for t in times},
                times ^ {self.dice.choice(ends)},
                times ^ {self.dice.choice(ends)},
                times ^ {self.dice.randint(1, budget)},
                set(self._booking(budget).window),
            ]
        )
        return tuple(sorted(moved))

    def _with_other_steps(self, sketch: Sketch) -> Sketch:
        """Double or remove a time step or two. Mostly the arms that use them follow suit."""
        steps = sorted(self.dice.sample(range(1, sketch.budget + 1), self.dice.randint(1, 2)))
        change, arms_follow = self.dice.choice([-1, 1, 1]), self.dice.random() < 0.7
        if not 2 <= (budget := sketch.budget + change * len(steps)) <= self.quest.max_budget:
            return sketch

        def stretched(shape: Shape) -> Shape:
            bookings = shape.bookings
            if arms_follow and any(step in each.window for step in steps for each in bookings):
                shape = _lengthened(shape, change)
            for step in reversed(steps):
                bookings = tuple(_stretched(booking, step, change) for booking in bookings)
            return shape._replace(bookings=bookings)

        return Sketch(budget, tuple(map(stretched, sketch.shapes)))

    def _resized(self, sketch: Sketch) -> Sketch:
        """Make an arm one step longer or shorter, and half of the time its windows too."""
        shape = sketch.shapes[k := self.dice.randrange(len(sketch.shapes))]
        change, bookings = self.dice.choice([-1, 1]), shape.bookings
        if self.dice.random() < 0.5:
            bookings = tuple(_beginning_earlier(booking, change) for booking in bookings)
        return sketch.with_shape(k, _lengthened(shape, change)._replace(bookings=bookings))

    def _reordered(self, sketch: Sketch) -> Sketch:
        """The order of the arms decides ties, and who books first."""
        shapes = list(sketch.shapes)
        moved = shapes.pop(self.dice.randrange(len(shapes)))
        shapes.insert(self.dice.randint(0, len(shapes)), moved)
        return sketch._replace(shapes=tuple(shapes))

    def _with_a_twin(self, sketch: Sketch) -> Sketch:
        """Repeat an arm in front of the others, with the same bookings or with a new one."""
        if sum(shape.copies for shape in sketch.shapes) >= self.most_arms:
            return sketch
        twin = self.dice.choice(sketch.shapes)
        twin = twin._replace(copies=1, bookings=self.dice.choice([twin.bookings, ()]))
        return sketch._replace(shapes=(twin, *sketch.shapes))

    def _with_another_reward(self, sketch: Sketch) -> Sketch:
        branches = list(sketch.branches())
        k = self.dice.randrange(len(branches))
        branches[k] = branches[k]._replace(reward=Fraction(self.dice.choice(_REWARDS)))
        return sketch.with_branches(branches)

    def _booking(self, budget: int) -> Booking:
        """A window that often reaches the start of the budget or its end."""
        first = self.dice.choice([1, 1, budget, self.dice.randint(1, budget)])
        last = self.dice.choice([budget, max(budget - 1, first), self.dice.randint(first, budget)])
        actions = tuple(self.dice.randrange(_MOST_ACTIONS) for _ in range(2))
        window = tuple(range(first, last + 1))
        return Booking(0, window, WHOLE_RUN, self.dice.choice(_SHARES), actions)

    def _mended(self, sketch: Sketch) -> Sketch:
        """Keep windows within the budget, give each arm a booking, and allow no barred bridge."""

        def is_a_time(t: int) -> bool:
            return 1 <= t <= sketch.budget

        def mended(shape: Shape) -> Shape:
            cut = (b._replace(window=tuple(filter(is_a_time, b.window))) for b in shape.bookings)
            kept = [booking for booking in cut if booking.window]
            if shape.kind == "process" and not self.quest.bridges:
                shape = _lengthened(shape, -WHOLE_RUN)
            return shape._replace(bookings=tuple(kept or [self._booking(sketch.budget)]))

        return sketch._replace(shapes=tuple(map(mended, sketch.shapes)))


def _extent(sketch: Sketch) -> int:
    """The budget, and for each arm its sizes and the times that it books, all added up."""
    return sketch.budget + sum(
        shape.copies * sum(len(booking.window) for booking in shape.bookings)
        + shape.copies * sum(b.size for action in shape.actions for b in action.branches)
        for shape in sketch.shapes
    )


def _stretched(booking: Booking, step: int, change: int) -> Booking:
    """The booking once ``step`` is doubled or, for a ``change`` of −1, removed."""
    others = [t + change * (t > step) for t in booking.window if t != step]
    doubled = [step, step + 1] if step in booking.window and change > 0 else []
    return booking._replace(window=tuple(sorted(others + doubled)))


def _beginning_earlier(booking: Booking, change: int) -> Booking:
    """The booking with one more time in front, or for a ``change`` of −1, without its first."""
    window = booking.window
    return booking._replace(window=(window[0] - 1, *window) if change > 0 else window[1:])


def _lengthened(shape: Shape, change: int) -> Shape:
    """The arm with each of its sizes changed, but to no less than 1."""
    alone = Sketch(0, (shape,))
    resized = (branch._replace(size=max(branch.size + change, 1)) for branch in alone.branches())
    return alone.with_branches(resized).shapes[0]
