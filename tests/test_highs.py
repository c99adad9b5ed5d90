"""What HiGHS refuses is never taken for solved."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from checks.lps.linear import Program, Row
from refimpl.errors import MissingToolError
from refimpl.lp import floats
from refimpl.lp.floats import LARGEST_ENTRY, FloatProgram
from refimpl.lp.general import columns_of, solve_program, suggested_basis
from refimpl.lp.refinement import IntegerProgram, refined
from tests.support import ROOT


@pytest.mark.parametrize(("entry", "solved"), [(LARGEST_ENTRY, True), (LARGEST_ENTRY + 1, False)])
def test_a_program_that_lost_a_column_is_not_solved(entry, solved):
    lp = FloatProgram(["<="], [1.0])
    lp.add([[(0, 1.0)]], [1.0])
    lp.add([[(0, float(entry))]], [1.0])
    assert (lp.solve("dual"), lp.mend("primal")) == (solved, solved)


def test_a_refused_cost_or_row_is_not_solved_either():
    costs, rows = FloatProgram(["<="], [1.0]), FloatProgram([">="], [1e30])
    costs.add([[(0, 1.0)]], [1.0])
    costs.set_costs([1.0, 2.0])
    rows.add([[]], [-1.0])
    assert not costs.solve("primal")
    assert not rows.solve("primal")


def test_a_start_that_is_no_basis_is_dropped():
    lp = FloatProgram(["<=", "<="], [1.0, 2.0])
    lp.add([[(0, 1.0)], [(1, 1.0)]], [1.0, 1.0])
    lp.start(np.array([2]))
    assert lp.solve("primal")
    assert (lp.value(), lp.basis()) == (3, [2, 3])


@pytest.mark.parametrize("large", [10**15 - Fraction(1, 100), Fraction(10**15), Fraction(10**400)])
def test_floats_suggest_a_basis_despite_a_huge_entry(large):
    one = Fraction(1)
    program = Program({"x": one, "y": one}, [Row("sum", {"x": large, "y": one}, "<=", one)])
    assert suggested_basis(program, columns_of(program)) == [2]
    assert solve_program(program).point == {"y": 1}


def test_refinement_gives_up_on_an_entry_that_highs_refuses():
    columns = [{0: fmpq(1)}, {0: fmpq(10**16)}]
    program = IntegerProgram.of(columns, [fmpq(0), fmpq(1)], [fmpq(1)], set())
    assert refined(program, np.array([0])) is None


def test_the_interior_point_solver_is_ipx_and_ends_with_a_basis():
    lp = FloatProgram(["<=", "<="], [4.0, 6.0])
    lp.add([[(0, 1.0), (1, 3.0)], [(0, 2.0), (1, 1.0)]], [1.0, 1.0])
    assert lp.solve("interior")
    assert (lp.highs.getOptions().solver, lp.basis()) == ("ipx", [2, 3])


def test_an_option_that_highs_does_not_know_is_an_error(monkeypatch):
    monkeypatch.setitem(floats._OPTIONS, "solver", "unheard-of")
    with pytest.raises(MissingToolError, match="refused the option solver = unheard-of"):
        FloatProgram(["<="], [1.0])


def test_the_benchmarks_peer_prints_no_value_without_an_optimum(written):
    path = written("Maximize\n obj: x\nSubject To\n c: x <= -1\nEnd\n", "infeasible.lp")
    words = [sys.executable, ROOT / "benchmarks/python_peer.py", "ipx", path]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (1, "HiGHS found no optimum: Infeasible\n")
    assert "value:" not in done.stdout
