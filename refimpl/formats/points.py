"""A point of PolyLP as a file. It lists the x, from which the s follow."""

from fractions import Fraction
from typing import Any

from checks import Layered, Node, PolyPoint
from checks.certificates import strict_json
from checks.certificates.fields import Field
from checks.lps import poly_lp
from checks.model import Status
from checks.numerals import brief
from refimpl.errors import at
from refimpl.formats.decoding import decode
from refimpl.formats.files import FilePath, read_bytes, write_json
from refimpl.model.validation import of_type
from refimpl.model.variables import read_values
from refimpl.numbers import exact_text

__all__ = ["load_point", "save_point"]

FORMAT = "refimpl-point"


def point_document(point: PolyPoint) -> dict[str, Any]:
    """The x that are not zero, in order of time."""
    x = [
        {"node": u._asdict(), "action": a, "time": t, "value": exact_text(chance)}
        for (u, a, t), chance in sorted(point.x.items(), key=lambda item: (item[0][2], item[0]))
        if chance
    ]
    return {"format": FORMAT, "version": 1, "x": x}


def save_point(point: PolyPoint, path: FilePath) -> None:
    """Write a point in the format that ``load_point`` reads. A failure leaves the file as it was.

    Parameters
    ----------
    point : PolyPoint
        The point, which need not be feasible. Only its x are written, since its s follow from them.
    path : str or os.PathLike
        The file to write, or ``"-"`` for standard output.

    Raises
    ------
    InputError
        If ``point`` is not a point, or the file cannot be written.
    """
    x = read_values(of_type(point, PolyPoint, "point").x, "point.x", with_s=False)
    write_json(path, point_document(PolyPoint(x, {})))


def load_point(path: FilePath, layered: Layered) -> PolyPoint:
    """Read a point for a layered instance. It need not be feasible."""
    with at(source=str(path)):
        document = Field(strict_json.loads(decode(read_bytes(path))), "point")
        keys = document.record("format", "version", "x")
        if keys["format"].value != FORMAT or keys["version"].number() != 1:
            raise document.error(f"only version 1 of the format {FORMAT!r} is known")
        x: dict[Status, Fraction] = {}
        for item in keys["x"].items():
            entry = item.record("node", "action", "time", "value")
            if (status := _status(entry, layered)) in x:
                raise item.error("repeats an earlier entry")
            x[status] = entry["value"].number()
    return poly_lp.completed(layered, {status: chance for status, chance in x.items() if chance})


def _status(entry: dict[str, Field], layered: Layered) -> Status:
    node = entry["node"].record("arm", "depth", "name", "via")
    u = Node(node["arm"].whole(0), node["depth"].whole(0), node["name"].text(), node["via"].text())
    if u not in layered.moves:
        raise entry["node"].error(f"the instance has no such node, {brief(str(u))}")
    if not layered.offers(u, a := entry["action"].text()):
        raise entry["action"].error("the node has no such action")
    if (t := entry["time"].whole(1)) > layered.budget:
        raise entry["time"].error(f"is past the budget of {layered.budget:,}")
    return u, a, t
