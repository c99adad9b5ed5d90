"""§3.2, §3.3 and the start of §3.4: half of a point of PolyLP′ can be played."""

from checks.claims import half
from refimpl.audits.claim import IRREVOCABLE, Claim, ProofStep, at_each_point, on

built = at_each_point(lambda s, p: (s.layered, s.point(p), s.explicit(p)))
"""Each feasible point, with the point of ExpLP′ that Steps 1 to 6 build from it."""

CLAIMS = (
    Claim(
        "equation-14",
        "The marginals are halved",
        "The point of §3.2 plays each action on each node at each time with chance x/2. It stands "
        "on a node with chance s/2, or on a root with chance (1+s)/2.",
        (on(half.marginals_are_halved, at_each_point(lambda s, p: (s.point(p), s.explicit(p)))),),
        IRREVOCABLE,
        theorems=("marginals_are_halved",),
        steps=(
            ProofStep(
                "sum-of-g",
                "Over all joint nodes, the g of Step 5 add up to x/2 of the arm's root.",
                on(half.starts_add_up, built),
            ),
        ),
        caveat="Theorem 2.4 prints s/2 for the roots too.",
    ),
    Claim(
        "lemma-3.1",
        "The active arm fits",
        "In every state, the point of §3.2 plays on the active arm with at most the chance of "
        "being there, and with exactly that chance on a bridge.",
        (on(half.active_arm_fits, at_each_point(lambda s, p: (s.layered, s.explicit(p)))),),
        IRREVOCABLE,
        theorems=("active_arm_fits",),
        steps=(
            ProofStep(
                "depth-1",
                "At depth 1, y and z are the LP's inflow and x times one factor: Σỹ/(2f).",
                on(half.first_layer_is_scaled, built),
            ),
            ProofStep(
                "deeper",
                "Further down, that factor is g over the root's x, at the time of starting.",
                on(half.deeper_layers_are_scaled, built),
            ),
            ProofStep(
                "y-tilde",
                "So ỹ is never negative, and neither is any z.",
                on(half.free_is_nonnegative, built),
            ),
        ),
    ),
    Claim(
        "lemma-3.2",
        "There is room to start",
        "At each time, every arm is ready to start with at least half of the LP's total chance of "
        "starting any arm.",
        (on(half.enough_room, built),),
        IRREVOCABLE,
        uses=("equation-14", "lemma-3.1"),
        theorems=("enough_room",),
        steps=(
            ProofStep(
                "equation-15",
                "The LP starts an arm with a total chance of at most 1.",
                on(half.roots_are_played_once, built),
            ),
            ProofStep(
                "on-the-root",
                "So the arm is still on its root with chance at least 1/2.",
                on(half.half_stays_on_the_root, built),
            ),
            ProofStep(
                "active-arm",
                "Meanwhile another arm is played on with at most half of what (11) leaves beside "
                "the starts.",
                on(half.others_are_seldom_active, built),
            ),
            ProofStep(
                "starts-fit",
                "By the lemma, the chances x/(2f) add up to at most 1. That gives (6a).",
                on(half.start_chances_fit, built),
            ),
        ),
    ),
    Claim(
        "theorem-2.4",
        "Half of the LP can be played",
        "Without preemption, for any feasible point of PolyLP′, some policy earns exactly half of "
        "that point's value.",
        (on(half.half_is_playable, built),),
        IRREVOCABLE,
        uses=("lemma-2.3", "lemma-3.2"),
        theorems=("half_is_playable",),
        conclusion=("half the reward",),
        caveat="This is half of the LP's optimum only if the point is optimal.",
    ),
    Claim(
        "section-3.4",
        "Policy is that solution",
        "Given the exact readiness f, the procedure Policy visits and plays each state with just "
        "the chances of the point of §3.2.",
        (
            on(
                half.policy_is_the_solution,
                at_each_point(lambda s, p: (s.followed(p), s.explicit(p))),
            ),
        ),
        IRREVOCABLE,
        uses=("theorem-2.4",),
    ),
)
