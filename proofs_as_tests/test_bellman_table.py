"""No policy beats a table that meets Bellman's equations, though the table never idles."""

from hypothesis import given

from checks.claims.optimality import no_policy_beats_the_table
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import holds, policy_laws, rejected
from refimpl import paper
from refimpl.paper.dynamic_program import value_table
from refimpl.policies import evaluate, optimal_policy
from refimpl.testing import Scope


@refutes_near_misses()
@given(policy_laws(Scope()))
def test_idling_never_helps(case):
    layered, law = case
    table = value_table(layered).values
    holds(no_policy_beats_the_table(layered, table, law), steer="the table bounds the policy")


def test_a_table_that_is_too_low_is_rejected():
    policy = optimal_policy(paper.appendix_a())
    halved = {state: worth / 2 for state, worth in value_table(policy.layered).values.items()}
    assert rejected(no_policy_beats_the_table(policy.layered, halved, evaluate(policy).point)) == {
        "Bellman's equation",
        "the table bounds the policy",
    }
