"""Follows a plan's table as its user would: by its text, on the arms as they are written."""

import csv
import io
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from refimpl import BetaBernoulli, Job, Mdp


class Situation(NamedTuple):
    """An arm's entry is its time run, its counts or its node; or None once it is lost or done."""

    left: int
    arms: tuple
    last_played: int | None
    phase: str


class Outcome(NamedTuple):
    words: str
    probability: Fraction
    steps: int
    reward: Fraction
    then: Situation


class TableReader:
    """``rest`` is what is left of an instance whose unit is one step, after some history."""

    def __init__(self, text, rest):
        self.instance, self.rest = rest.instance, rest
        self.position = {str(arm.number): k for k, arm in enumerate(rest.arms)}
        self.rows = {}
        for row in csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))):
            cells = tuple(self._cells(row, arm) for arm in rest.arms)
            key = (int(row["time_left"]), cells, row.get("phase", ""))
            assert key not in self.rows
            self.rows[key] = row
        untouched = tuple(map(_untouched, self.instance.each_arm))
        self.start = Situation(self.instance.budget, untouched, rest.started, "")

    def row(self, now):
        """The row for a situation. There is none once it is too late to earn anything."""
        for exhausted_is_over in (False, True):
            cells = tuple(self._shown(k, at, exhausted_is_over) for k, at in enumerate(now.arms))
            for phase in (now.phase, ""):
                if row := self.rows.get((now.left, cells, phase)):
                    return row
        assert not any(left <= now.left for left, _, _ in self.rows), f"no row for {now}"
        return None

    def outcomes(self, now, row):
        """The ways in which the row's play can turn out. Stopping and picking have none."""
        if row is None or row["play"] == "stop" or self.is_pick(row):
            return []
        k = self.position[row["arm"]]
        others = list(now.arms)
        if not self.instance.preemption and now.last_played not in (None, k):
            others[now.last_played] = None
        found = []
        for words, p, steps, rewards, at in self._play(k, now.arms[k], row):
            paid = sum(r for step, r in rewards.items() if step <= now.left)
            arms = (*others[:k], at, *others[k + 1 :])
            then = Situation(now.left - steps, arms, k, row.get("next_phase", ""))
            said = words if steps <= now.left else "out of time"
            found.append(Outcome(said, p, steps, 0 if self.instance.picks_best else paid, then))
        return found

    def is_pick(self, row):
        name = self.rest.arms[self.position[row["arm"]]].name if row["arm"] else None
        return self.instance.picks_best and row["play"] == f"pick {name}"

    def run(self):
        """The expected reward, and by arm and time the probability that the arm is played."""
        value, busy, budget = Fraction(), defaultdict(Fraction), self.instance.budget
        waiting = {budget: {self.start: Fraction(1)}}
        for left in range(budget, -1, -1):
            for now, p in waiting.get(left, {}).items():
                row, first = self.row(now), budget - left + 1
                if row and self.is_pick(row):
                    k = self.position[row["arm"]]
                    value += p * _worth(self.instance.each_arm[k], now.arms[k])
                    for t in range(first, first + budget + 1):
                        busy[k, t] += p
                for _, q, steps, reward, then in self.outcomes(now, row):
                    value += p * q * reward
                    for t in range(first, min(first + steps, self.instance.horizon + 1)):
                        busy[self.position[row["arm"]], t] += p * q
                    later = waiting.setdefault(then.left, defaultdict(Fraction))
                    later[then] += p * q
        return value, dict(busy)

    def _cells(self, row, remaining):
        headings = {Job: ["time run"], BetaBernoulli: ["successes", "failures"], Mdp: ["node"]}
        return tuple(row[f"{what} of {remaining.name}"] for what in headings[type(remaining.arm)])

    def _shown(self, k, at, exhausted_is_over):
        arm, picks = self.instance.each_arm[k], self.instance.picks_best
        if isinstance(arm, BetaBernoulli):
            exhausted = at and (sum(at) + 1) * arm.time > self.instance.budget and sum(at)
            over = at is None or (exhausted and exhausted_is_over)
            return ("over", "over") if over else tuple(map(str, at))
        if at is None or (isinstance(arm, Mdp) and not (arm.nodes[at] or picks or at == arm.root)):
            return ("over",)
        return (f"on {at}" if isinstance(arm, Mdp) else str(at + (self.rest.arms[k].ran or 0)),)

    def _play(self, k, at, row):
        """Each outcome's words, probability, steps, rewards by step, and where the arm then is."""
        arm, (_, _, name, ran) = self.instance.each_arm[k], self.rest.arms[k]
        if isinstance(arm, Job):
            yield from _run(arm, at, ran or 0)
        elif isinstance(arm, BetaBernoulli):
            counts = row.get(f"counting pulls of {name}") != "no"
            (wins, losses), mean = at, _worth(arm, at)
            yield "success", mean, arm.time, {arm.time: 1}, (wins + counts, losses)
            yield "failure", 1 - mean, arm.time, {}, (wins, losses + counts)
        else:
            action = row["play"].removesuffix(f" on {name}")
            ways = [way for way in arm.nodes[at][action] if way.prob]
            for way in ways:
                timed = len({other.time for other in ways if other.to == way.to}) > 1
                words = f"{action} -> {way.to}" + f" in {way.time}" * timed
                yield words, way.prob, way.time, way.rewards_by_step, way.to


def _run(job, so_far, earlier):
    """A job runs to its end, or up to its next possible size if it can be cancelled."""
    possible = [o for o in job.outcomes if o.prob and o.size > so_far]
    stop = (min if job.cancel else max)(o.size for o in possible)
    for o in possible:
        p, end = o.prob / sum(each.prob for each in possible), min(o.size, stop)
        if o.size <= stop:
            yield f"done after {end + earlier}", p, end - so_far, {end - so_far: o.reward}, None
        else:
            yield f"not done after {end + earlier}", p, end - so_far, {}, end


def _untouched(arm):
    return arm.root if isinstance(arm, Mdp) else 0 if isinstance(arm, Job) else (0, 0)


def _worth(arm, at):
    if isinstance(arm, Mdp):
        return arm.values.get(at, 0)
    return (arm.alpha + at[0]) / (arm.alpha + arm.beta + sum(at))
