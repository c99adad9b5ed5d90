"""An exact reference implementation of Will Ma's algorithms (arXiv:1306.1149).

The public surface is ``__all__`` here, in ``refimpl.policies``, ``refimpl.testing``,
``refimpl.paper`` and ``checks``. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from refimpl.running import shadowing  # noqa: F401 (first, so that the next import finds our checks)

# isort: split
from checks import Comparison, ExpPoint, Joint, Layered, Node, PolyPoint, at_least, at_most, equal
from refimpl import paper
from refimpl._moved import old_paths
from refimpl.answers.bound import Bound, ExpSolution, bound, solve_exp_lp
from refimpl.answers.certificates import bound_certificate, optimum_certificate, save_certificate
from refimpl.answers.optimum import Enclosure, Optimum, optimum
from refimpl.errors import (
    CheckFailedError,
    IllegalPlayError,
    InputError,
    InputWarning,
    LimitError,
    MissingToolError,
    RefimplError,
    SizeLimitError,
)
from refimpl.exports import export
from refimpl.formats.document import from_document, to_document
from refimpl.formats.loading import load, loads, save
from refimpl.formats.points import load_point, save_point
from refimpl.formats.schemas import schema
from refimpl.limits import limited
from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp, Outcome, Transition
from refimpl.model.arrays import from_arrays
from refimpl.model.generate import Scope
from refimpl.model.instance import Instance
from refimpl.model.unit import Unit
from refimpl.model.variables import point_from
from refimpl.numbers import exact, exact_text
from refimpl.paper.reductions import reduce
from refimpl.paper.rules_of_play import Play
from refimpl.policies import Situation, evaluate, optimal_policy, simulate
from refimpl.solution import Assessment, Performance, Solution, assess, solve, solving

if TYPE_CHECKING:
    from refimpl.audits.case import Case
    from refimpl.audits.evidence import Finding
    from refimpl.audits.report import Report, audit
    from refimpl.audits.users_claims import claim
    from refimpl.oracle.conformance import Conformance, conform
    from refimpl.oracle.counterexample import Counterexample
    from refimpl.oracle.vectors import build_vectors, shipped_vectors
    from refimpl.plans.planning import plan
    from refimpl.plans.result import Plan
    from refimpl.rows.row import PolyRow
    from refimpl.rows.stronger_lp import RowsSolution, bound_with_rows
    from refimpl.rows.validity import RowVerdict, check_row
    from refimpl.searches.hunt import Discovery, search
    from refimpl.searches.witness import WorstShare, worst_share
    from refimpl.traces.record import Trace
    from refimpl.traces.tracing import trace

__version__ = "0.4.0"

__all__ = [
    "Arm",
    "Assessment",
    "BetaBernoulli",
    "Bound",
    "Case",
    "CheckFailedError",
    "Comparison",
    "Conformance",
    "Counterexample",
    "Discovery",
    "Enclosure",
    "ExpPoint",
    "ExpSolution",
    "Finding",
    "IllegalPlayError",
    "InputError",
    "InputWarning",
    "Instance",
    "Job",
    "Joint",
    "Layered",
    "LimitError",
    "Mdp",
    "MissingToolError",
    "Node",
    "Optimum",
    "Outcome",
    "Performance",
    "Plan",
    "Play",
    "PolyPoint",
    "PolyRow",
    "RefimplError",
    "Report",
    "RowVerdict",
    "RowsSolution",
    "Scope",
    "Situation",
    "SizeLimitError",
    "Solution",
    "Trace",
    "Transition",
    "Unit",
    "WorstShare",
    "assess",
    "at_least",
    "at_most",
    "audit",
    "bound",
    "bound_certificate",
    "bound_with_rows",
    "build_vectors",
    "check_row",
    "claim",
    "conform",
    "equal",
    "evaluate",
    "exact",
    "exact_text",
    "export",
    "from_arrays",
    "from_document",
    "limited",
    "load",
    "load_point",
    "loads",
    "optimal_policy",
    "optimum",
    "optimum_certificate",
    "paper",
    "plan",
    "point_from",
    "reduce",
    "save",
    "save_certificate",
    "save_point",
    "schema",
    "search",
    "shipped_vectors",
    "simulate",
    "solve",
    "solve_exp_lp",
    "solving",
    "to_document",
    "trace",
    "worst_share",
]

# These load on first use, which keeps the other commands quick to start.
_ON_DEMAND = {
    "Case": "refimpl.audits.case",
    "Finding": "refimpl.audits.evidence",
    "Report": "refimpl.audits.report",
    "audit": "refimpl.audits.report",
    "claim": "refimpl.audits.users_claims",
    "Conformance": "refimpl.oracle.conformance",
    "conform": "refimpl.oracle.conformance",
    "Counterexample": "refimpl.oracle.counterexample",
    "build_vectors": "refimpl.oracle.vectors",
    "shipped_vectors": "refimpl.oracle.vectors",
    "Plan": "refimpl.plans.result",
    "plan": "refimpl.plans.planning",
    "PolyRow": "refimpl.rows.row",
    "RowsSolution": "refimpl.rows.stronger_lp",
    "bound_with_rows": "refimpl.rows.stronger_lp",
    "RowVerdict": "refimpl.rows.validity",
    "check_row": "refimpl.rows.validity",
    "Trace": "refimpl.traces.record",
    "trace": "refimpl.traces.tracing",
    "Discovery": "refimpl.searches.hunt",
    "search": "refimpl.searches.hunt",
    "WorstShare": "refimpl.searches.witness",
    "worst_share": "refimpl.searches.witness",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _ON_DEMAND:
            return old_paths.attribute(name)
        return getattr(import_module(_ON_DEMAND[name]), name)

    def __dir__() -> list[str]:
        return list(__all__)
