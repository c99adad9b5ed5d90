"""A linear program in the LP and MPS formats, with exact coefficients such as ``1/3``.

Variables are written as ``v0``, ``v1``, ... and rows as ``r0``, ``r1``, ..., so no name that a
user chose can be taken for syntax. Comments say what each stands for.
"""

from collections.abc import Collection, Hashable, Iterator, Mapping
from fractions import Fraction

from checks import Node
from checks.exp_lp import shown
from checks.linear import Program, Vector
from checks.numerals import exact_text
from refimpl.lp.general import columns_of

_WIDTH = 200


def variable_names(program: Program) -> dict[Hashable, str]:
    """The short name of each variable."""
    return {name: f"v{k}" for k, name in enumerate(columns_of(program))}


def lp_text(program: Program, *, free: Collection[Hashable] = (), legend: bool = True) -> str:
    """The LP format. Variables are nonnegative unless they are ``free``."""
    names = variable_names(program)
    lines = [f"\\ {line}" for line in legend_lines(program, names)] if legend else []
    lines += ["Maximize", *_wrapped("obj:", program.objective, names, ""), "Subject To"]
    for k, (_, terms, relation, limit) in enumerate(program.rows):
        lines += _wrapped(
            f"r{k}:", terms, names, f"{relation.replace('==', '=')} {exact_text(limit)}"
        )
    if free:
        lines += ["Bounds", *(f" {names[name]} free" for name in free if name in names)]
    return "\n".join([*lines, "End", ""])


def mps_text(program: Program) -> str:
    """Free MPS, with an OBJSENSE section."""
    names = variable_names(program)
    lines = [f"* {line}" for line in legend_lines(program, names)]
    lines += ["NAME refimpl", "OBJSENSE", "    MAX", "ROWS", " N  obj"]
    lines += [f" {sense_letter(row.relation)}  r{k}" for k, row in enumerate(program.rows)]
    lines.append("COLUMNS")
    for name, column in columns_of(program).items():
        entries = [("obj", program.objective[name])] if name in program.objective else []
        entries += [(f"r{k}", factor) for k, factor in column.items()]
        lines += [_mps_entry(names[name], row, factor) for row, factor in entries]
    lines.append("RHS")
    lines += [
        _mps_entry("rhs", f"r{k}", row.limit) for k, row in enumerate(program.rows) if row.limit
    ]
    return "\n".join([*lines, "ENDATA", ""])


def sense_letter(relation: str) -> str:
    """A relation as MPS and VIPR spell it."""
    return {"<=": "L", ">=": "G", "==": "E"}[relation]


def legend_lines(program: Program, names: Mapping[Hashable, str]) -> Iterator[str]:
    """One short line of ASCII for each variable and each row."""
    rows = ((row.name, f"r{k}") for k, row in enumerate(program.rows))
    for name, short_name in [*names.items(), *rows]:
        parts = name if isinstance(name, tuple) else (name,)
        words = (
            shown(p) if isinstance(p, tuple) and not isinstance(p, Node) else str(p) for p in parts
        )
        yield f"{short_name} is {' '.join(words)!a}"[:_WIDTH]


def _mps_entry(column: str, row: str, number: Fraction) -> str:
    return f"    {column:<8}  {row:<8}  {exact_text(number)}"


def _wrapped(label: str, terms: Vector, names: Mapping[Hashable, str], end: str) -> list[str]:
    words = [
        f"{'-' if a < 0 else '+'} {exact_text(abs(a))} {names[name]}" for name, a in terms.items()
    ]
    lines = [f" {label}"]
    for word in [*(words or ["0 v0"]), *([end] if end else [])]:
        if len(lines[-1]) + len(word) > _WIDTH:
            lines.append("  ")
        lines[-1] += f" {word}"
    return lines
