"""One claim on the audit's page: its formula and its evidence, beside the code and the theorem."""

import inspect
import json
import re
from collections.abc import Collection, Iterable
from importlib.resources import files
from textwrap import dedent
from typing import Any
from urllib.parse import quote

from refimpl.audits import listings
from refimpl.audits.algebra import Inequality
from refimpl.audits.claim import Claim, ProofStep
from refimpl.audits.coq import Proof, statements
from refimpl.audits.errata import ERRATA
from refimpl.audits.evidence import Finding, ratio
from refimpl.audits.listings import Listings, term_of
from refimpl.audits.pictures import MARKS, STANDINGS, escaped
from refimpl.audits.typeset import NOTATION, mathml, symbols_in
from refimpl.numbers import compact, fraction_first

PAPER = "https://ar5iv.labs.arxiv.org/html/1306.1149"

_RELATIONS = {"<=": "≤", ">=": "≥", "==": "="}
_APPENDICES = {"6": "Appendix A", "7": "Appendix B", "8": "Appendix C"}
_OF_THE_PROOF = {
    "checked": "Coq accepts this, with no axiom.",
    "not-run": "This run did not check it. Add --coq to the audit.",
}


def badge(status: str, words: str = "") -> str:
    """A status, or other words in its colour."""
    return f'<span class="badge {status}">{words or f"{MARKS[status]} {status}"}</span>'


def sentence(text: str) -> str:
    """One of our own, in which Y_j is a Y with a subscript."""
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", escaped(text))


def folded(summary: str, body: str, is_open: bool = False) -> str:
    """Something that opens at a click."""
    return f"<details{' open' * is_open}><summary>{summary}</summary>{body}</details>"


def section(claim: Claim, found: Finding, shown: Collection[str], code: Listings) -> str:
    """``shown`` are the claims that have a section to link to."""
    standing = badge(found.standing, STANDINGS[found.standing]) * (
        found.standing in ("proved", "unchecked", "not-built", "holds")
    )
    pairs = zip(claim.steps, found.proof_steps, strict=True)
    steps = "".join(_step(claim, *pair, code) for pair in pairs)
    algebra = "".join(map(_algebra, found.steps))
    return f"""<section id="{claim.id}">
<h3>{claim.id}: {escaped(claim.title)}</h3>
<p>{badge(found.status)} {standing} {_in_the_paper(claim)}</p>
<div class="beside"><div>{_statement(claim)}
{_symbols(claim)}{_facts(claim, found, shown)}
{f"<h4>The proof, step by step</h4><ol>{steps}</ol>" * bool(steps)}
{f"<h4>By exact algebra, for all parameters</h4><ol>{algebra}</ol>" * bool(algebra)}
</div><div>{_code(claim, found, code)}</div></div></section>"""


def _statement(claim: Claim) -> str:
    if claim.users_function:
        return f"<p>{escaped(claim.statement)}</p>"
    return f"{_formula(claim.formula)}<p>{sentence(claim.statement)}</p>"


def _in_the_paper(claim: Claim) -> str:
    if claim.users_function:
        return "Your own claim."
    number, _, part = claim.section.partition(".")
    words = _APPENDICES.get(number, f"§{claim.section}")
    link = f'<a class="paper" href="{PAPER}#S{number}{part and f".SS{part}"}">{words}</a>'
    return f"Not in the paper; read it beside {link}." if claim.ours else f"In {link} of the paper."


def _formula(formula: str) -> str:
    return f'<div class="formula">{mathml(formula)}</div>'


def _symbols(claim: Claim) -> str:
    used = symbols_in(" ".join([claim.formula, *(step.formula for step in claim.steps)]))
    links = (f'<a href="#symbol-{k}">{mathml(NOTATION[k].latex)}</a>' for k in used)
    return f'<p class="symbols soft">Notation: {" ".join(links)}</p>' * bool(used)


def _facts(claim: Claim, found: Finding, shown: Collection[str]) -> str:
    facts = [("Caveat", sentence(claim.caveat))] * bool(claim.caveat)
    facts += [(f'<a href="#{e}">Erratum {e}</a>', sentence(ERRATA[e])) for e in claim.errata]
    if claim.uses:
        uses = (f'<a href="#{used}">{used}</a>' if used in shown else used for used in claim.uses)
        facts.append(("Uses", ", ".join(uses)))
    if c := found.tightest:
        sides = f"{fraction_first(c.left)} {_RELATIONS[c.relation]} {fraction_first(c.right)}"
        facts += [
            ("Tested", f"{found.comparisons:,} exact comparisons"),
            ("Tightest" if c.holds else "False", f"{sides}, a ratio of {compact(ratio(c))}"),
            ("Where", escaped(_where(found))),
        ]
    if found.opened:
        facts.append(("Open it", _downloads(found, claim.id, claim.traced)))
    facts += [("Note", escaped(note)) for note in found.notes[:5]]
    return f"<dl>{''.join(f'<dt>{name}</dt><dd>{value}</dd>' for name, value in facts)}</dl>"


def _where(found: Finding) -> str:
    rule = found.tightest.rule if found.tightest else ""
    return f"“{rule}”{found.place and f' at {found.place}'}, on {found.case}"


def _downloads(found: Finding, name: str, options: str) -> str:
    """The files are inside their links, so that nothing is fetched."""
    assert found.opened
    instance, point = (
        f'download="{file}" href="data:application/json,{quote(json.dumps(document))}"'
        for file, document in found.opened.documents(name).items()
    )
    return (
        f'<span class="screen">Save <a {instance}>the instance</a> and <a {point}>the point</a>, '
        f"and run </span><code>{found.opened.command(name, options)}</code>"
    )


def _code(claim: Claim, found: Finding, code: Listings) -> str:
    if claim.users_function:
        return _users_source(claim.users_function)
    test = (files("proofs_as_tests") / claim.test_file).read_text(encoding="utf-8")
    parts = [
        _python("The algorithm", claim.algorithm, code),
        _python("The check", claim.checks, code),
        _theorems(claim, found.coq) if found.coq else "",
        folded(f"The property test, in {claim.test_file}", listings.plain_python(test)),
    ]
    return "".join(parts)


def _users_source(function: Any) -> str:
    """A function that was typed at a prompt has no source to show."""
    try:
        source = dedent(inspect.getsource(getattr(function, "func", function)))
    except (OSError, TypeError):
        return ""
    return folded("The check", listings.plain_python(source), is_open=True)


def _python(title: str, functions: Iterable[Any], code: Listings) -> str:
    listed = (
        f'<div class="file">{term.anchor}</div>{code.python(term)}'
        for term in map(term_of, functions)
    )
    return (body := "".join(listed)) and folded(title, body, is_open=True)


def _theorems(claim: Claim, proof: Proof) -> str:
    text = "\n\n".join(statements().get(name, "") for name in claim.theorems)
    said = _OF_THE_PROOF.get(proof.status, proof.objection)
    status = f"<p>{badge(proof.status, f'Coq: {proof.status}')} {escaped(said)}</p>"
    return folded(
        "The statement in Coq", f'<div class="formal">{status}{listings.coq(text)}</div>', True
    )


def _step(claim: Claim, step: ProofStep, found: Finding, code: Listings) -> str:
    seen = escaped("; ".join(found.notes[:1]))
    if c := found.tightest:
        sides = f"{compact(c.left)} {_RELATIONS[c.relation]} {compact(c.right)}"
        which = f"Tightest of {found.comparisons:,}" if c.holds else "False"
        seen = escaped(f"{which}: {sides}, in {_where(found)}.")
        seen += f" {found.skipped:,} cases were too large." * bool(found.skipped)
    if found.opened and not found:
        seen += " " + _downloads(found, f"{claim.id}.{step.id}", "")
    check = folded(
        f"The check, {step.trial.check.__name__}", code.python(term_of(step.trial.check))
    )
    return (
        f'<li class="step">{badge(found.status)} <b>{step.id}.</b> {sentence(step.statement)}'
        f'{_formula(step.formula)}<div class="soft">{seen}</div>{check}</li>'
    )


def _algebra(step: Inequality) -> str:
    status = badge("holds", "✓ proved") if step.proved else badge("fails", "✗ not proved")
    return f'<li class="algebra">{status} {sentence(step.statement)}{_formula(step.formula)}</li>'
