"""Points that a user builds from x, values and saves."""

import os
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import refimpl
from checks import MalformedError
from refimpl import InputError, Instance, Job, Mdp, Node, PolyPoint, point_from
from refimpl.paper.poly_lp import poly_program
from tests.support import AWKWARD, generated
from tests.trusted.small import A0, A1, A_DONE, B0, POINT, X, layered

SMALL = layered(cancel=True)


def test_s_and_the_value_follow_from_x_in_any_spelling():
    x = {(A0, "run", np.int64(1)): Decimal(1), (A1, "run", 2): 0.5, (B0, "run", 2): "1/2"}
    point = point_from(SMALL, x | {(B0, "run", 1): 0})
    assert point == POINT
    assert point.value(SMALL) == Fraction(7, 2)
    assert {type(p) for p in point.x.values()} == {Fraction}


def test_an_optimal_point_is_rebuilt_from_its_x_and_survives_a_file(tmp_path):
    for instance in generated(8, seed="points"):
        lp = refimpl.bound(instance, "simplex")
        point = point_from(lp.layered, lp.point.x)
        assert point == lp.point and point.value(lp.layered) == lp.value
        refimpl.save_point(point, tmp_path / "point.json")
        assert refimpl.load_point(tmp_path / "point.json", lp.layered) == point
        columns = {name for row in poly_program(lp.layered).rows for name in row.terms}
        assert sorted(lp.layered.statuses()) == sorted(c[1:] for c in columns if c[0] == "x")


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1], "x: must be a mapping to numbers, not a list"),
        ({(A0, 1): 1}, "x[0:ran 0@0, 1]: a key must be (node, action, time)"),
        ({(0, "run", 1): 1}, "x[0, run, 1]: the node must be a Node"),
        ({(Node(2, 0, "ran 0"), "run", 1): 1}, "no such node; its arms are numbered from 0 to 1"),
        ({(Node(1, 2, "done"), "run", 1): 1}, "arm 1 never reaches the depth 2"),
        ({(Node(0, 1, "ran"), "run", 2): 1}, "at the depth 1, arm 0 has '"),
        ({(Node(0, 1, "ran 1", "z"), "run", 2): 1}, "its via is unknown; expected ''"),
        ({(A0, "rum", 1): 0}, "x[0:ran 0@0, rum, 1]: unknown action 'rum'; did you mean 'run'?"),
        ({(A_DONE, "run", 2): 1}, "the node has no action"),
        ({(A0, "run", 0): 1}, "time: must be at least 1"),
        ({(A0, "run", 3): 1}, "x[0:ran 0@0, run, 3]: the time must be from 1 to 2"),
        ({(A0, "run", 10**30): 1}, "time: is too large"),
        ({(A0, "run", 1.5): 1}, "time: must be a whole number"),
        ({(A0, "run", 1): 0, (A0, "run", "1"): 1}, "repeats an earlier key"),
        ({(A0, "run", 1): None}, "x[0:ran 0@0, run, 1]: must be a rational number"),
    ],
)
def test_bad_x_is_refused_even_if_it_may_be_infeasible(x, message):
    with pytest.raises(InputError, match=re.escape(message)):
        point_from(SMALL, x, allow_infeasible=True)


@pytest.mark.parametrize(
    ("x", "false"),
    [
        ({(A0, "run", 1): 1, (B0, "run", 1): "1/3"}, "(11) one play a step at t=1: 4/3 <= 1"),
        ({(A1, "run", 1): 1}, "(10a) played only where present at u=0:ran 1@1, t=1: 1 <= 0"),
        ({(A0, "run", 1): -1}, "(10c) nonnegative at u=0:ran 0@0, a=run, t=1: -1 >= 0"),
    ],
)
def test_an_infeasible_point_names_its_earliest_false_constraint(x, false):
    with pytest.raises(InputError, match=re.escape(false)):
        point_from(SMALL, x)
    assert point_from(SMALL, x, allow_infeasible=True).x.keys() == x.keys()


def test_a_bridge_must_be_played():
    bridged = refimpl.reduce(Instance(2, True, [Job([(2, 1, 1)])]))
    with pytest.raises(InputError, match="bridges are played"):
        point_from(bridged, {(bridged.roots[0], "run", 1): 1})


def test_the_wrong_instance_is_refused():
    instance = Instance(2, True, [Job([(1, 1, 1)])])
    with pytest.raises(InputError, match=r"layered: must be reduce\(instance\)"):
        point_from(instance, X)
    with pytest.raises(MalformedError, match="must be a layered instance"):
        POINT.value(instance)
    with pytest.raises(MalformedError, match=r"no variable x\[0:ran 1@1, run, 2\]"):
        POINT.value(refimpl.reduce(instance))


def test_awkward_names_and_floats_are_saved_exactly(tmp_path):
    loop = refimpl.reduce(Instance(1, True, [Mdp(AWKWARD, {AWKWARD: {"go": [(AWKWARD, 1)]}})]))
    status = (loop.roots[0], "go", 1)
    refimpl.save_point(PolyPoint({status: 0.1}, {}), tmp_path / "point.json")
    assert refimpl.load_point(tmp_path / "point.json", loop).x == {status: Fraction(1, 10)}


def test_a_failed_save_leaves_the_file_as_it_was(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("the disk is full")

    (path := tmp_path / "point.json").write_text("before")
    with pytest.raises(InputError, match="point: must be a PolyPoint"):
        refimpl.save_point(X, path)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="cannot be written: the disk is full"):
        refimpl.save_point(POINT, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["before"]
