"""The paper's algorithms as policies that can be run, evaluated exactly, or simulated."""

from refimpl.policies.evaluation import Evaluation, evaluate
from refimpl.policies.explicit import explicit_solution
from refimpl.policies.flows import decompose
from refimpl.policies.function import FunctionPolicy, Situation, optimal_policy
from refimpl.policies.half import StartPolicy, half_policy
from refimpl.policies.interface import Draw, Policy
from refimpl.policies.practical import PricePolicy
from refimpl.policies.priority import PriorityPolicy
from refimpl.policies.recommended import LookaheadPolicy, lookahead_policy
from refimpl.policies.sampling import SampledPolicy, sampling_policy
from refimpl.policies.simulation import Estimate, simulate
from refimpl.policies.slack import SlackPolicy

__all__ = [
    "Draw",
    "Estimate",
    "Evaluation",
    "FunctionPolicy",
    "LookaheadPolicy",
    "Policy",
    "PricePolicy",
    "PriorityPolicy",
    "SampledPolicy",
    "Situation",
    "SlackPolicy",
    "StartPolicy",
    "decompose",
    "evaluate",
    "explicit_solution",
    "half_policy",
    "lookahead_policy",
    "optimal_policy",
    "sampling_policy",
    "simulate",
]
