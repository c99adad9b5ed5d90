"""Arms as Graphviz graphs, with bridges and expected rewards but before layering."""

from collections.abc import Iterator

from refimpl.errors import InputError
from refimpl.model.instance import Instance
from refimpl.model.validation import one_of
from refimpl.numbers import exact_text, whole
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.reductions import UnitArm, unit_arms
from refimpl.text.display import dot_label


def dot_text(instance: Instance, arm: int | str | None, pick: Pick) -> str:
    """The root has a heavy outline, a bridge a dashed one, and a finished node a double one."""
    chosen = None if arm is None else _number(instance, arm)
    lines = ["digraph arms {", "  rankdir=LR;", "  node [shape=box, style=rounded];"]
    for unit in unit_arms(instance, pick):
        if chosen is None or chosen in unit.members:
            number = unit.members[0] if chosen is None else chosen
            lines += [
                f"  subgraph cluster_{number} {{",
                f"    label={dot_label(instance.label(number))};",
            ]
            lines += [*(f"    {line}" for line in _statements(unit, number)), "  }"]
    return "\n".join([*lines, "}", ""])


def _statements(arm: UnitArm, number: int) -> Iterator[str]:
    order = [arm.root]
    ids = {arm.root: f"n{number}_0"}
    for place in order:
        steps = arm.steps[place]
        rewards = [
            f"{a} pays {exact_text(step.reward)}" for a, step in steps.items() if step.reward
        ]
        looks = {
            ", penwidth=2.5": place == arm.root,
            ', style="rounded,dashed"': place in arm.bridges,
            ", peripheries=2": not steps,
        }
        label = dot_label(*filter(None, place), *rewards)
        yield f"{ids[place]} [label={label}{''.join(look for look, has in looks.items() if has)}];"
        for action, step in steps.items():
            for to, p in step.to.items():
                if to not in ids:
                    ids[to] = f"n{number}_{len(order)}"
                    order.append(to)
                words = [action] * (len(steps) > 1) + [exact_text(p)] * (p != 1)
                yield f"{ids[place]} -> {ids[to]} [label={dot_label(' '.join(words))}];"


def _number(instance: Instance, arm: int | str) -> int:
    names = [each.name for each in instance.each_arm]
    if isinstance(arm, str) and (
        arm in names or not (arm.isascii() and arm.isdigit() and len(arm) < 9)
    ):
        return names.index(one_of(arm, list(filter(None, names)), "arm", "arm"))
    if (number := whole(arm, "arm", least=0)) >= len(names):
        raise InputError(f"arm: there is no arm {arm}; they are numbered 0 to {len(names) - 1}")
    return number
