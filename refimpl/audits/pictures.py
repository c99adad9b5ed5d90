"""The audit page's SVG pictures."""

import html
from collections.abc import Mapping
from statistics import fmean

from refimpl.audits.claims import CLAIMS
from refimpl.audits.evidence import Finding
from refimpl.audits.schedule import PlayChances, Schedule
from refimpl.numbers import compact
from refimpl.text.display import printable

MARKS = {"holds": "✓", "fails": "✗", "not-applicable": "–", "too-large": "?"}

STANDINGS = {
    "proved": "proved for all instances",
    "unchecked": "tested; proof not run",
    "not-built": "tested; proof not built",
    "holds": "only tested",
    "fails": "fails",
    "not-applicable": "not applicable here",
    "too-large": "too large to test",
}

_BOX, _ROW, _COLUMN = (174, 42), 44, 200
_ARMS_DRAWN, _WIDEST_ROW = 60, 6


def escaped(text: object) -> str:
    """Text that stays text in HTML and SVG."""
    return html.escape(printable(str(text)))


def dependency_graph(findings: Mapping[str, Finding]) -> str:
    """Top to bottom: each claim stands below those that it uses."""
    depth: dict[str, int] = {}
    for claim in CLAIMS:
        depth[claim.id] = 1 + max((depth[used] for used in claim.uses), default=-1)
    for claim in reversed(CLAIMS):  # then sink each to just above its first user
        users = [depth[other.id] for other in CLAIMS if claim.id in other.uses]
        depth[claim.id] = min(users, default=depth[claim.id] + 1) - 1
    for claim in reversed(CLAIMS):  # what nothing uses makes room in a row that is too wide
        unused = not any(claim.id in other.uses for other in CLAIMS)
        while unused and list(depth.values()).count(depth[claim.id]) > _WIDEST_ROW:
            depth[claim.id] += 1
    spot = _placed(depth)
    width, height = _BOX
    parts = ['<defs><marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" ']
    parts.append(
        'markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z" class="tip"/></marker></defs>'
    )
    parts += [_edge(spot[used], spot[claim.id]) for claim in CLAIMS for used in claim.uses]
    for claim in CLAIMS:
        (x, y), standing = spot[claim.id], findings[claim.id].standing
        parts += [
            f'<a href="#{claim.id}" class="{standing}"><title>{escaped(claim.title)}</title>',
            f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="6"/>',
            _text(x + width / 2, y + 18, claim.id),
            f'<g class="standing">{_text(x + width / 2, y + 34, STANDINGS[standing])}</g></a>',
        ]
    right, bottom = (max(p[k] for p in spot.values()) + _BOX[k] + 20 for k in (0, 1))
    return _svg("graph", "Which claims use which", right, bottom, parts)


def _edge(source: tuple[float, float], target: tuple[float, float]) -> str:
    """An edge that skips a row runs down the gap between two columns, not behind a box."""
    (x0, y0), (x1, y1) = (
        (source[0] + _BOX[0] / 2, source[1] + _BOX[1]),
        (target[0] + _BOX[0] / 2, target[1]),
    )

    def bend(x: float, y: float, to: float) -> str:
        return f"C{x} {y + _ROW / 2} {to} {y + _ROW / 2} {to} {y + _ROW}"

    path = bend(x0, y0, x1)
    if y1 - y0 > _ROW:
        gap = x1 + _COLUMN / 2 * (1 if x0 >= x1 else -1)
        path = f"{bend(x0, y0, gap)}V{y1 - _ROW}{bend(gap, y1 - _ROW, x1)}"
    return f'<path class="edge" d="M{x0} {y0}{path}"/>'


def _placed(depth: Mapping[str, int]) -> dict[str, tuple[float, float]]:
    """Each claim takes the free column that is nearest to those of the claims that it uses."""
    column: dict[str, int] = {}
    taken: set[tuple[int, int]] = set()
    for claim in sorted(CLAIMS, key=lambda claim: (depth[claim.id], not claim.uses)):
        wanted = fmean(column[used] for used in claim.uses) if claim.uses else 0
        free = (k for k in range(len(CLAIMS)) if (depth[claim.id], k) not in taken)
        column[claim.id] = min(free, key=lambda k: abs(k - wanted))
        taken.add((depth[claim.id], column[claim.id]))
    return {
        name: (2 + k * _COLUMN, 2 + depth[name] * (_ROW + _BOX[1])) for name, k in column.items()
    }


def heat_map(schedule: Schedule, plays: PlayChances, title: str) -> str:
    """A row for each arm and a column for each time; the darker, the likelier the play."""
    arms = [name if len(name) <= 20 else name[:19] + "…" for name in schedule.arms[:_ARMS_DRAWN]]
    left, cell = 14 + 7 * max(map(len, arms)), max(min(42.0, 900 / schedule.budget), 1.0)
    high = 24 if len(arms) <= 12 else 14
    bottom = high * len(arms)
    parts = [f'<rect class="paper" x="{left}" width="{cell * schedule.budget}" height="{bottom}"/>']
    parts += [_text(left - 8, high * (i + 0.5) + 4, name, "end") for i, name in enumerate(arms)]
    for (i, t), chance in sorted(plays.items()):
        if chance and i < len(arms):
            x, y, text = left + cell * (t - 1), high * i, compact(chance)
            parts.append(
                f'<rect class="play" x="{x:.1f}" y="{y}" width="{cell * 0.96:.1f}" '
                f'height="{high - 1}" fill-opacity="{0.06 + 0.94 * float(chance):.3f}">'
                f"<title>{escaped(schedule.arms[i])}, time {t}: {text}</title></rect>"
            )
            if cell >= 36 and high == 24:
                text = text if len(text) <= 5 else f"≈{float(chance):.2f}".replace("≈0.", "≈.")
                parts.append(_text(x + cell / 2, y + 16, text, inverse=chance > 0.55))
    ticks = range(1, schedule.budget + 1, max(round(30 / cell), 1))
    parts += [_text(left + cell * (t - 0.5), bottom + 15, t) for t in ticks]
    parts.append(_text(left - 8, bottom + 15, "time", "end"))
    if len(schedule.arms) > len(arms):
        parts.append(_text(left, bottom + 32, f"The first {len(arms)} arms only.", "start"))
        bottom += 18
    return _svg("schedule", title, left + cell * schedule.budget + 12, bottom + 20, parts)


def _text(x: float, y: float, text: object, anchor: str = "middle", inverse: bool = False) -> str:
    ink = ' class="inverse"' * inverse
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{ink}>{escaped(text)}</text>'


def _svg(kind: str, label: str, width: float, height: float, parts: list[str]) -> str:
    return (
        f'<svg class="{kind}" role="group" aria-label="{escaped(label)}" width="{width:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}">{"".join(parts)}</svg>'
    )
