"""The audit as one page with no script and nothing to fetch. It quotes the code that ran."""

import html
import inspect
from collections import Counter
from importlib.resources import files

from refimpl.audits.claims import CLAIMS, Claim
from refimpl.audits.findings import Finding
from refimpl.audits.pictures import MARKS, dependency_graph, escaped, heat_map
from refimpl.audits.report import Report
from refimpl.audits.schedule import Schedule
from refimpl.numbers import both_ways, compact

_SUBJECTS_NAMED = 5


def page(report: Report) -> str:
    """The whole page."""
    named = "; ".join(name or "the given instance" for name in report.subjects[:_SUBJECTS_NAMED])
    more = len(report.subjects) - _SUBJECTS_NAMED
    counts = Counter(finding.status for finding in report.findings.values())
    tally = " ".join(_badge(status, f": {count}") for status, count in counts.most_common())
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>Audit of arXiv:1306.1149</title>
<style>{(files("refimpl.audits") / "page.css").read_text(encoding="utf-8")}</style></head><body>
<h1>Audit of Will Ma's approximation algorithms</h1>
<p class="soft">arXiv:1306.1149, on: {escaped(named)}{f"; and {more:,} more" * (more > 0)}.
Seed {report.seed}.</p>
<p>{tally}</p>
<p>Every status comes from this run. <b>Tested</b> means that each comparison was made in exact
arithmetic and was true, which speaks only of the cases tried. A <b>proved</b> step was confirmed by
SymPy for all parameters. Slack is the room left in the tightest comparison; an equation
has none.</p>
{_overview(report)}
<h2>What rests on what</h2>
<p class="soft">An arrow leads from a claim to one that uses it. Each box is a link.</p>
<div class="scroll">{dependency_graph(report.findings)}</div>
<h2>The LP's schedule and the policy's</h2>
<p class="soft">The exact chance that each arm is played at each time.
Point at a cell to read it.</p>
{"".join(map(_schedule, report.schedules)) or "<p>The LP is too large.</p>"}
<h2>The claims</h2>
{"".join(_section(claim, report.findings[claim.id]) for claim in CLAIMS)}
</body></html>
"""


def _badge(status: str, more: str = "") -> str:
    return f'<span class="badge {status}">{MARKS[status]} {status}{more}</span>'


def _overview(report: Report) -> str:
    rows = []
    for claim in CLAIMS:
        found = report.findings[claim.id]
        c = found.tightest
        rows.append(
            f'<tr><td><a href="#{claim.id}">{claim.id}</a></td><td>{escaped(claim.title)}</td>'
            f"<td>{_badge(found.status)}</td><td>{claim.evidence(found)}</td>"
            f'<td class="number">{f"{found.comparisons:,}" if c else ""}</td>'
            f'<td class="number">{compact(c.slack) if c else ""}</td></tr>'
        )
    head = "<th>Claim</th><th>In short</th><th>Status</th><th>Evidence</th>"
    head += '<th class="number">Comparisons</th><th class="number">Slack</th>'
    return f'<div class="scroll"><table><tr>{head}</tr>{"".join(rows)}</table></div>'


def _schedule(schedule: Schedule) -> str:
    sides = [("The LP", schedule.lp, schedule.lp_value)]
    figures = ""
    if schedule.policy is not None and schedule.policy_value is not None:
        sides.append((f"The {schedule.policy_name} policy", schedule.policy, schedule.policy_value))
    else:
        figures = f"<p>The {schedule.policy_name} policy's exact law is too large to draw.</p>"
    drawn = "".join(
        f"<figure><figcaption>{title} earns {both_ways(value)}</figcaption>"
        f"{heat_map(schedule, plays, title)}</figure>"
        for title, plays, value in sides
    )
    heading = f"<h3>{escaped(schedule.name)}</h3>" if schedule.name else ""
    return f'{heading}<div class="figures">{drawn}{figures}</div>'


def _section(claim: Claim, found: Finding) -> str:
    facts = [("Evidence", escaped(claim.evidence(found) or "none from this run"))]
    if c := found.tightest:
        place = ", ".join(f"{name} = {value}" for name, value in c.where.items())
        facts += [
            ("Comparisons", f"{found.comparisons:,}"),
            ("Tightest", escaped(c.rule + (place and f", at {place}"))),
            ("Left side", both_ways(c.left)),
            ("Relation", {"<=": "≤", ">=": "≥", "==": "="}[c.relation]),
            ("Right side", both_ways(c.right)),
            ("Slack", both_ways(c.slack)),
            ("Case", escaped(found.case)),
        ]
    facts += [("Note", escaped(note)) for note in found.notes[:5]]
    if claim.uses:
        facts.append(("Uses", ", ".join(f'<a href="#{used}">{used}</a>' for used in claim.uses)))
    steps = "".join(
        f"<li><b>{'Proved' if step.proved else 'Not proved'}.</b> {escaped(step.statement)}</li>"
        for step in found.steps
    )
    return (
        f'<section id="{claim.id}"><div><h3>{claim.id}: {escaped(claim.title)}</h3>'
        f"{_badge(found.status)}"
        f'<p>{escaped(claim.statement)}</p><p class="soft">{escaped(claim.caveat)}</p>'
        f"<dl>{''.join(f'<dt>{name}</dt><dd>{value}</dd>' for name, value in facts)}</dl>"
        f"{steps and f'<ol>{steps}</ol>'}</div><div>{_sources(claim)}</div></section>"
    )


def _sources(claim: Claim) -> str:
    quoted = [
        (f"{check.__module__}.{check.__name__}", inspect.getsource(check), " open")
        for check in claim.checks
    ]
    test = (files("proofs_as_tests") / claim.test_file).read_text(encoding="utf-8")
    quoted.append((f"proofs_as_tests/{claim.test_file}", test, ""))
    return "".join(
        f"<details{state}><summary>{name}</summary>"
        f"<pre><code>{html.escape(source)}</code></pre></details>"
        for name, source, state in quoted
    )
