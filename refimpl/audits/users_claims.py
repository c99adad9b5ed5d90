"""A user's own claim: a function that yields comparisons, made into a ``Claim`` like ours."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from numbers import Rational
from typing import Any, Literal, NamedTuple, TypeVar, overload

from checks import Comparison, Layered
from checks.numerals import brief
from refimpl.audits.claim import Cases, Claim, Domain, on
from refimpl.audits.subject import Subject
from refimpl.errors import InputError
from refimpl.model.validation import flag, one_of
from refimpl.numbers import described, exact
from refimpl.policies.roundings import case_text
from refimpl.running.users_code import name_of, users_code

__all__ = ["claim"]

Check = TypeVar("Check", bound=Callable[..., Iterable[Comparison]])

_TERMS = "_refimpl_claim"
"""The attribute under which a decorated function carries its terms."""

_LONGEST_TITLE = 40
"""In characters. The title stands in a narrow column."""


class Terms(NamedTuple):
    """What a claim is about, as ``claim`` describes."""

    about: str = "point"
    preemption: bool | None = None
    bridges: bool = True

    def covers(self, layered: Layered) -> bool:
        """Whether the claim is about this instance."""
        has_the_variant = self.preemption in (None, layered.preemption)
        return has_the_variant and (self.bridges or not layered.bridges)

    @property
    def domain(self) -> Domain:
        """The instances that the claim is about, in words and as a test."""
        variant = {None: [], True: ["with preemption"], False: ["without preemption"]}
        conditions = variant[self.preemption] + ["without bridges"] * (not self.bridges)
        return Domain(f"instances {' and '.join(conditions)}".strip(), self.covers)


@overload
def claim(function: Check, /) -> Check: ...


@overload
def claim(
    *, about: Literal["point", "policy"] = ..., preemption: bool | None = ..., bridges: bool = ...
) -> Callable[[Check], Check]: ...


def claim(
    *function: Check,
    about: Literal["point", "policy"] = "point",
    preemption: bool | None = None,
    bridges: bool = True,
) -> Check | Callable[[Check], Check]:
    """Say what a claim of your own is about, for ``audit(claims=[...])``.

    A claim is a function that yields comparisons, made by ``at_least``, ``at_most`` or ``equal``.
    Its docstring is its statement. With no decorator, or with a bare ``@claim``, it is about every
    feasible point of every instance.

    Parameters
    ----------
    about : {"point", "policy"}
        A claim about every feasible point is called as ``function(layered, point)``. One about
        every policy is called as ``function(layered, point, law)``, where ``law`` is the policy's
        ``ExpPoint``, and ``point`` has its marginals.
    preemption : bool, optional
        Only instances with preemption, or only those without.
    bridges : bool
        If false, only instances without bridges.

    Returns
    -------
    callable
        A decorator, which returns the same function.

    Raises
    ------
    InputError
        If an option is not valid.

    Examples
    --------
    >>> import refimpl
    >>> @refimpl.claim(preemption=True)
    ... def roots_are_played_once(layered, point):
    ...     for root in layered.roots:
    ...         total = sum(point.played(root, t) for t in layered.times)
    ...         yield refimpl.at_most("played once", total, 1, arm=root.arm)
    >>> refimpl.audit(claims=[roots_are_played_once]).ok
    True
    """
    variant = None if preemption is None else flag(preemption, "preemption")
    terms = Terms(
        one_of(about, ("point", "policy"), "subject", "about"), variant, flag(bridges, "bridges")
    )

    def decorate(function: Check) -> Check:
        setattr(function, _TERMS, terms)
        return function

    return decorate(*function) if function else decorate


def terms_of(function: object) -> Terms:
    """The terms of a function, or of the one inside a ``functools.partial``."""
    terms: Terms = getattr(function, _TERMS, getattr(getattr(function, "func", 0), _TERMS, Terms()))
    return terms


def as_claim(function: Callable[..., Any]) -> Claim:
    """The claim that a user's function makes. Its id is the function's name."""
    terms, name = terms_of(function), re.sub(r"[^\w.-]", "", name_of(function)) or "claim"
    statement = " ".join((inspect.getdoc(getattr(function, "func", function)) or "").split())
    title = statement.partition(". ")[0].removesuffix(".") or "Your claim"

    def cases(subject: Subject) -> Cases[Subject, str]:
        names = subject.policies if terms.about == "policy" else subject.points
        return [(case, partial(lambda each: (subject, each), case)) for case in names]

    return Claim(
        name,
        title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE - 1]}…",
        statement or "It has no docstring, which would be its statement.",
        "",
        (on(partial(_compared, function), cases),),
        terms.domain,
        section="",
        users_function=function,
    )


def _compared(function: Callable[..., Any], subject: Subject, name: str) -> Iterator[Comparison]:
    case = subject.opened(name)
    law = [subject.law(name)] if name in subject.policies else []
    with users_code(name_of(function), lambda: case_text(case.instance, case.point)):
        made = function(subject.layered, case.point, *law)
        is_one = isinstance(made, Comparison) or not isinstance(made, Iterable)
        comparisons = [_checked(each) for each in ([made] if is_one else made)]
    yield from comparisons


def _checked(made: object) -> Comparison:
    if not isinstance(made, Comparison):
        raise InputError(
            f"a claim must yield comparisons, not {brief(repr(made))}; "
            "make them with refimpl.at_least, refimpl.at_most or refimpl.equal"
        )
    for side in (made.left, made.right):
        if not isinstance(side, Rational) or isinstance(side, bool):
            raise InputError(
                f"{made.rule}: each side must be an int or a Fraction, so that the comparison is "
                f"exact, not {described(side)}"
            )
    sides: list[Fraction] = [exact(made.left), exact(made.right)]
    return made._replace(rule=str(made.rule), left=sides[0], right=sides[1])
