"""A *rounding* turns a feasible point of the LP into a policy, as the paper's algorithms do."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from checks import Layered, PolyPoint
from refimpl.errors import InputError
from refimpl.formats.document import to_document
from refimpl.formats.points import point_document
from refimpl.model.instance import Instance
from refimpl.numbers import described
from refimpl.paper.policy import Policy
from refimpl.running.users_code import name_of, users_code

Rounding: TypeAlias = Callable[[Layered, PolyPoint], Policy[Any]]


def require_rounding(rounding: object, place: str) -> Rounding:
    """Refuse what cannot be called, such as a policy that has already been built."""
    if not callable(rounding):
        raise InputError(
            f"{place}: must be a function from a layered instance and a point to a policy, "
            f"such as the class SlackPolicy, not {described(rounding)}"
        )
    return rounding


@contextmanager
def rounded(
    rounding: Rounding | Policy[Any], instance: Instance, layered: Layered, point: PolyPoint
) -> Iterator[Policy[Any]]:
    """A user's policy, or that of their rounding. An error in the block is theirs, on this case."""
    with users_code(name_of(rounding), lambda: case_text(instance, point)):
        policy = rounding if isinstance(rounding, Policy) else rounding(layered, point)
        if not isinstance(policy, Policy):
            raise InputError(f"it must return a Policy, not {described(policy)}")
        if getattr(policy, "layered", None) != layered:
            raise InputError(
                "the policy must play this instance; "
                "a subclass of Policy calls super().__init__(layered)"
            )
        yield policy


def case_text(instance: Instance, point: PolyPoint) -> str:
    """Two lines of JSON, each of which can be saved as a file that the commands read."""
    documents = {"instance": to_document(instance), "point": point_document(point)}
    return "".join(f"\nthe {name} {json.dumps(document)}" for name, document in documents.items())
