"""Exports, read by the real tools."""

import subprocess
import xml.etree.ElementTree as ET
from collections import defaultdict
from fractions import Fraction

import pytest

from refimpl import InputError, Instance, Mdp, bound, export, optimum, paper, reduce
from refimpl.display import printable
from tests import peers
from tests.support import AWKWARD, exact_scip, generated, package, program

NAMED = Instance(
    3,
    True,
    [
        Mdp(
            AWKWARD,
            {AWKWARD: {AWKWARD: [("End", "1/3", 2, 5), (AWKWARD, "2/3")]}, "End": {}},
            name=AWKWARD,
        )
    ],
)
NOTHING = Instance(2, False, [Mdp("a", {"a": {}})])
SPECIAL = [paper.appendix_a(), NAMED, NOTHING]


def counts(quick, slow):
    return pytest.mark.parametrize("count", [quick, pytest.param(slow, marks=pytest.mark.slow)])


@counts(12, 200)
@pytest.mark.parametrize("form", ["lp", "mps"])
def test_qsopt_gives_our_bound(form, count, written):
    esolver = program("esolver")
    for instance in SPECIAL + generated(count):
        assert (
            peers.qsopt(esolver, written(export(instance, form), f"a.{form}"))
            == bound(instance).value
        )


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_scip_gives_our_bound_and_our_optimum(form, written):
    scip = exact_scip("REFIMPL_SCIP")
    for instance in SPECIAL + generated(3):
        for lp, solve in (("poly", bound), ("exp", optimum)):
            assert (
                peers.scip(scip, written(export(instance, form, lp=lp), f"a.{form}"))
                == solve(instance).value
            )


@counts(20, 100)
def test_storm_gives_our_optimum(count, written):
    stormpy, cases = package("stormpy"), SPECIAL + generated(count)
    assert len({(i.preemption, bool(reduce(i).bridges)) for i in cases}) == 4
    for instance in cases:
        assert (
            peers.storm(stormpy, written(export(instance, "prism"), "a.prism"))
            == optimum(instance).value
        )


@pytest.mark.parametrize("instance", [*SPECIAL[:2], *generated(4)], ids=range(6))
def test_a_vipr_derivation_adds_up_to_the_objective(instance):
    """The format's own rule, read back from the text. The real checker is not in any archive."""
    tokens = iter(export(instance, "vipr").split())

    def skip_to(word):
        assert word in tokens

    def vector():
        return {int(next(tokens)): Fraction(next(tokens)) for _ in range(int(next(tokens)))}

    skip_to("max")
    objective = vector()
    skip_to("CON")
    size, _ = int(next(tokens)), next(tokens)
    rows = [(next(tokens), next(tokens), Fraction(next(tokens)), vector()) for _ in range(size)]
    skip_to("best")
    assert sum(objective.get(k, 0) * x for k, x in vector().items()) == bound(instance).value
    skip_to("lin")
    total = defaultdict(Fraction)
    for k, multiplier in vector().items():
        _, sense, limit, terms = rows[k]
        assert multiplier * {"L": 1, "G": -1, "E": 0}[sense] >= 0
        for j, a in (terms | {"limit": limit}).items():
            total[j] += multiplier * a
    assert {j: a for j, a in total.items() if a} == objective | {"limit": bound(instance).value}


def test_graphviz_shows_names_as_text():
    svg = subprocess.run(
        [program("dot"), "-Tsvg"],
        input=export(NAMED, "dot").encode(),
        capture_output=True,
        check=True,
    )
    texts = [
        element.text for element in ET.fromstring(svg.stdout).iter() if element.tag.endswith("text")
    ]
    assert printable(AWKWARD) in texts
    assert f"0: {printable(AWKWARD)}" in texts


def test_one_arm_can_be_chosen():
    instance = paper.appendix_a()
    assert (
        export(instance, "dot", arm="I2")
        == export(instance, "dot", arm="1")
        == export(instance, "dot", arm=1)
    )
    assert [export(instance, "dot", arm=arm).count("subgraph") for arm in (None, 1)] == [3, 1]
    for unknown in (3, "I9"):
        with pytest.raises(InputError, match="arm"):
            export(instance, "dot", arm=unknown)
