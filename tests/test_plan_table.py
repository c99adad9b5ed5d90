"""A plan as a table of states."""

import csv
import io
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice

import openpyxl
import pytest

import refimpl
from refimpl import BetaBernoulli, Instance, Job, Mdp, optimum, paper, plan, save
from refimpl.plans import by_state, table_files
from refimpl.testing import generate
from tests.support import AWKWARD


def table(instance, **options):
    text = plan(instance, **options).to_csv().removeprefix("\ufeff")
    return list(csv.DictReader(io.StringIO(text)))


def test_appendix_a_by_hand():
    assert plan(paper.appendix_a()).to_csv().splitlines()[:4] == [
        "time_left,time run of I1,time run of I2,time run of I3,"
        "arm,play,ties_with,value,value_rounded",
        "10,0,0,0,0,run I1 for 1 step,,23/2,11.5",
        "9,1,0,0,2,run I3 for 4 steps,,10,10",
        "9,over,0,0,1,run I2 for 9 steps,,9,9",
    ]


@pytest.mark.parametrize("pulls", [9, pytest.param(30, marks=pytest.mark.slow)])
def test_two_beta_arms_against_a_recursion_on_counts(pulls):
    def worth(counts, arm):
        wins, losses = counts[2 * arm : 2 * arm + 2]
        p, total = Fraction(wins + 1, wins + losses + 2), Fraction()
        for outcome, chance in enumerate((p, 1 - p)):
            after = tuple(c + (k == 2 * arm + outcome) for k, c in enumerate(counts))
            total += chance * (1 - outcome + best(after))
        return total

    @cache
    def best(counts):
        return max(worth(counts, arm) for arm in (0, 1)) if sum(counts) < pulls else 0

    rows = table(Instance(pulls, True, [BetaBernoulli(name="A"), BetaBernoulli(name="B")]))
    listed = {tuple(map(int, list(row.values())[1:5])): row for row in rows}
    assert len(listed) == len(rows) and listed[0, 0, 0, 0]["ties_with"] == "pull B"
    for counts, row in listed.items():
        arm = int(row["arm"])
        assert Fraction(row["value"]) == best(counts) == worth(counts, arm)
        assert bool(row["ties_with"]) == (worth(counts, 0) == worth(counts, 1))
        assert (int(row["time_left"]), row["play"]) == (pulls - sum(counts), f"pull {'AB'[arm]}")
        for k in (2 * arm, 2 * arm + 1) if sum(counts) + 1 < pulls else ():
            assert tuple(c + (j == k) for j, c in enumerate(counts)) in listed


@pytest.mark.parametrize("every_state", [True, False])
def test_the_first_row_has_the_optimum_and_the_plans_first_play(every_state, monkeypatch):
    if not every_state:
        monkeypatch.setattr(by_state.StateTable, "_every_candidate", lambda _: None)
    for instance in islice(generate("tables"), 40):
        first, found = table(instance)[0], plan(instance)
        assert Fraction(first["value"]) == optimum(instance).value
        assert (first["ties_with"] == "not known") != every_state
        if found.first and found.items is None:
            assert found.first.words in [first["play"], *first["ties_with"].split("; ")]


def test_a_table_goes_on_from_a_history_in_the_users_unit(written):
    hours = "job,size (hours),prob,reward\na,0.5,0.5,1\na,1.5,0.5,4\nb,1,1,2\n"
    with pytest.warns(refimpl.InputWarning, match="one time step is 1/2"):
        instance = refimpl.load(written(hours, "day.csv"), budget=2, cancel=True, preemption=True)
    first = table(instance, after=["a: not done after 0.5"])[0]
    assert list(first.values())[:3] == ["1.5", "0.5", "0"] and first["value"] == "4"
    assert table(paper.appendix_a(), after=["I2: out of time"]) == []


def test_users_names_stay_text():
    machine = Mdp("=1+1", {"=1+1": {"@SUM(A1)": [("1/2", 1, 1, 1)]}, "1/2": {"-2": [("=1+1", 1)]}})
    instance = Instance(4, True, [replace(machine, name="+x"), Job([(2, 1, 1)], name=AWKWARD)])
    text = plan(instance).to_csv()
    head, *rows = csv.reader(io.StringIO(text.removeprefix("\ufeff")))
    words = [*head, *(row[k] for row in rows for k in (1, 4, 5) if row[k])]
    assert all(cell[0].isalpha() or cell[0] == "'" for cell in words) and "\x1b" not in text
    assert "'@SUM(A1) on +x" in words and "on 1/2" in words
    assert text.startswith("\ufeff") != text.isascii()


@pytest.mark.parametrize("separator", ",;")
def test_no_name_begins_a_formula_under_either_separator(separator):
    names = ["a;=1+1", "=2+2", "b; +3", 'c";@x', "d\n=4"]
    instance = Instance(2, True, [BetaBernoulli(k, name=n) for k, n in enumerate(names, 1)])
    lines = plan(instance).to_csv().splitlines()
    cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(("=", "+", "@"))]
    assert any("=1+1" in cell for cell in cells)


def test_a_workbook_has_the_table_with_exact_values_and_names_as_text(run):
    arms = [BetaBernoulli(name="=1+1"), Job([(1, "1/4", 11), (3, "3/4", 0)], name="_x0041_")]
    save(instance := Instance(2, True, arms), "two.json")
    assert run("plan", "two.json", "--table", "policy.XLSX").status == 0
    with open("policy.XLSX", "rb") as file:
        head, *rows = openpyxl.load_workbook(file).active.iter_rows()
    assert {cell.data_type for row in (head, *rows) for cell in row} == {"s", "n"}
    sheet = [{h.value: cell.value for h, cell in zip(head, row, strict=True)} for row in rows]
    assert [row["value"] for row in sheet] == [row["value"] for row in table(instance)]
    assert (sheet[0]["time_left"], sheet[0]["value"], sheet[0]["value_rounded"]) == (
        2,
        "13/4",
        3.25,
    )


def test_a_table_that_no_sheet_holds_is_refused_and_not_cut(run, monkeypatch, tmp_path):
    monkeypatch.setattr(table_files, "MOST_SHEET_ROWS", 5)
    save(Instance(6, True, [BetaBernoulli(copies=2)]), "coins.json")
    result = run("plan", "coins.json", "--table", "policy.xlsx")
    assert result.status == 3 and "a workbook holds at most 5 rows" in result.err
    assert not (tmp_path / "policy.xlsx").exists()


def test_equal_arms_that_stand_alike_are_named_beside_the_first():
    coins = Instance(6, True, [BetaBernoulli(name=name) for name in "ABCD"])
    found = plan(coins, after=["A: failure"])
    same = {
        each["name"]: [other["name"] for other in each["same_for"]]
        for each in found.to_json()["alternatives"]
    }
    assert same == {"B": ["C", "D"], "A": []}
    assert "; the same for C and D" in repr(found)


def test_a_table_that_is_too_large_does_not_cost_the_plan(run, monkeypatch, tmp_path):
    monkeypatch.setattr(by_state, "MOST_ROWS", 5)
    save(Instance(6, True, [BetaBernoulli(copies=2)]), "coins.json")
    result = run("plan", "coins.json", "--table", "policy.csv")
    assert result.status == 3 and "the table has more than 5 states" in result.err
    assert "expected reward" in result.out and not (tmp_path / "policy.csv").exists()
