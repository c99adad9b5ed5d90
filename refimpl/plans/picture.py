"""A decision tree for Graphviz."""

import shutil
from collections.abc import Iterator
from itertools import count

from refimpl.errors import MissingToolError
from refimpl.plans.tree import Decision
from refimpl.running.children import run_in
from refimpl.running.leftovers import scratch_folder
from refimpl.text.display import dot_label


def tree_dot(root: Decision | None) -> str:
    """A box for each decision, and an arrow for each outcome."""
    head = ["digraph plan {", "  rankdir=LR;", "  nodesep=0.12;"]
    head += [f'  {part} [fontname="Helvetica", fontsize=11];' for part in ("node", "edge")]
    body = _statements(root, "stop", 0, count(1))
    return "\n".join([*head, *(f"  {line}" for line in body), "}", ""])


def _statements(decision: Decision | None, end: str, own: int, ids: Iterator[int]) -> Iterator[str]:
    if decision is None:
        yield f"n{own} [label={dot_label(end)}, shape=plain];"
        return
    looks = 'shape=box, style="rounded,filled", fillcolor="#e8f0fb"'
    yield f"n{own} [label={dot_label(decision.words)}, {looks}];"
    for branch in decision.branches:
        yield f"n{own} -> n{(child := next(ids))} [label={dot_label(branch.words())}];"
        yield from _statements(branch.then, "..." if branch.cut else "stop", child, ids)


def svg(dot: str) -> str:
    """A graph, drawn by Graphviz."""
    if not (program := shutil.which("dot")):
        raise MissingToolError("drawing needs Graphviz: its program dot was not found on PATH")
    with scratch_folder() as folder:
        (folder / "plan.dot").write_text(dot, encoding="utf-8")
        status, log = run_in(folder, [program, "-Tsvg", "-oplan.svg", "plan.dot"], "drawing")
        if status:
            raise MissingToolError(f"Graphviz could not draw the tree: {log.strip()[-300:]}")
        return (folder / "plan.svg").read_text(encoding="utf-8")
