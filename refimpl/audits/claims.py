"""The paper's statements in our words, each with its check, its test and what it rests on.

No status is written here. ``refimpl.audits.report`` gets it from a run.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from checks import Layered
from checks.claims import examples, flows, half, priority, projection, sampling, tails
from checks.claims.priority import IF_SAMUELS, MULTI_PERIOD, UNIT_TIMES
from refimpl.audits import algebra, cases
from refimpl.audits.algebra import Step
from refimpl.audits.cases import Cases
from refimpl.audits.findings import Finding
from refimpl.audits.subject import Subject


@dataclass(frozen=True)
class Domain:
    """The instances that a claim is about."""

    name: str
    covers: Callable[[Layered], bool]


ANY = Domain("any instance", lambda _: True)
PREEMPTIVE = Domain("instances with preemption", lambda layered: layered.preemption)
IRREVOCABLE = Domain("instances without preemption", lambda layered: not layered.preemption)
UNIT = Domain(
    "instances with preemption and no bridges",
    lambda layered: layered.preemption and not layered.bridges,
)


@dataclass(frozen=True)
class Claim:
    """``on_instance`` tries the claim on an instance in ``scope``, and ``on_paper`` needs none."""

    id: str
    title: str
    statement: str
    checks: tuple[Callable[..., object], ...]
    uses: tuple[str, ...] = ()
    scope: Domain = ANY
    on_instance: Callable[[Subject], Cases] | None = None
    on_paper: Callable[[], Cases] | None = None
    algebra: Callable[[], list[Step]] | None = None
    caveat: str = ""
    conditional: bool = False

    @property
    def test_file(self) -> str:
        """The claim's file in ``proofs_as_tests``."""
        return f"test_{self.id.replace('-', '_').replace('.', '_')}.py"

    def evidence(self, finding: Finding) -> str:
        """A finding's evidence, marked if the claim rests on a conjecture."""
        return finding.evidence + ", conditional" * (self.conditional and bool(finding.evidence))


CLAIMS = (
    Claim(
        "reductions",
        "The reductions keep the optimum",
        "Cutting long transitions, adding bridges, averaging rewards and layering (§2.1), and "
        "writing jobs and picks as arms (§2.4), leave the best expected reward unchanged.",
        (examples.reductions_keep_the_optimum,),
        on_instance=cases.reductions,
    ),
    Claim(
        "lemma-2.2",
        "PolyLP is a relaxation",
        "With preemption, any policy's marginals are feasible for PolyLP and earn the same.",
        (projection.marginals_are_feasible, projection.marginals),
        ("reductions",),
        PREEMPTIVE,
        cases.projections,
        caveat="PolyLP contains the projection of ExpLP. It is not equal to it, as printed.",
    ),
    Claim(
        "lemma-2.3",
        "PolyLP′ is a relaxation",
        "Without preemption, any policy's marginals are feasible for PolyLP′ and earn the same.",
        (projection.marginals_are_feasible, projection.marginals),
        ("reductions",),
        IRREVOCABLE,
        cases.projections,
        caveat="PolyLP′ contains the projection of ExpLP′. It is not equal to it, as printed.",
    ),
    Claim(
        "equation-14",
        "The marginals are halved",
        "The point of §3.2 plays each action on each node at each time with chance x/2. It stands "
        "on a node with chance s/2, or on a root with chance (1+s)/2.",
        (half.marginals_are_halved,),
        scope=IRREVOCABLE,
        on_instance=cases.halved_marginals,
        caveat="Theorem 2.4 prints s/2 for the roots too.",
    ),
    Claim(
        "lemma-3.1",
        "The active arm fits",
        "In every state, the point of §3.2 plays on the active arm with at most the chance of "
        "being there, and with exactly that chance on a bridge.",
        (half.active_arm_fits,),
        scope=IRREVOCABLE,
        on_instance=cases.active_arm,
    ),
    Claim(
        "lemma-3.2",
        "There is room to start",
        "At each time, every arm is ready to start with at least half of the LP's total chance of "
        "starting any arm.",
        (half.enough_room,),
        ("equation-14", "lemma-3.1"),
        IRREVOCABLE,
        cases.room,
    ),
    Claim(
        "theorem-2.4",
        "Half of the LP can be played",
        "Without preemption, for any feasible point of PolyLP′, some policy earns exactly half of "
        "that point's value.",
        (half.half_is_playable,),
        ("lemma-2.3", "lemma-3.2"),
        IRREVOCABLE,
        cases.half_playable,
        caveat="This is half of the LP's optimum only if the point is optimal.",
    ),
    Claim(
        "section-3.4",
        "Policy is that solution",
        "Given the exact readiness f, the procedure Policy visits and plays each state with just "
        "the chances of the point of §3.2.",
        (half.policy_is_the_solution,),
        ("theorem-2.4",),
        IRREVOCABLE,
        cases.same_solution,
    ),
    Claim(
        "lemma-3.3",
        "There is room when sampling",
        "On sampled estimates, and with no failure so far, every arm is truly free with at least "
        "half of the LP's total chance of starting any arm.",
        (sampling.enough_room_when_sampled, sampling.first_failure),
        ("section-3.4",),
        IRREVOCABLE,
        cases.sampled(sampling.enough_room_when_sampled),
        caveat="Estimates come from the paper's M runs at ε = 1/10. Free is then found exactly.",
    ),
    Claim(
        "equation-17",
        "Started is near x/2",
        "With no failure so far, an arm is started with chance between (1−ε)²/(1+ε) and 1−ε of "
        "x/2, unless that chance is negligible; and step 1a is admissible.",
        (sampling.started_is_bracketed,),
        ("lemma-3.3",),
        IRREVOCABLE,
        cases.sampled(sampling.started_is_bracketed),
        caveat="This and Lemma 3.3 are one induction on time: each uses the other.",
    ),
    Claim(
        "theorem-2.4-sampled",
        "Sampling earns 1/2 − ε",
        "With no failure, the Sampling Algorithm's policy earns (1−ε)²/(1+ε) of half of the LP.",
        (sampling.nearly_half_is_earned,),
        ("equation-17",),
        IRREVOCABLE,
        cases.sampled(sampling.nearly_half_is_earned),
        caveat="That a failure is unlikely rests on Chernoff bounds, which are cited.",
    ),
    Claim(
        "section-3.1",
        "One half is the limit",
        "For every N there are two jobs on which the LP earns 2 − 1/N and no policy more than 1.",
        (examples.gap_is_nearly_two,),
        ("reductions",),
        on_paper=cases.tight_family,
        algebra=algebra.tight_family,
        caveat="The point is proved feasible for all N. The optimum of 1 is computed for some N.",
    ),
    Claim(
        "lemma-4.1",
        "Flows decompose",
        "A feasible x of PolyLP yields chances q of moving from status to status that rebuild x, "
        "and that go straight on at a bridge.",
        (
            flows.flows_decompose,
            flows.flows_are_probabilities,
            flows.flows_rebuild_x,
            flows.bridges_go_on,
        ),
        scope=PREEMPTIVE,
        on_instance=cases.decomposition,
        caveat="The printed algorithm leaves q = 0 on a bridge with no inflow. We set it to 1.",
    ),
    Claim(
        "equation-20",
        "Statuses are reached",
        "If the priority policy runs on past the budget, it plays each status with chance x/C.",
        (priority.statuses_are_reached,),
        ("lemma-4.1",),
        PREEMPTIVE,
        cases.reached,
    ),
    Claim(
        "conjecture-8.1",
        "Samuels' bound",
        "Independent nonnegative variables with given means are likeliest to reach a level when "
        "the smaller ones are constant and each of the others gambles on getting there alone.",
        (tails.samuels_bound, tails.samuels_cases),
        on_paper=cases.samuels,
        caveat="Samuels proved the case n = 3 that is needed. We cite and test it, not prove it.",
    ),
    Claim(
        "lemma-8.2",
        "The product bound β",
        "Chances of at most p_max that add up to at most r have 1 − Π(1−p) ≤ β(r, p_max), which is "
        "at most 1 − (1−p_max)^(r/p_max).",
        (tails.product_bound, tails.beta),
        on_paper=cases.products,
        algebra=algebra.product_bound,
        caveat="It needs p_max ≤ 1, and β is attained only if there are r/p_max chances or more.",
    ),
    Claim(
        "lemma-4.2",
        "The tail is at most 5/9",
        "Independent nonnegative variables with means of at most t/6 each, and t/3 in all, add up "
        "to t/2 or more with chance at most 5/9.",
        (tails.tail_is_five_ninths, tails.tail),
        ("conjecture-8.1", "lemma-8.2"),
        UNIT,
        cases.delays,
        cases.five_ninths,
        partial(algebra.tail_bound, UNIT_TIMES),
        caveat="The steps start from Samuels' bound for n = 3, in units of t/6.",
    ),
    Claim(
        "section-4.2",
        "On time with chance 4/9",
        "With no bridges and C = 3, a status (u, a, t) that is reached is played by time t with "
        "chance at least 4/9, however ties are broken.",
        (priority.statuses_are_on_time,),
        ("equation-20", "lemma-4.2"),
        UNIT,
        partial(cases.on_time, UNIT_TIMES),
    ),
    Claim(
        "theorem-2.5",
        "Priorities earn 4/27",
        "With preemption and no bridges, the priority policy earns at least 4/27 of PolyLP.",
        (priority.share_is_earned,),
        ("lemma-2.2", "section-4.2"),
        UNIT,
        partial(cases.share, UNIT_TIMES),
        algebra=partial(algebra.best_scale, UNIT_TIMES),
        caveat="The proved step is the choice of C, not the theorem.",
    ),
    Claim(
        "section-4.3",
        "On time with chance 1/2",
        "With C = 6, bridges or not, a status (u, a, t) that is reached is played by time t with "
        "chance at least 1/2, however ties are broken.",
        (priority.statuses_are_on_time,),
        ("equation-20",),
        PREEMPTIVE,
        partial(cases.on_time, MULTI_PERIOD),
    ),
    Claim(
        "theorem-2.6",
        "Priorities earn 1/12",
        "With preemption, bridges or not, the priority policy earns at least 1/12 of PolyLP.",
        (priority.share_is_earned,),
        ("lemma-2.2", "section-4.3"),
        PREEMPTIVE,
        partial(cases.share, MULTI_PERIOD),
        algebra=partial(algebra.best_scale, MULTI_PERIOD),
        caveat="The proved step is the choice of C, not the theorem.",
    ),
    Claim(
        "samuels-5",
        "27/256, if Samuels for n = 5",
        "Not in the paper. If Samuels' bound holds for five variables, then with C = 4 each status "
        "is on time with chance 27/64, bridges or not, and the policy earns 27/256 of PolyLP.",
        (priority.statuses_are_on_time, priority.share_is_earned),
        ("conjecture-8.1", "lemma-8.2", "section-4.3"),
        PREEMPTIVE,
        lambda s: [*cases.on_time(IF_SAMUELS, s), *cases.share(IF_SAMUELS, s)],
        algebra=lambda: algebra.tail_bound(IF_SAMUELS) + algebra.best_scale(IF_SAMUELS),
        caveat="Conditional: the steps assume Samuels' conjecture for n = 5, in units of t/8.",
        conditional=True,
    ),
    Claim(
        "appendix-a",
        "Pausing beats cancelling",
        "On three jobs with rewards independent of size, the optimum is 23/2 with preemption and "
        "11 with cancellation alone.",
        (examples.preemption_helps,),
        ("reductions",),
        on_paper=cases.appendix_a,
    ),
)
