"""What a run has found out about one claim."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from checks import Comparison
from refimpl.audits.algebra import Step
from refimpl.audits.cases import Cases, NotApplicableError
from refimpl.errors import CheckFailedError, SizeLimitError
from refimpl.numbers import exact_text

__all__ = ["Finding"]

Status: TypeAlias = Literal["holds", "fails", "not-applicable", "too-large"]


@dataclass
class Finding:
    """``tightest`` arose in ``case``. ``skipped`` cases were too large, and ``notes`` say why."""

    id: str
    comparisons: int = 0
    tightest: Comparison | None = None
    case: str = ""
    steps: list[Step] = field(default_factory=list)
    skipped: int = 0
    errors: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def status(self) -> Status:
        """A claim holds only if something was compared, and nothing was false."""
        false = self.tightest is not None and not self.tightest.holds
        if false or self.errors or not all(step.proved for step in self.steps):
            return "fails"
        return "holds" if self.comparisons else "too-large" if self.skipped else "not-applicable"

    @property
    def evidence(self) -> str:
        """How strong the support is. Comparisons are exact, but speak only of the cases tried."""
        proved = sum(step.proved for step in self.steps)
        parts = ["tested"] * bool(self.comparisons)
        parts += [f"{proved} step{'s' * (proved != 1)} proved"] * bool(proved)
        parts += [f"{self.skipped} too large"] * bool(self.skipped and self.comparisons)
        return ", ".join(parts)

    def run(self, subject: str, cases: Cases) -> None:
        """Try each case, keeping the count and the tightest comparison."""
        for name, case in cases:
            label = f"{subject}, {name}" if subject else name
            try:
                for comparison in case():
                    self.comparisons += 1
                    self._consider(comparison, label)
            except SizeLimitError as error:
                self.skipped += 1
                self.note(str(error))
            except NotApplicableError as reason:
                self.note(f"{label}: {reason}")
            except CheckFailedError as error:
                self.errors += 1
                self.note(f"{label}: {error}")

    def merge(self, other: "Finding") -> None:
        """Take in what another run found."""
        self.comparisons += other.comparisons
        self.skipped += other.skipped
        self.errors += other.errors
        if other.tightest:
            self._consider(other.tightest, other.case)
        for note in other.notes:
            self.note(note)

    def note(self, text: str) -> None:
        """Add a note once."""
        if text not in self.notes:
            self.notes.append(text)

    def to_json(self) -> dict[str, Any]:
        """The finding as ``refimpl audit --json`` prints it."""
        c = self.tightest
        return {
            "id": self.id,
            "status": self.status,
            "evidence": self.evidence,
            "comparisons": self.comparisons,
            "slack": c and exact_text(c.slack),
            "tightest": c
            and {
                "rule": c.rule,
                "left": exact_text(c.left),
                "relation": c.relation,
                "right": exact_text(c.right),
                "where": {name: str(value) for name, value in c.where.items()},
                "case": self.case,
            },
            "steps": [step._asdict() for step in self.steps],
            "cases_too_large": self.skipped,
            "notes": self.notes,
        }

    def _consider(self, comparison: Comparison, case: str) -> None:
        if self.tightest is None or _is_tighter(comparison, self.tightest):
            self.tightest, self.case = comparison, case


def _is_tighter(new: Comparison, old: Comparison) -> bool:
    if _rank(new) != _rank(old):
        return _rank(new) < _rank(old)
    return new.slack < old.slack


def _rank(c: Comparison) -> tuple[bool, bool, bool, bool]:
    """False ones first. Then the claim itself before its hypotheses, and what can have slack."""
    return (
        c.holds,
        c.rule.startswith("hypothesis"),
        Fraction() in (c.left, c.right),
        c.relation == "==",
    )
