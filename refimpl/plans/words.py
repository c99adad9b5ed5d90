"""Arms, plays and outcomes in words. A history is written in the words that a tree prints."""

from collections import Counter
from collections.abc import Sequence

from checks.processes import Arc
from refimpl.model.arms import Arm, BetaBernoulli, Job
from refimpl.model.instance import Instance


def arm_names(instance: Instance) -> list[str]:
    """Each arm's name, or its number. Arms that share a name are told apart by a count."""
    given = [arm.name or f"arm {k}" for k, arm in enumerate(instance.each_arm)]
    total, seen, names = Counter(given), Counter[str](), []
    for name in given:
        seen[name] += 1
        names.append(f"{name} #{seen[name]}" if total[name] > 1 else name)
    return names


def steps(count: int) -> str:
    """A number of time steps."""
    return f"{count:,} step{'s' * (count != 1)}"


def play_words(arm: Arm, name: str, action: str, out: Sequence[Arc], ran: int) -> str:
    """A play. A job has already run for ``ran`` steps."""
    if not isinstance(arm, Job):
        return f"pull {name}" if isinstance(arm, BetaBernoulli) else f"{action} on {name}"
    length = f" for {steps(out[0].time)}" if arm.cancel else ""
    return f"{'go on with' if ran else 'run'} {name}{length}"


def outcome_words(arm: Arm, action: str, arc: Arc, out: Sequence[Arc], ran: int) -> str:
    """How a play turned out, where ``out`` has all the ways in which it could."""
    if isinstance(arm, Job):
        return f"{'done' if arc.to.name == 'done' else 'not done'} after {ran + arc.time}"
    if isinstance(arm, BetaBernoulli):
        return "success" if arc.rewards else "failure"
    times = {other.time for other in out if other.prob and other.to == arc.to}
    return f"{action} -> {arc.to.name}" + f" in {arc.time}" * (len(times) > 1)
