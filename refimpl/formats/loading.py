"""Read an instance from a file in any of the formats, and write one as JSON."""

import json
import os
import re
from typing import Any, Literal, TypeAlias, get_args

from checks import MalformedError, strict_json
from refimpl.errors import InputError, at
from refimpl.files import FilePath, read_bytes, write_text
from refimpl.formats.cells import MARKS
from refimpl.formats.decoding import decode
from refimpl.formats.delimited import delimited_rows
from refimpl.formats.document import from_document, to_document
from refimpl.formats.job_table import read_jobs
from refimpl.formats.knapsack import read_knapsack
from refimpl.model.arms import Job
from refimpl.model.instance import Instance
from refimpl.model.validation import one_of
from refimpl.numbers import Number, described

__all__ = ["load", "loads", "save"]

Format: TypeAlias = Literal["json", "csv", "tsv", "xlsx", "knapsack"]
FORMATS = get_args(Format)

_JSON_HABITS = {
    r"^[ \t]*+(//|/\*|#)": "comments",
    r"^```": "Markdown fence around it",
    r",\s*+[\]}]": "comma before a closing bracket",
}


def load(path: FilePath, **options: Any) -> Instance:
    """Read a file, or standard input for ``"-"``. The options are those of ``loads``."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {described(path)}")
    with at(source="standard input" if path == "-" else os.fspath(path)):
        data = read_bytes(path)
        if os.fspath(path).lower().endswith(".json") and not options.get("format"):
            options["format"] = "json"
        return loads(data, **options)


def loads(
    data: str | bytes,
    *,
    format: Format | None = None,  # noqa: A002 (as the command's --format)
    budget: Number | None = None,
    preemption: bool | None = None,
    cancel: bool | None = None,
    normalize: bool = False,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
) -> Instance:
    """Read an instance. Without ``format``, the contents tell.

    A job table needs ``budget``. Given for another format, ``budget``, ``preemption`` and
    ``cancel`` (for every job) replace what the file says. ``normalize`` rescales probabilities that
    miss 1. ``encoding``, ``decimal`` and ``sheet`` settle what a file leaves open.
    """
    if not isinstance(data, str | bytes):
        raise InputError(f"expected text or bytes, not {described(data)}")
    kind = format and one_of(format, FORMATS, "format", "format")
    mark = decimal and MARKS[one_of(decimal, MARKS, "decimal mark", "decimal")]
    raw = data if isinstance(data, bytes) else data.encode("utf-8", "replace")
    with at():
        if kind == "xlsx" or (not kind and raw.startswith(b"PK\x03\x04")):
            from refimpl.formats.workbook import workbook_rows

            rows, delimiter = workbook_rows(raw, sheet), ""
        else:
            text = decode(raw, encoding if isinstance(data, bytes) else None)
            kind = kind or _sniffed(text)
            if kind == "json":
                instance = from_document(_parsed(text), normalize=normalize)
                return _overridden(instance, budget, preemption, cancel)
            if kind == "knapsack":
                return _overridden(read_knapsack(text), budget, preemption, cancel)
            rows, delimiter = delimited_rows(text)
        usual = None if delimiter == ";" else "."
        jobs = read_jobs(rows, cancel=bool(cancel), normalize=normalize, decimal=mark, usual=usual)
    if budget is None:
        raise InputError("a job table has no budget of its own; give one with --budget")
    return Instance(budget, bool(preemption), jobs)


def save(instance: Instance, path: FilePath) -> None:
    """Write an instance as JSON, all or nothing."""
    write_text(path, json.dumps(to_document(instance), indent=2) + "\n")


def _parsed(text: str) -> object:
    try:
        return strict_json.loads(text)
    except MalformedError as error:
        hints = [hint for sign, hint in _JSON_HABITS.items() if re.search(sign, text, re.MULTILINE)]
        known = hints and "not valid JSON" in str(error)
        raise InputError(f"{error} (JSON allows no {hints[0]})" if known else str(error)) from None


def _sniffed(text: str) -> str:
    if re.match(r'\s*(\{|\[\s*[\[{"\]])', text):
        return "json"
    return "knapsack" if re.match(r"\s*\d+[ \t]+[\d.]+[ \t]*[\r\n]", text) else "csv"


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
    )
