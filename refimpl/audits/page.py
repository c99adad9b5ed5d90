"""The audit as one page with no script and nothing to fetch. It quotes the code that ran."""

from collections.abc import Mapping, Sequence
from importlib.resources import files

from refimpl.audits.claims import CLAIMS
from refimpl.audits.errata import ERRATA
from refimpl.audits.evidence import Finding, ratio
from refimpl.audits.listings import Listings, coq_terms
from refimpl.audits.page_of_a_claim import PAPER, badge, folded, section, sentence
from refimpl.audits.pictures import dependency_graph, escaped, heat_map
from refimpl.audits.rows import build_error, claim_of, support, verdict
from refimpl.audits.schedule import Schedule
from refimpl.audits.typeset import NOTATION, mathml
from refimpl.numbers import compact, readable

_SUBJECTS_NAMED = 5
_PROOFS = {
    "failed": "Coq rejects the proofs of",
    "not-built": "This run could not build, and so did not check, the Coq proofs of",
    "checked": "This run checked the Coq proofs, for all instances, of",
    "not-run": "These have a proof in Coq that this run did not check; add --coq to do so:",
    None: "These have no formal proof, and are only tested:",
}


def page(
    subjects: Sequence[str],
    findings: Mapping[str, Finding],
    schedules: Sequence[Schedule],
    seed: int,
    solver: str,
) -> str:
    """The whole page."""
    code = Listings()
    solved_by = "" if solver == "auto" else f" The LPs were solved by {solver}."
    error = build_error(findings)
    unbuilt = f'<p class="proofs">{escaped(error)}</p>' if error else ""
    sections = "".join(
        section(claim_of(found), found, findings, code) for found in findings.values()
    )
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>Audit of arXiv:1306.1149</title>
<style>{(files("refimpl.audits") / "page.css").read_text(encoding="utf-8")}</style></head><body>
<h1>Audit of Will Ma's approximation algorithms</h1>
<p class="soft"><a href="{PAPER}">arXiv:1306.1149</a>{_on(subjects)}. Seed {seed}.{solved_by}</p>
<p class="verdict">{escaped(verdict(findings)[:1].upper() + verdict(findings)[1:])}</p>
{unbuilt}{_proofs(findings)}
<p class="soft">Every status comes from this run. <b>Tested</b> means that each comparison was made
in exact arithmetic and was true, which speaks only of the cases tried. The <b>ratio</b> is the
smaller side of the tightest comparison over its larger side, so 1 means that no room is left.</p>
<p class="screen"><a href="#claims">Claims</a> · <a href="#notation">Notation</a> ·
<a href="#errata">Errata</a> · <a href="#definitions">Definitions</a></p>
{_overview(findings)}{_graph(findings)}
<h2 id="claims">The claims</h2>{sections}
{_schedules(schedules)}{_notation()}{_errata(findings)}{_definitions(code)}
</body></html>
"""


def _on(subjects: Sequence[str]) -> str:
    named = "; ".join(name or "the given instance" for name in subjects[:_SUBJECTS_NAMED])
    more = len(subjects) - _SUBJECTS_NAMED
    return named and f", on: {escaped(named)}{f'; and {more:,} more' * (more > 0)}"


def _links(names: Sequence[str]) -> str:
    return ", ".join(f'<a href="#{name}">{name}</a>' for name in names)


def _proofs(findings: Mapping[str, Finding]) -> str:
    groups = {
        words: [
            name for name, found in findings.items() if (found.coq and found.coq.status) == status
        ]
        for status, words in _PROOFS.items()
    }
    return "".join(
        f'<p class="proofs">{words} {_links(names)}.</p>'
        for words, names in groups.items()
        if names
    )


def _overview(findings: Mapping[str, Finding]) -> str:
    rows = []
    for name, found in findings.items():
        claim, c = claim_of(found), found.tightest
        rows.append(
            f'<tr><td><a href="#{name}">{name}</a></td><td>{escaped(claim.title)}</td>'
            f'<td>{badge(found.status)}</td><td class="wide">{support(claim, found)}</td>'
            f'<td class="number wide">{f"{found.comparisons:,}" if c else ""}</td>'
            f'<td class="number wide">{compact(ratio(c)) if c else ""}</td></tr>'
        )
    head = '<th>Claim</th><th>In short</th><th>Status</th><th class="wide">Evidence</th>'
    head += '<th class="number wide">Comparisons</th><th class="number wide">Ratio</th>'
    return f'<div class="scroll"><table><tr>{head}</tr>{"".join(rows)}</table></div>'


def _graph(findings: Mapping[str, Finding]) -> str:
    if any(claim.id not in findings for claim in CLAIMS):
        return ""
    return f"""<h2>What rests on what</h2>
<p class="soft">An arrow leads from a claim to one whose written proof uses it. A proof in Coq may
need less. Each box is a link.</p><div class="scroll">{dependency_graph(findings)}</div>"""


def _schedules(schedules: Sequence[Schedule]) -> str:
    drawn = "".join(map(_schedule, schedules))
    return (
        drawn
        and f"""<h2>The LP's schedule and the policy's</h2>
<p class="soft">The exact chance that each arm is played at each time.</p>{drawn}"""
    )


def _schedule(schedule: Schedule) -> str:
    sides = [("The LP", schedule.lp, schedule.lp_value)]
    figures = ""
    if schedule.policy is not None and schedule.policy_value is not None:
        sides.append((f"The {schedule.policy_name} policy", schedule.policy, schedule.policy_value))
    else:
        figures = f"<p>The {schedule.policy_name} policy's exact law is too large to draw.</p>"
    drawn = "".join(
        f"<figure><figcaption>{title} earns {readable(value)}</figcaption>"
        f"{heat_map(schedule, plays, title)}</figure>"
        for title, plays, value in sides
    )
    heading = f"<h3>{escaped(schedule.name)}</h3>" if schedule.name else ""
    return f'{heading}<div class="figures">{drawn}{figures}</div>'


def _notation() -> str:
    rows = (
        f'<dt id="symbol-{k}">{mathml(symbol.latex)}</dt><dd>{sentence(symbol.meaning)}</dd>'
        for k, symbol in enumerate(NOTATION)
    )
    return f'<h2 id="notation">Notation</h2><dl>{"".join(rows)}</dl>'


def _errata(findings: Mapping[str, Finding]) -> str:
    rows = ""
    for label, text in ERRATA.items():
        claims = [name for name, found in findings.items() if label in claim_of(found).errata]
        see = f" See {_links(claims)}." * bool(claims)
        rows += f'<dt id="{label}">{label}</dt><dd>{sentence(text)}{see}</dd>'
    return f"""<h2 id="errata">Errata</h2><p class="soft">E is a slip in a statement, N one of
notation, and G a gap that the code has to fill.</p><dl>{rows}</dl>"""


def _definitions(code: Listings) -> str:
    """Each is folded away until a link leads to it."""
    listed = "".join(
        folded(
            file,
            "".join(f'<div class="term" id="{name}">{text}</div>' for name, text in terms.items()),
        )
        for file, terms in (coq_terms() | code.python_terms()).items()
    )
    return f"""<div class="screen"><h2 id="definitions">Definitions</h2>
<p class="soft">The terms that the code above links to, by file: first in Coq, then in Python.</p>
{listed}</div>"""
