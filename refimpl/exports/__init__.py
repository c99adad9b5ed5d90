"""An instance in the formats of other tools, so that they can confirm our numbers."""

from typing import Literal, TypeAlias, get_args

from refimpl.errors import InputError
from refimpl.model.instance import Instance, require_instance
from refimpl.model.validation import one_of
from refimpl.paper.jobs_and_bandits import PICKS, Pick
from refimpl.paper.reductions import reduce
from refimpl.text.messages import note, option

__all__ = ["export"]

ExportFormat: TypeAlias = Literal["lp", "mps", "vipr", "prism", "dot"]
TARGETS = get_args(ExportFormat)
NumberForm: TypeAlias = Literal["decimals", "fractions", "rounded"]
NUMBERS = get_args(NumberForm)


def export(
    instance: Instance,
    to: ExportFormat,
    *,
    lp: Literal["poly", "exp"] = "poly",
    arm: int | str | None = None,
    pick: Pick = "action",
    numbers: NumberForm = "decimals",
) -> str:
    """The text of an export.

    ``lp`` chooses PolyLP or ExpLP (primed without preemption) for ``"lp"``, ``"mps"`` and
    ``"vipr"``. ``arm`` is the number or name of the one arm for ``"dot"``, which otherwise draws
    one arm of each kind. ``pick`` is as in ``reduce``.

    ``numbers`` is for ``"lp"`` and ``"mps"``: exact ``"decimals"`` for any solver, the paper's own
    ``"fractions"`` for exact solvers, or floats that are ``"rounded"``.
    """
    one_of(to, TARGETS, "export format", "to")
    one_of(lp, ("poly", "exp"), "linear program", "lp")
    one_of(numbers, NUMBERS, "form of the numbers", "numbers")
    one_of(pick, PICKS, "form of the pick", "pick")
    if arm is not None and to != "dot":
        note(f"{option('arm')} is for dot, and is ignored")
    if numbers == "rounded" and to not in ("lp", "mps"):
        raise InputError(f"{option('numbers', numbers)} is for lp and mps; {to} is always exact")
    require_instance(instance)
    if to == "prism":
        from refimpl.exports.prism import prism_text

        return prism_text(instance)
    if to == "dot":
        from refimpl.exports.dot import dot_text

        return dot_text(instance, arm, pick)
    from refimpl.exports.programs import program_text
    from refimpl.exports.vipr import vipr_text
    from refimpl.paper.exp_lp import exp_program
    from refimpl.paper.poly_lp import poly_program

    program = (poly_program if lp == "poly" else exp_program)(reduce(instance, pick=pick))
    return vipr_text(program) if to == "vipr" else program_text(program, to, numbers)
