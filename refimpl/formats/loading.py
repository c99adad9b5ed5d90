"""Read an instance from a file in any of the formats, and write one as JSON."""

import os
import re
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Literal, TypeAlias, TypedDict, Unpack, get_args

from checks import MalformedError
from checks.certificates import strict_json
from checks.certificates.fields import Field
from checks.certificates.written import read_written
from refimpl.errors import CheckFailedError, InputError, at
from refimpl.formats.decoding import decode
from refimpl.formats.document import from_document, to_document
from refimpl.formats.durations import timedelta_text
from refimpl.formats.files import FilePath, read_bytes, unpacked, write_json
from refimpl.formats.knapsack import is_knapsack, read_knapsack
from refimpl.model.arms import Job
from refimpl.model.frames import Frame
from refimpl.model.instance import Instance
from refimpl.model.validation import listed, one_of, switch, text
from refimpl.numbers import Number, described, exact, exact_text
from refimpl.text.messages import note, option

__all__ = ["load", "loads", "save"]

Format: TypeAlias = Literal["json", "csv", "tsv", "xlsx", "knapsack"]
FORMATS = get_args(Format)
MARKS = {"point": ".", "comma": ","}

_HOLDERS = ("refimpl-counterexample", "refimpl-certificate")

_JSON_HABITS = {
    r"^[ \t]*+(//|/\*|#)": "comments",
    r"^```": "Markdown fence around it",
    r",\s*+[\]}]": "comma before a closing bracket",
}


class Options(TypedDict, total=False):
    """The options of ``loads``."""

    format: Format | None
    budget: Number | timedelta | None
    preemption: bool | None
    cancel: bool | None
    normalize: bool
    encoding: str | None
    decimal: Literal["point", "comma"] | None
    sheet: str | None
    select: str | int | None
    observations: bool
    ignore: str | Iterable[str] | None


def load(path: FilePath | Frame, **options: Unpack[Options]) -> Instance:
    """Read a file, standard input for ``"-"``, or a DataFrame. The options are as in ``loads``."""
    if isinstance(path, Frame):
        return loads(path, **options)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {described(path)}")
    with at(source="standard input" if path == "-" else os.fspath(path)):
        data = read_bytes(path)
        if os.fspath(path).lower().endswith((".json", ".json.gz")) and not options.get("format"):
            options["format"] = "json"
        return loads(data, **options)


def loads(
    data: str | bytes | Frame,
    *,
    format: Format | None = None,  # noqa: A002 (as the command's --format)
    budget: Number | timedelta | None = None,
    preemption: bool | None = None,
    cancel: bool | None = None,
    normalize: bool = False,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
    select: str | int | None = None,
    observations: bool = False,
    ignore: str | Iterable[str] | None = None,
) -> Instance:
    """Read an instance. Without ``format``, the contents tell.

    A job table, which may be a DataFrame, needs ``budget`` unless it has a column of the capacity.
    If its sizes are times, that may be a duration such as ``"1h 30m"`` or a ``timedelta``.

    ``budget``, ``preemption`` and ``cancel`` (for every job) replace what a file says.
    ``normalize`` rescales probabilities that miss 1. ``encoding``, ``decimal``, ``sheet`` and
    ``select`` (one of several knapsack instances) settle what a file leaves open.

    With ``observations``, each row of a table is a past run of its job. ``ignore`` names columns
    that are not to be read.
    """
    kind = format and one_of(format, FORMATS, "format", "format")
    mark = decimal and MARKS[one_of(decimal, MARKS, "decimal mark", "decimal")]
    encoding = None if encoding is None else text(encoding, "encoding")
    normalize, observations = switch(normalize, "normalize"), switch(observations, "observations")
    kind, content = _recognised(data, kind, encoding)
    for name, value, needed in (("sheet", sheet, "xlsx"), ("select", select, "knapsack")):
        if value is not None and kind != needed:
            note(f"{option(name)} is for the format {needed}, and is ignored")
    if kind in ("json", "knapsack") and (observations or ignore):
        raise InputError(f"{option('ignore' if ignore else 'observations')} is for job tables")
    with at():
        if kind not in ("json", "knapsack"):
            titles = [ignore] if isinstance(ignore, str) else ignore or ()
            titles = [text(title, "ignore") for title in listed(titles, "ignore", empty=True)]
            instance = _table(kind, content, sheet, budget, normalize, mark, observations, titles)
            return _overridden(instance, None, preemption, cancel)
        budget = _plain_budget(budget)
        if kind == "json":
            document = _parsed(content)
            instance = _overridden(_from_json(document, normalize), budget, preemption, cancel)
            _require_second_reading(instance, document, budget, preemption, cancel)
            return instance
        return _overridden(read_knapsack(content, budget, select), None, preemption, cancel)


def save(instance: Instance, path: FilePath) -> None:
    """Write an instance as JSON, all or nothing."""
    write_json(path, to_document(instance))


def _plain_budget(budget: Number | timedelta | None) -> Number | None:
    """Only a table has a unit to which a duration could be converted."""
    if isinstance(budget, timedelta) or timedelta_text(budget):
        raise InputError("budget: a duration is for job tables; here it is a number of steps")
    return budget


def _from_json(document: object, normalize: bool) -> Instance:
    """An instance, or the one inside a saved counterexample or a certificate."""
    if not isinstance(document, dict) or document.get("format") not in _HOLDERS:
        return from_document(document, normalize=normalize)
    with at("instance"):
        instance = from_document(document.get("instance"), normalize=normalize)
    if instance.picks_best and document.get("pick") == "chain":
        note(
            f"it was saved with {option('pick', 'chain')}, which gives another LP than the default"
        )
    return instance


def _require_second_reading(
    instance: Instance,
    document: Any,
    budget: Number | None,
    preemption: bool | None,
    cancel: bool | None,
) -> None:
    """``checks`` reads the same document with its own code, and must find the same instance."""
    document = document["instance"] if document.get("format") in _HOLDERS else document
    document = document | ({} if budget is None else {"budget": exact_text(exact(budget))})
    document |= {} if preemption is None else {"preemption": bool(preemption)}
    if cancel is not None:
        document["arms"] = [
            arm | {"cancel": bool(cancel)} if arm["type"] == "job" else arm
            for arm in document["arms"]
        ]
    theirs = read_written(Field(document, "instance"), rescale=True)
    if theirs != read_written(Field(to_document(instance), "instance")):
        raise CheckFailedError("our reading of the file was rejected: checks reads it otherwise")


def _parsed(source: str) -> object:
    try:
        return strict_json.loads(source)
    except MalformedError as error:
        hints = [hint for sign, hint in _JSON_HABITS.items() if re.search(sign, source, re.M)]
        known = hints and "not valid JSON" in str(error)
        raise InputError(f"{error} (JSON allows no {hints[0]})" if known else str(error)) from None


def _recognised(data: object, kind: str | None, encoding: str | None) -> tuple[str, Any]:
    """The format, and the content: a DataFrame, a workbook's bytes, or text."""
    if isinstance(data, Frame):
        return "frame", data
    if not isinstance(data, str | bytes):
        raise InputError(f"expected text, bytes or a DataFrame, not {described(data)}")
    raw = unpacked(data) if isinstance(data, bytes) else data.encode("utf-8", "replace")
    if kind == "xlsx" or (not kind and raw.startswith(b"PK\x03\x04")):
        return "xlsx", raw
    read = decode(raw, encoding if isinstance(data, bytes) else None)
    if not kind and re.match(r'\s*(\{|\[\s*[\[{"\]])', read):
        return "json", read
    return kind or ("knapsack" if is_knapsack(read) else "csv"), read


def _table(kind: str, content: Any, sheet: str | None, *options: Any) -> Instance:
    """The readers of tables load only here, which keeps other commands quick to start."""
    from refimpl.formats.data_frame import data_frame_rows
    from refimpl.formats.delimited import delimited_rows
    from refimpl.formats.job_table import Reading, read_table

    reading = Reading(*options)
    if kind == "frame":
        return read_table(data_frame_rows(content), "", reading)
    if kind == "xlsx":
        from refimpl.formats.workbook import workbook_rows

        return read_table(workbook_rows(content, sheet), "", reading)
    return read_table(*delimited_rows(content), reading)


def _overridden(
    instance: Instance, budget: Number | None, preemption: bool | None, cancel: bool | None
) -> Instance:
    arms = [
        Job(arm.outcomes, cancel=cancel, name=arm.name, copies=arm.copies)
        if cancel is not None and isinstance(arm, Job)
        else arm
        for arm in instance.arms
    ]
    return Instance(
        instance.budget if budget is None else budget,
        instance.preemption if preemption is None else preemption,
        arms,
        instance.objective,
        unit=instance.unit,
    )
