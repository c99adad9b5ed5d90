"""§2.5 and Appendix B: the small LPs are relaxations."""

from functools import partial

from checks import ExpPoint, Layered
from checks.claims import projection
from refimpl.audits.claim import IRREVOCABLE, PREEMPTIVE, Cases, Claim, ProofStep, on
from refimpl.audits.subject import Subject


def laws(s: Subject) -> Cases[Layered, ExpPoint]:
    """The exact law of each of the subject's policies."""
    return [(name, partial(lambda name: (s.layered, s.law(name)), name)) for name in s.policies]


CLAIMS = (
    Claim(
        "lemma-2.2",
        "PolyLP is a relaxation",
        "With preemption, any policy's marginals are feasible for PolyLP and earn the same.",
        (on(projection.marginals_are_feasible, laws),),
        PREEMPTIVE,
        uses=("reductions",),
        theorems=("poly_lp_is_a_relaxation",),
        steps=(
            ProofStep(
                "equation-4",
                "At each time the y add up to 1, so the z add up to at most 1. That gives (11).",
                on(projection.one_state_and_one_play, laws),
            ),
            ProofStep(
                "other-arms-cancel",
                "In (3c), summed over the joint nodes with arm i on u, the terms of the other arms "
                "cancel. What is left is (12c).",
                on(projection.other_arms_cancel, laws),
            ),
        ),
        caveat="PolyLP contains the projection of ExpLP. It is not equal to it, as printed.",
    ),
    Claim(
        "lemma-2.3",
        "PolyLP′ is a relaxation",
        "Without preemption, any policy's marginals are feasible for PolyLP′ and earn the same.",
        (on(projection.marginals_are_feasible, laws),),
        IRREVOCABLE,
        uses=("reductions",),
        theorems=("poly_lp_prime_is_a_relaxation",),
        steps=(
            ProofStep(
                "equation-8",
                "At each time the y add up to 1, so the z add up to at most 1. That gives (11).",
                on(projection.one_state_and_one_play, laws),
            ),
            ProofStep(
                "bijection",
                "A joint node with arm i on its root lies in P(π) for just one π that has arm i on "
                "its root and no active arm.",
                on(projection.resting_nodes_partition, laws),
            ),
            ProofStep(
                "blocks-of-13c",
                "With arm i on its root, (7d) sums to the other arms' starts, (7e) to their other "
                "plays, and (7c) to s − x less both. Together they are (13c).",
                on(projection.root_blocks_add_up, laws),
            ),
        ),
        caveat="PolyLP′ contains the projection of ExpLP′. It is not equal to it, as printed.",
    ),
)
