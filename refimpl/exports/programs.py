"""LP and MPS files, with their numbers in a form that the solver at the other end can read."""

from collections.abc import Iterator
from fractions import Fraction

from checks.lps.linear import Program
from checks.numerals import brief, exact_text
from refimpl.errors import LimitError
from refimpl.exports.decimals import decimal, in_decimals
from refimpl.lp.duality import dual
from refimpl.lp.text import lp_text, mps_text
from refimpl.numbers import decimal_text
from refimpl.text.messages import note, option

FLOAT_DIGITS = 15
SAFE_SIZES = Fraction(1, 10**6), Fraction(10**9)
"""Floating-point solvers take much smaller numbers for zero, and much larger ones for infinity."""

_LABELS = {
    "decimals": "Exact: every number is a finite decimal, and none is rounded.",
    "fractions": "For exact solvers only: floating-point solvers misread fractions such as 3/2.",
    "rounded": "ROUNDED: each number is the nearest float, so the optimum is not exact.",
}
_DUAL = "This is the dual LP. Minimise it: its least value is the greatest value of the primal."


def program_text(program: Program, to: str, numbers: str) -> str:
    """An LP or MPS file.

    Some solvers refuse an MPS file that asks for a maximum, and others minimise it in silence. So
    an MPS file for floating-point solvers holds the dual, whose minimum is the same number.
    """
    if numbers == "fractions":
        return (lp_text if to == "lp" else mps_text)(program, remarks=[_LABELS[numbers]])
    if numbers == "decimals":
        program = in_decimals(program)
    write = decimal if numbers == "decimals" else _rounded
    cautions = list(_cautions(program, exact=numbers == "decimals"))
    remarks = [_LABELS[numbers], *(f"CAUTION: {caution}." for caution in cautions)]
    if to == "lp":
        text = lp_text(program, write=write, remarks=remarks)
    else:
        turned = dual(program)
        text = mps_text(
            turned.program, free=turned.free, negated=True, write=write, remarks=[*remarks, _DUAL]
        )
    for caution in cautions:
        note(caution)
    return text


def _cautions(program: Program, exact: bool) -> Iterator[str]:
    rows = [program.objective, *(row.terms for row in program.rows)]
    sizes = {abs(a) for terms in rows for a in terms.values() if a}
    longest = max(map(decimal, sorted(sizes)), key=_digits, default="") if exact else ""
    if _digits(longest) > FLOAT_DIGITS:
        yield (
            f"floats cannot hold {brief(longest)}, so only an exact solver is sure to read this "
            f"file right; {option('numbers', 'rounded')} writes one for the others"
        )
    if odd := [size for size in sizes if not SAFE_SIZES[0] <= size <= SAFE_SIZES[1]]:
        yield (
            f"a number of the size {decimal_text(max(odd), 3)} can lead a floating-point solver "
            "to a wrong optimum; use an exact solver"
        )


def _digits(text: str) -> int:
    return len(text.replace(".", "").strip("0"))


def _rounded(number: Fraction) -> str:
    try:
        return repr(float(number)).removesuffix(".0")
    except OverflowError:
        raise LimitError(
            f"no float is near {brief(exact_text(number))}; "
            f"use {option('numbers', 'fractions')} and an exact solver"
        ) from None
