"""Have ``checks`` confirm an optimum, or both ends around it, on its reading of the instance."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from checks import MalformedError, TooLargeError
from checks.certificates.certificate import FORMAT, verify_version_2
from checks.certificates.fields import Field
from refimpl.errors import CheckFailedError, SizeLimitError, require, require_ordered
from refimpl.formats.document import to_document
from refimpl.limits import checkpoint, current
from refimpl.model.instance import Instance
from refimpl.numbers import exact_text
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.lp_optima import Bound
from refimpl.text.messages import option

if TYPE_CHECKING:
    from refimpl.fast.optimum.evidence import Half
    from refimpl.fast.optimum.found import Found
    from refimpl.fast.optimum.next_play import Decided

QUICK = 2_000_000
"""The arcs that the checker follows in about two seconds."""


def not_checked() -> str:
    """What is said beside a number that was not checked."""
    return f"not checked ({option('check', True)} does that)"


def heading(instance: Instance, pick: Pick, claim: dict[str, Any]) -> dict[str, Any]:
    """A certificate of version 2, but for its two halves."""
    head = {
        "format": FORMAT,
        "version": 2,
        **claim,
        **({"pick": pick} if instance.picks_best else {}),
    }
    kinds = [list(members) for _, members in instance.kinds]
    return head | {"instance": to_document(instance), "kinds": kinds}


def prices_half(lp: Bound) -> dict[str, Any]:
    """The LP's prices as evidence from above, without the zeros at their end."""
    last = max((t for t, price in enumerate(lp.prices, 1) if price), default=0)
    return {"by": "prices", "prices": list(map(exact_text, lp.prices[:last]))}


@dataclass(frozen=True)
class Proposal:
    """A policy that was found ``below`` the optimum, and a bound that was found ``above`` it.

    The bound of ``lp`` counts instead if it is lower. A plan may have an arm ``started``, and
    ``more`` decisions than its policy has.
    """

    instance: Instance
    below: "Found"
    above: "Found"
    lp: Bound | None = None
    started: int | None = None
    more: Sequence["Decided"] = ()

    def __post_init__(self) -> None:
        require_ordered(*self.ends, "the answer")

    @property
    def ends(self) -> tuple[Fraction, Fraction]:
        """What the optimum is claimed to lie between."""
        return self.below.value, min(
            self.above.at_most, self.lp.value if self.lp else self.above.at_most
        )

    @property
    def is_checkable(self) -> bool:
        """Whether both ends rest on arguments that ``checks`` knows."""
        return self.below.is_checkable and self.above.is_checkable

    def checkable(self) -> "Proposal":
        """This one, or else the best that can be found with those arguments alone."""
        from refimpl.fast.optimum.which_method import Methods

        if self.is_checkable:
            return self
        methods = Methods(self.instance, self.started, checkable=True)
        found = methods.enclosed(self.lp.prices if self.lp else methods.rough_prices())
        return Proposal(self.instance, found, found, self.lp, self.started)

    def confirm(self, check: bool | None) -> bool:
        """Whether it was checked: always if ``check`` is true, and by default if that is quick.

        Raises ``CheckFailedError`` if it is not confirmed, and ``SizeLimitError`` if a check was
        asked for and is too large.
        """
        if check is False:
            return False
        try:
            certificate = self.certificate(None if check else QUICK)
            checkpoint("checking the answer")
            verdict = verify_version_2(
                Field(certificate, "evidence"), current().nodes, self.started
            )
        except (SizeLimitError, TooLargeError) as error:
            if check:
                cause = str(error).replace("raise max_nodes", f"raise {option('max_nodes')}")
                raise SizeLimitError(f"the answer cannot be checked: {cause}") from None
            return False
        except MalformedError as error:
            raise CheckFailedError(f"the answer was rejected: {error}") from None
        require([verdict.violation] if verdict.violation else [], "the answer")
        return True

    def certificate(self, most: int | None = None) -> dict[str, Any]:
        """The claim with its evidence, if checking that takes no more than the ``most`` arcs."""
        from refimpl.fast.optimum.evidence import from_below

        if not self.is_checkable:
            raise SizeLimitError("it rests on an argument that the checker does not know")
        lower = from_below(self.below, self.more)
        upper = None if most and lower.work > most else self._from_above(most)
        if upper is None or (most and lower.work + upper.work > most):
            raise SizeLimitError(f"its {self.above.states:,} states are too many to list")
        low, high = map(exact_text, self.ends)
        claim = {"optimum": low} if low == high else {"optimum_between": [low, high]}
        halves = {"lower": {"value": low} | lower.write(), "upper": {"value": high} | upper.write()}
        return heading(self.instance, self.lp.pick if self.lp else "action", claim) | halves

    def _from_above(self, most: int | None) -> "Half | None":
        from refimpl.fast.optimum.evidence import Half, from_above

        if (lp := self.lp) and lp.value <= self.above.at_most and not self.above.is_complete:
            return Half(lp.plays, lambda: prices_half(lp))
        return from_above(self.above, most)
