"""The audit in a terminal: a line for each claim, any details below it, and then the verdict."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from textwrap import wrap

from refimpl.audits.case import Case
from refimpl.audits.claim import Claim
from refimpl.audits.claims import BY_ID
from refimpl.audits.coq import TESTED_VERSIONS
from refimpl.audits.errata import ERRATA
from refimpl.audits.evidence import Finding, ratio
from refimpl.formats.document import to_document
from refimpl.model.naming import Wording
from refimpl.numbers import compact
from refimpl.text.display import printable, table

WIDTH = 100

_SUPPORT = {
    "proved": "proved in Coq",
    "unchecked": "tested; proof not run",
    "not-built": "tested; proof not built",
    "holds": "only tested",
}
_OTHERS = {"fails": "FAILED", "too-large": "too large to test", "not-applicable": "not applicable"}
_LABEL = 22
_CLOSING_LABEL = 9
"""The columns taken by the labels of the verdict and of the lines after it."""


def claim_of(found: Finding) -> Claim:
    """The claim that a finding is about."""
    return found.users_claim or BY_ID[found.id]


def audit_rows(findings: Mapping[str, Finding]) -> list[tuple[str, ...]]:
    """A heading, and one row for each claim."""
    rows = [
        (name, claim_of(found).title, found.status, support(claim_of(found), found))
        for name, found in findings.items()
    ]
    return [("claim", "in short", "status", "evidence"), *rows]


def audit_text(findings: Mapping[str, Finding], verbose: bool, solver: str) -> str:
    """Those rows. A claim that fails has below it what failed, or if ``verbose``, each has all."""
    heading, *rows = table(audit_rows(findings)).split("\n")
    lines = [heading]
    for row, found in zip(rows, findings.values(), strict=True):
        lines.append(row)
        for label, text, is_failure in _details(claim_of(found), found):
            lines += _wrapped(f"  {label}", text, _LABEL) if verbose or is_failure else []
    lines += ["", *_wrapped("verdict", verdict(findings), _CLOSING_LABEL)]
    if error := build_error(findings):
        lines += _wrapped("coq", error, _CLOSING_LABEL)
    if solver != "auto":
        lines += _wrapped("solver", solver, _CLOSING_LABEL)
    return "\n".join(lines)


def build_error(findings: Mapping[str, Finding]) -> str | None:
    """Why the proofs could not be built, if so. They are built together, so there is one cause."""
    proofs = (found.coq for found in findings.values() if found.coq)
    return next((proof.objection for proof in proofs if proof.status == "not-built"), None)


def support(claim: Claim, found: Finding) -> str:
    """In a few words, what stands behind a claim."""
    words = _SUPPORT.get(found.standing, "")
    return "tested; conditional" if claim.conditional and words else words


def verdict(findings: Mapping[str, Finding]) -> str:
    """Whether anything failed, and how much is proved."""
    counts = Counter[str](found.status for found in findings.values())
    proofs = Counter(found.coq.status for found in findings.values() if found.coq)
    tally = [f"{counts['holds']} of {len(findings)} hold"]
    tally += [f"{counts[status]} {words}" for status, words in _OTHERS.items() if counts[status]]
    failed = ", ".join(name for name, found in findings.items() if not found)
    text = f"{f'FAILED at {failed}' if failed else 'no claim fails'}: {', '.join(tally)}."
    if proofs["checked"]:
        text += f" Coq checked the proofs of {proofs['checked']}."
    if proofs["not-built"]:
        text += (
            f" The proofs of {proofs['not-built']} could not be built, which does not make their"
            f" claims false. The proofs are known to build with {TESTED_VERSIONS}."
        )
    if proofs["not-run"]:
        text += f" Add --coq to check the proofs of {proofs['not-run']}."
    return text


def tightest(found: Finding) -> str:
    """Both sides of the tightest comparison, and where it arose."""
    if (c := found.tightest) is None:
        return "; ".join(found.notes)
    sides = f"{compact(c.left)} {c.relation} {compact(c.right)}"
    which = f"tightest of {found.comparisons:,}" if c.holds else "this is false"
    where = f"{c.rule}{found.place and f', at {found.place}'}; on {found.case}"
    return f"{which}: {sides}, a ratio of {compact(ratio(c))} ({where})"


def _details(claim: Claim, found: Finding) -> Iterator[tuple[str, str, bool]]:
    """A label, its text, and whether it belongs to the account of a failure."""
    yield "statement", claim.statement, not found
    if found.tightest:
        yield "conclusion", tightest(found), not found.tightest.holds
    if claim.users_function and found.opened:
        yield "instance", json.dumps(to_document(found.opened.instance)), not found
        yield "point", "; ".join(_plays(found.opened)) or "no play", not found
    yield from (("note", note, bool(found.errors)) for note in found.notes)
    for step, tried in zip(claim.steps, found.proof_steps, strict=True):
        if tried.status != "not-applicable" or found.status != "not-applicable":
            yield step.id, f"{tried.status}: {step.statement}", not tried
            yield "", tightest(tried), not tried
            yield from (("", note, bool(tried.errors)) for note in tried.notes if tried.tightest)
    for each in found.steps:
        proved = "proved" if each.proved else "NOT PROVED"
        yield "algebra", f"{proved}: {each.statement}", not each.proved
    if found.coq:
        yield "coq", str(found.coq), found.coq.status == "failed"
    if claim.caveat:
        yield "caveat", claim.caveat, False
    yield from ((f"erratum {label}", ERRATA[label], False) for label in claim.errata)


def _plays(case: Case) -> Iterator[str]:
    words = Wording(case.instance)
    for (u, a, t), x in sorted(case.point.x.items()):
        yield f"x[{words.node(u)}, {a}, {t}] = {compact(x)}"


def _wrapped(label: str, text: str, indent: int) -> list[str]:
    first, others = f"{label} ".ljust(indent), " " * indent
    return wrap(printable(text), WIDTH, initial_indent=first, subsequent_indent=others)
