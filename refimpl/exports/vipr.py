"""A VIPR 1.0 certificate of an LP's optimum, for the checker ``viprchk``."""

from collections.abc import Iterable
from fractions import Fraction

from checks.comparison import paired, totals
from checks.lps.linear import Program, Vector, dot
from checks.numerals import exact_text
from refimpl.lp.general import solve_program
from refimpl.lp.text import sense_letter, variable_names


def vipr_text(program: Program) -> str:
    """Solve the program, and write its optimal point and the multipliers that bound it.

    The rows x ≥ 0 come first. Their multipliers take off what the duals cover beyond the objective.
    """
    answer, names = solve_program(program), variable_names(program)
    index = {name: k for k, name in enumerate(names)}

    def vector(terms: Vector) -> str:
        return _sparse((index[name], number) for name, number in terms.items())

    weighted = list(zip(answer.duals, program.rows, strict=True))
    covered = totals((name, y * a) for y, row in weighted if y for name, a in row.terms.items())
    multipliers = [
        (index[name], gain - cover) for name, cover, gain in paired(covered, program.objective)
    ]
    multipliers += [(len(names) + i, y) for i, y in enumerate(answer.duals)]
    value = exact_text(dot(program.objective, answer.point))
    derivation = f"bound L {value} OBJ {{ lin {_sparse(multipliers)} }} -1"
    lines = [
        "VER 1.0",
        f"VAR {len(names)}",
        *names.values(),
        "INT 0",
        f"OBJ max {vector(program.objective)}",
        f"CON {len(names) + len(program.rows)} {len(names)}",
        *(f"b{k} G 0 1 {k} 1" for k in range(len(names))),
        *(
            f"r{i} {sense_letter(row.relation)} {exact_text(row.limit)} {vector(row.terms)}"
            for i, row in enumerate(program.rows)
        ),
        # An objective of zero needs no derivation, and viprchk aborts on one.
        f"RTP range {value} {value if program.objective else 'inf'}",
        f"SOL 1\nbest {vector(answer.point)}",
        f"DER 1\n{derivation}" if program.objective else "DER 0",
    ]
    return "\n".join(lines) + "\n"


def _sparse(entries: Iterable[tuple[int, Fraction]]) -> str:
    listed = [f"{k} {exact_text(number)}" for k, number in sorted(entries) if number]
    return " ".join([str(len(listed)), *listed])
