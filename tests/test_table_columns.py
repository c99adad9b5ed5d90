"""Columns of the capacity, columns that are empty, and names that repeat."""

import warnings

import pandas as pd
import pytest

from refimpl import InputError, loads, optimum, plan

pytestmark = pytest.mark.filterwarnings("ignore::refimpl.InputWarning")

REPEATS = "job,size,reward\npan,3,5\ncup,4,3\npan,2,4\n"


def notes_and_optimum(data, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        value = optimum(loads(data, **options)).value
    return " | ".join(str(warning.message) for warning in caught), value


def knapsack(title, *cells, size="size"):
    rows = zip(("3,5", "4,6", "2,4"), cells, strict=True)
    return f"{size},reward,{title}\n" + "".join(f"{row},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    "data",
    [
        *(
            knapsack(title, 6, "", "")
            for title in ("Capacity", "budget", "LIMIT", "max weight", "MaxWeight", "time_limit")
        ),
        knapsack("knapsack capacity", 6, "6.0", 6),
        knapsack("capacity", 6, "NA", "NA"),
        knapsack("capacity", "", "", "") + ",,6\n",
        knapsack("capacity", "6 kg", "", "", size="weight (kg)"),
        knapsack("budget", "0:06:00", "", "", size="minutes"),
        knapsack("hours available", 0.1, "", "", size="minutes"),
        knapsack("budget", "$6", "", "", size="size (USD)"),
        "capacity,size,reward\n6,3,5\n,4,6\n,2,4\n",
        "job,size,reward,limit\na,3,5,6\nb,4,6,6\nc,2,4,6\nTotal,9,15,18\n",
        "size  reward  max weight\n   3       5           6\n   4       6\n   2       4\n",
    ],
)
def test_a_column_of_the_capacity_gives_the_budget(data):
    notes, value = notes_and_optimum(data)
    assert value == 10
    assert "the budget is 6 " in notes
    assert "one number" not in notes
    assert "not used" not in notes


def test_a_number_that_spills_into_that_column_further_down_is_noted():
    notes, _ = notes_and_optimum("size,reward,capacity\n3,5,\n4,1,200\n", budget=7)
    assert "line 3: reward is read as 1; if 1,200 is one number" in notes


@pytest.mark.parametrize("cells", [(6, "", ""), (6, 7, "none")])
def test_a_budget_that_is_given_replaces_the_column(cells):
    notes, value = notes_and_optimum(knapsack("limit", *cells), budget=9)
    assert value == 15
    assert "budget=... is given, so the column 'limit' is not used" in notes


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (knapsack("capacity", 6, "", 7), "line 4: capacity: it is 7, but 6 on line 2"),
        (knapsack("capacity", "", "", ""), "no budget; give one with budget="),
        (knapsack("capacity", "big", "", ""), "line 2: capacity: 'big' is not a number"),
        (knapsack("capacity", 0, "", ""), "line 2: capacity: must be positive"),
        (knapsack("budget", "$6", "", ""), "it is in USD, and the sizes are not"),
        (knapsack("limit (kg)", 6, "", "", size="grams"), "it is in kg, and the sizes in grams"),
        (knapsack("budget,limit", "6,7", ",", ","), "'budget' and 'limit' may each be the budget"),
        (knapsack("max weight", 6, 7, ""), "line 3: max weight: it is 7"),
        (knapsack("max", 6, 6, 6), "no budget"),
    ],
)
def test_a_capacity_that_is_not_plain_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        loads(data)


@pytest.mark.parametrize(
    "data",
    [
        "job,task,size,reward\n,a,3,5\n,b,4,6",
        "name,task,size,reward\nNA,a,3,5\nNA,b,4,6",
        "job,size,hours,reward,value\na,,3,,5\nb,,4,,6",
        "job,size,prob,chance,reward\na,3,,1,5\njob,size,prob,chance,reward\nb,4,,1,6",
    ],
)
def test_an_empty_column_yields_its_role_to_a_filled_one(data):
    instance = loads(data, budget=7)
    assert ([job.name for job in instance.arms], optimum(instance).value) == (["a", "b"], 11)


def test_certain_jobs_need_no_names_though_there_is_a_column_for_them():
    assert optimum(loads("job,size,reward\n,3,5\n,4,6", budget=7)).value == 11


def test_rows_that_share_a_name_are_separate_items():
    notes, value = notes_and_optimum(REPEATS, budget=5)
    assert value == 9
    assert notes.startswith("names repeat, as 'pan' does on line 2 and line 4.")
    assert "observations=True is for another kind of table" in notes
    assert [job.name for job in loads(REPEATS, budget=5).arms] == ["pan", "cup", "pan"]


def test_a_data_frame_whose_index_repeats():
    frame = pd.DataFrame({"size": [3, 4, 2], "reward": [5, 3, 4]}, index=["pan", "cup", "pan"])
    assert loads(frame, budget=5) == loads(REPEATS, budget=5)


def test_each_such_row_has_its_own_copies_and_its_own_name_in_a_plan():
    instance = loads("job,size,reward,qty\npan,3,5,2\npan,2,4,1\n", budget=8)
    rest = plan(instance, after=["pan #3: done after 2"]).to_json()
    assert ([item["name"] for item in rest["items"]], rest["value"]) == (["pan #1", "pan #2"], "10")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("job,size,reward\npan,3,5\n,2,4", "line 3: a row with no name continues the job above"),
        ("job,size,reward,kans\na,1,5,.4\na,2,5,.6\nb,1,1,1", "'kans' adds up as each job's prob"),
        ("job,size,reward,share\na,1,5,40\na,2,5,60", "rename it 'prob' .* ignore='share'"),
    ],
)
def test_rows_that_look_like_outcomes_are_not_taken_for_items(data, message):
    with pytest.raises(InputError, match=message):
        loads(data, budget=5)
