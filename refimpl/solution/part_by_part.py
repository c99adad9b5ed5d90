"""The parts of a solution, one after another. One that is too large does not stop the others."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, Unpack

from refimpl.answers.bound import Bound, bound
from refimpl.answers.checking import Proposal
from refimpl.errors import LimitError, SizeLimitError, require_ordered
from refimpl.fast.bound.effort import seconds_for_the_lp
from refimpl.limits import current, modest, too_many_states
from refimpl.model.instance import Instance, require_instance
from refimpl.model.validation import flag, one_of
from refimpl.numbers import Number, whole
from refimpl.paper.jobs_and_bandits import PICKS, Pick
from refimpl.paper.lp_optima import SOLVERS, Solver
from refimpl.paper.which_policy import paper_policy
from refimpl.policies import (
    LookaheadPolicy,
    Policy,
    PricePolicy,
    evaluate,
    sampling_policy,
    simulate,
)
from refimpl.policies.names import PolicyName, named_policy, require_suitable
from refimpl.policies.sampled_policy import below_one
from refimpl.solution.results import Performance, Solution
from refimpl.text.messages import option

if TYPE_CHECKING:
    from refimpl.fast.optimum.found import Found

POLICY_STATES = 50_000
SAMPLES = 10_000
"""The Sampling Algorithm's count where the paper's own would need a list of the states."""

_PLAYS = 60_000
"""Policies are built on an LP solution of at most so many variables. A step counts as ten."""

_LP_SECONDS, _LP_SECONDS_WITH_PICKS = 20, 2
"""An LP is left out if its size says that it takes longer. With picks, its policies take more."""

_SIMULATED_STEPS = 6_000_000


class _AtMost(int):
    """A number of runs that nobody asked for, and that may be cut where a run is long."""


RUNS = _AtMost(100_000)


class _Options(NamedTuple):
    solver: Solver
    policy: PolicyName
    epsilon: Number
    samples: int | None
    runs: int
    seed: int
    pick: Pick
    check: bool | None


def solve(
    instance: Instance,
    *,
    solver: Solver = "auto",
    policy: PolicyName = "auto",
    epsilon: Number = Fraction(1, 20),
    samples: int | None = None,
    runs: int = RUNS,
    seed: int = 0,
    pick: Pick = "action",
    check: bool | None = None,
) -> Solution:
    """Bound an instance, find its optimum or enclose it, and value three policies on it.

    The paper's policy is the priority policy with preemption, and the half policy without. The
    Sampling Algorithm, with ``epsilon`` and ``samples``, stands in for the half policy when asked
    or when that is too large. A value that is too large to find is estimated from ``runs`` runs;
    by default from fewer, if the budget is long.

    With preemption, ``policy`` may ask for a better guarantee than Theorem 2.6's: ``"improved"`` is
    the paper's rule with C = 4 where there are bridges, and ``"slack"`` is a rule of our own.
    Any other policy's name puts that one in the paper's place. ``pick`` is as in ``reduce``,
    and ``check`` as in ``optimum``.
    """
    options = _Options(solver, policy, epsilon, samples, runs, seed, pick, check)
    return deque(solving(instance, **options._asdict()), maxlen=1).pop()


class SolveOptions(TypedDict, total=False):
    """The options of ``solve``."""

    solver: Solver
    policy: PolicyName
    epsilon: Number
    samples: int | None
    runs: int
    seed: int
    pick: Pick
    check: bool | None


def solving(instance: Instance, **options: Unpack[SolveOptions]) -> Iterator[Solution]:
    """As ``solve``, but yields what is known after each part, which a limit cannot take away."""
    if unknown := sorted(set(options) - set(_Options._fields)):
        raise TypeError(f"solving() got an unexpected keyword argument {unknown[0]!r}")
    chosen = _Options(**{**(solve.__kwdefaults__ or {}), **options})
    _admit(require_instance(instance), chosen)
    return _Solver(instance, chosen).parts()


def _admit(instance: Instance, options: _Options) -> None:
    """Refuse a wrong option before any result is shown.

    ``None``, and too few runs for an estimate, will do for as long as nothing needs that option.
    """
    one_of(options.solver, SOLVERS, "solver", "solver")
    one_of(options.pick, PICKS, "form of the pick", "pick")
    flag(False if options.check is None else options.check, "check")
    require_suitable(options.policy, instance.preemption)
    if options.epsilon is not None:
        below_one(options.epsilon, "epsilon")
    for name, least in (("samples", 1), ("runs", 0), ("seed", 0)):
        if (value := getattr(options, name)) is not None:
            whole(value, name, least=least)


def _policy_states(lp: Bound) -> int:
    """Where the LP's own solution is long, a policy's states are too many, so give up sooner."""
    if lp.plays + 10 * lp.instance.horizon > (most := max(_PLAYS, current().states or 0)):
        raise too_many_states("the LP's solution, step by step,", most)
    return POLICY_STATES // (10 if len(lp.point.x) * len(lp.layered.roots) > POLICY_STATES else 1)


class _Solver:
    def __init__(self, instance: Instance, options: _Options) -> None:
        self.instance, self.options = instance, options
        self.known = Solution(None, None, None, None, (), complete=False)
        self.valued: list[tuple[Fraction, Performance]] = []
        self.ceilings: list[Fraction] = []
        self.ahead: Performance | None = None
        self.proposal: Proposal | None = None
        self.confirmed: tuple[Fraction, Fraction] | None = None

    def parts(self) -> Iterator[Solution]:
        from refimpl.fast.optimum.which_method import Methods

        methods = Methods(self.instance, checkable=bool(self.options.check))
        waits = False
        with self._unless_too_large("no LP bound"):
            self._require_time_for_the_lp()
            waits = True
        glances = waits and not self.options.check
        solved = methods.without_prices()
        yield from self._take(solved or (methods.at_a_glance() if glances else None))
        with self._unless_too_large("no LP bound"):
            if waits:
                self._learn(bound=bound(self.instance, self.options.solver, pick=self.options.pick))
        yield self.known
        lp = self.known.bound
        if not solved and self.known.optimum is None:
            with self._unless_too_large("no look-ahead"):
                yield from self._take(methods.enclosed(lp.prices if lp else methods.rough_prices()))
        if looks_ahead := self.options.policy in ("look-ahead", "optimal"):
            with self._unless_too_large("no optimal policy"):
                if self.options.policy == "optimal" and self.known.optimum is None:
                    yield from self._take(methods.solved())
                self._learn(paper=self.ahead)
        if lp:
            with self._unless_too_large("no policy from the LP"):
                most = _policy_states(lp)
                if not looks_ahead:
                    with self._unless_too_large("no policy from the LP"), modest(most):
                        self._learn(paper=self._performance(self._paper_policy(lp)))
                yield self.known
                with modest(most):
                    self._learn(practical=self._performance(PricePolicy(lp)))
        yield replace(self.known, recommended=self._recommended(), complete=True)

    def _require_time_for_the_lp(self) -> None:
        """Refuse a slow LP, unless the options need it or ask for more work."""
        solver, policy, *_ = self.options
        asked = (
            solver != "auto" or policy not in ("auto", "look-ahead", "optimal") or current().states
        )
        most = _LP_SECONDS_WITH_PICKS if self.instance.picks_best else _LP_SECONDS
        if not asked and seconds_for_the_lp(self.instance, self.options.pick) > most:
            raise SizeLimitError(f"it would take long; use bound, or set {option('max_states')}")

    def _take(self, found: "Found | None") -> Iterator[Solution]:
        """What is found is shown once it is checked, or once a limit has stopped the check."""
        from refimpl.plans.planning import first_play

        if found:
            self.known = replace(self.known, first=first_play(self.instance, found))
            self.proposal = Proposal(self.instance, found, found, self.known.bound)
            policy = LookaheadPolicy(self.instance, found._replace(working=None), self.options.pick)
            self.ahead = Performance(policy, found.value, None)
            self.valued.insert(0, (found.value, self.ahead))
            self.ceilings.append(found.at_most)
            try:
                with self._unless_too_large():
                    if self.proposal.confirm(self.options.check):
                        self.confirmed = self.proposal.ends
            except (LimitError, KeyboardInterrupt):
                self._learn()
                yield self.known
                raise
            self._learn()
        yield self.known

    def _learn(self, **news: Any) -> None:
        """The optimum lies between the best exact value and the least upper bound."""
        for part in news.values():
            if isinstance(part, Bound):
                self.ceilings.append(part.value)
            elif isinstance(part, Performance) and part.value is not None:
                self.valued.append((part.value, part))
        if self.valued and self.ceilings:
            low, high = max(value for value, _ in self.valued), min(self.ceilings)
            require_ordered(low, high, "the solution")
            low, high = (self.options.check and self.confirmed) or (low, high)
            news |= {"optimum_between": (low, high), "optimum": low if low == high else None}
            news |= {"checked": self.confirmed == (low, high), "proposal": self.proposal}
        self.known = replace(self.known, **news)

    def _recommended(self) -> Performance | None:
        """The first with the best exact value; or the paper's, if that is estimated higher."""
        paper = self.known.paper
        value, best = max(self.valued, key=itemgetter(0), default=(Fraction(), paper))
        beaten = paper and paper.estimate and paper.estimate.mean > value
        return paper if beaten and self.known.optimum is None else best

    @contextmanager
    def _unless_too_large(self, outcome: str = "") -> Iterator[None]:
        try:
            yield
        except SizeLimitError as error:
            note = f"{outcome}: {error}" if outcome else str(error)
            self._learn(notes=tuple(dict.fromkeys([*self.known.notes, note])))

    def _paper_policy(self, lp: Bound) -> Policy[Any]:
        """The first that is not too large: the paper's, sampling as asked, and with few runs."""
        _, choice, epsilon, samples, _, seed, _, _ = self.options
        if choice not in ("auto", "sampling"):
            return named_policy(choice, lp, None, seed)
        sampling = partial(sampling_policy, lp.layered, lp.point, epsilon=epsilon, seed=seed)
        attempts: list[Callable[[], Policy[Any]]]
        attempts = [partial(paper_policy, lp.layered, lp.point), partial(sampling, samples=samples)]
        for attempt in attempts[1:] if choice == "sampling" else attempts:
            with self._unless_too_large():
                return attempt()
        return sampling(samples=SAMPLES, fresh=False)

    def _performance(self, policy: Policy[Any]) -> Performance:
        with self._unless_too_large():
            return Performance(policy, evaluate(policy).value, None)
        runs = self.options.runs
        if isinstance(runs, _AtMost):
            steps = policy.layered.budget * (1 + len(policy.layered.roots) // 32)
            runs = min(runs, max(_SIMULATED_STEPS // steps // 1000, 1) * 1000)
        return Performance(policy, None, simulate(policy, runs, self.options.seed))
