"""The JSON Schemas that ship with the package."""

import json
from typing import Any, Literal

from refimpl.model.validation import one_of

__all__ = ["schema"]

SCHEMAS = ("instance", "vectors")


def schema(name: Literal["instance", "vectors"] = "instance") -> dict[str, Any]:
    """The schema of instances, or of the test vectors."""
    from importlib.resources import files

    path = files("refimpl") / "schemas" / f"{one_of(name, SCHEMAS, 'schema')}.schema.json"
    return dict(json.loads(path.read_text(encoding="utf-8")))
