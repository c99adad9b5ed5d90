"""The instance and the point on which a comparison was made, in a form that can be saved."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from checks import PolyPoint
from refimpl.audits.solver import lp_optimum
from refimpl.formats.document import to_document
from refimpl.formats.files import FilePath, made_folder, write_json
from refimpl.formats.points import point_document
from refimpl.model.instance import Instance
from refimpl.paper.jobs_and_bandits import Pick

__all__ = ["Case"]


@dataclass(frozen=True)
class Case:
    """``trace`` takes all three. For a case about a policy, the point is its marginals."""

    instance: Instance
    point: PolyPoint
    pick: Pick = "action"

    def documents(self, name: str) -> dict[str, dict[str, Any]]:
        """The two files, by their names."""
        return {
            f"{name}.json": to_document(self.instance),
            f"{name}.point.json": point_document(self.point),
        }

    def save(self, folder: FilePath, name: str) -> list[Path]:
        """Write them into a folder, and return their paths."""
        files = {made_folder(folder) / file: data for file, data in self.documents(name).items()}
        for path, document in files.items():
            write_json(path, document)
        return list(files)

    def command(self, name: str, options: str) -> str:
        """The command that traces those files."""
        pick = "--pick chain" * (self.pick == "chain" and self.instance.picks_best)
        words = (f"refimpl trace {name}.json --point {name}.point.json", options, pick)
        return " ".join(filter(None, words))


def at_the_optimum(instance: Instance) -> Case:
    """An instance with the LP's optimal point."""
    return Case(instance, lp_optimum(instance).point)
