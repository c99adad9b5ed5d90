"""A candidate's failure, and the file that replays it."""

import json
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

from checks.certificates import strict_json
from checks.certificates.fields import Field
from refimpl.errors import InputError, at
from refimpl.formats.decoding import decode
from refimpl.formats.document import from_document, to_document
from refimpl.formats.files import FilePath, read_bytes, write_text
from refimpl.model.instance import Instance
from refimpl.model.validation import keyed, one_of
from refimpl.numbers import exact_text
from refimpl.oracle.policy_runs import RUNS, Drawing, drawing_of
from refimpl.oracle.tasks import ON_THE_GRAPH, TASKS
from refimpl.paper.jobs_and_bandits import PICKS, Pick

__all__ = ["Counterexample"]


@dataclass(frozen=True)
class Counterexample:
    """``verdict`` is wrong, crashed, hung, slow, flooded or nonsense. ``origin`` names a case."""

    task: str
    instance: Instance
    verdict: str
    reason: str
    expected: Any
    received: Any
    request: dict[str, Any]
    origin: str
    stderr: str = ""
    pick: Pick = "action"

    def to_json(self) -> dict[str, Any]:
        """The failure as JSON. Numbers that were received are shown as strings, digit for digit."""
        return {**vars(self), "instance": to_document(self.instance)}

    def save(self, path: FilePath, command: Sequence[str], tolerance: Fraction = Fraction()) -> str:
        """Write the failure, and return the command that replays it."""
        loose = ["--tolerance", exact_text(tolerance)] if tolerance else []
        replay = shlex.join(["refimpl", "conform", "--replay", str(path), *loose, "--", *command])
        document = {
            "format": "refimpl-counterexample",
            "version": 1,
            "replay": replay,
            **self.to_json(),
        }
        write_text(path, json.dumps(document, indent=2) + "\n")
        return replay


def saved_case(path: FilePath) -> tuple[str, Instance, Pick, Drawing, Field]:
    """The task, the instance, the form of the pick, the runs and the request of a saved failure.

    Where no form is saved, a graph in the request has chains, and a bound is that of §2.4.
    """
    with at(source=str(path)):
        fields = keyed(strict_json.loads(decode(read_bytes(path))))
        if "task" not in fields or "instance" not in fields:
            raise InputError("this is not a saved counterexample: it needs a task and an instance")
        task = one_of(fields["task"], TASKS, "task", "task")
        unsaid = "chain" if task in ON_THE_GRAPH else "action"
        pick = cast(Pick, one_of(fields.get("pick", unsaid), PICKS, "form of the pick", "pick"))
        with at("request"):
            request = keyed(fields.get("request", {"runs": RUNS}))
            drawing = drawing_of(request.get("runs", RUNS), request.get("epsilon"))
        with at("instance"):
            instance = from_document(fields["instance"])
    return task, instance, pick, drawing, Field(request, f"{path}: request")
