"""§4.3: the priority policy earns 1/12 where there are bridges."""

from checks.claims import delays
from checks.claims.priority import MULTI_PERIOD
from refimpl.audits.claim import PREEMPTIVE, Claim, ProofStep, on
from refimpl.audits.claims import runs

CLAIMS = (
    Claim(
        "section-4.3",
        "On time with chance 1/2",
        "With C = 6, bridges or not, a status (u, a, t) that is reached is played by time t with "
        "chance at least 1/2, however ties are broken.",
        (runs.on_time(MULTI_PERIOD),),
        PREEMPTIVE,
        uses=("section-4.1", "equation-20"),
        steps=(
            *runs.case_1(MULTI_PERIOD, window="3t/2", total="t/4"),
            runs.past_the_budget(MULTI_PERIOD),
            ProofStep(
                "markov",
                "By Markov's inequality, they reach t/2 with chance at most 1/2.",
                on(delays.markov_suffices, runs.exact_paths(MULTI_PERIOD)),
            ),
            runs.case_2(MULTI_PERIOD),
        ),
        theorems=("on_time_with_bridges",),
    ),
    Claim(
        "theorem-2.6",
        "Priorities earn 1/12",
        "With preemption, bridges or not, the priority policy earns at least 1/12 of PolyLP.",
        (runs.share(MULTI_PERIOD),),
        PREEMPTIVE,
        uses=("lemma-2.2", "section-4.3"),
        steps=(runs.reward_identity(MULTI_PERIOD),),
        theorems=("priorities_earn_1_12",),
    ),
)
