"""What a workbook says of its cells beside their values: formulas, merges and hidden rows.

openpyxl's quick mode leaves these out, and its full mode spells out every cell of a merged range.
"""

import posixpath
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries


@dataclass
class Marks:
    """Rows and columns count from 1. ``merges`` leads from a range's first cell to its last row.

    ``uncalculated`` has, by row, the columns of formulas with no result. Programs that write
    formulas ask that the workbook be ``recalculated``, and store nothing or a 0 meanwhile.
    """

    recalculated: bool
    may_be_stale: bool = False
    uncalculated: dict[int, list[int]] = field(default_factory=dict)
    merges: dict[tuple[int, int], int] = field(default_factory=dict)
    hidden: set[int] = field(default_factory=set)


def read_marks(archive: zipfile.ZipFile, title: str) -> Marks:
    """The marks of the sheet with this title."""
    book = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
    root = ElementTree.fromstring(archive.read(book))
    marks = Marks(any(_is_on(each.get("fullCalcOnLoad")) for each in root.iterfind("{*}calcPr")))
    sheet = next(each for each in root.iterfind("{*}sheets/{*}sheet") if each.get("name") == title)
    link = next(value for name, value in sheet.items() if name.endswith("}id"))
    number = 0
    with archive.open(_links(archive, book)[link][1]) as xml:
        for _, element in ElementTree.iterparse(xml):
            if element.tag.endswith("}row"):
                number = int(float(element.get("r", number + 1)))
                _mark_row(marks, element, number)
                element.clear()
            elif element.tag.endswith("}mergeCell"):
                left, top, _, bottom = range_boundaries(element.attrib["ref"])
                if left and top and bottom:
                    marks.merges[top, left] = bottom
    return marks


def _mark_row(marks: Marks, row: ElementTree.Element, number: int) -> None:
    if _is_on(row.get("hidden")):
        marks.hidden.add(number)
    column = 0
    for cell in row:
        column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
        if cell.find("{*}f") is not None:
            stored = cell.findtext("{*}v")
            is_text = cell.get("t") == "str" and stored is not None
            if not (stored or is_text) or (marks.recalculated and stored == "0"):
                marks.uncalculated.setdefault(number, []).append(column)
            else:
                marks.may_be_stale |= marks.recalculated


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that ``part`` refers to."""
    folder, name = posixpath.split(part)
    listing = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in listing
    }


def _is_on(flag: str | None) -> bool:
    return flag in ("1", "true")
