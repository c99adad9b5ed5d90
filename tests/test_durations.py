"""Sizes, budgets and histories that are written as durations."""

import io
from datetime import datetime, time, timedelta
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

from refimpl import InputError, InputWarning, Job, loads, optimum, plan

pytestmark = pytest.mark.filterwarnings("ignore::refimpl.InputWarning")

HALF = Fraction(1, 2)
LENGTHS = pd.DataFrame({"size": pd.to_timedelta(["20min", "90min", "26h"]), "reward": 1})
IN_HOURS = ("hours", [Fraction(1, 3), 3 * HALF, 26])


def table(*cells, title="size"):
    return f"job;{title};reward\n" + "".join(f"j{k};{cell};1\n" for k, cell in enumerate(cells))


def sizes(data):
    instance = loads(data, budget=100)
    unit = instance.unit
    return unit.name, [unit.amount(job.outcomes[0].size) for job in instance.arms]


def workbook(*values, number_format, title="size", epoch=None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    book.active.append([title, "reward"])
    for value in values:
        book.active.append([value, 1])
        book.active.cell(book.active.max_row, 1).number_format = number_format
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "cell",
    [
        *("01:30:00", "1:30", "1:30 h", "1:30:00,000", "0 days 01:30:00", "PT1H30M", "P0DT1H30M0S"),
        *("1h 30m", "1h30m", "1h30", "1 h 30 min", "1 hr. 30 mins", "1 hour and 30 minutes"),
        *("1H, 30M", "1h 29m 60s", "90m", "90 min", "5400s", "1,5 h", "1½h", "PT1,5H", "90:00 min"),
    ],
)
def test_each_spelling_of_an_hour_and_a_half(cell):
    assert sizes(table("2:00:00", cell)) == ("hours", [2, 3 * HALF])


@pytest.mark.parametrize(
    ("title", "cells", "unit", "amounts"),
    [
        ("size", ["26:30:00", "1 day, 2:00:00", "P1DT2H"], "hours", [53 * HALF, 26, 26]),
        ("size", ["45m", "90m"], "m", [45, 90]),
        ("size", ["90s", "2 min", "1m30"], "minutes", [3 * HALF, 2, 3 * HALF]),
        ("size", ["0", "0:30"], "hours", [0, HALF]),
        ("size (min)", ["01:30:00", "1:30", "20", "2h"], "min", [90, 3 * HALF, 20, 120]),
        ("Seconds", ["1:30"], "seconds", [90]),
        ("Time (m:ss)", ["1:30", "1:00:00"], "minutes", [3 * HALF, 60]),
        ("Duration hh:mm", ["01:30"], "hours", [3 * HALF]),
        ("time (actual)", ["1:30"], "hours", [3 * HALF]),
        ("size", ["1:30.5"], "minutes", [Fraction(181, 120)]),
    ],
)
def test_the_unit_is_the_headings_or_else_the_largest_written(title, cells, unit, amounts):
    assert sizes(table(*cells, title=title)) == (unit, amounts)


def test_a_note_gives_the_unit_and_the_other_way_to_read_two_fields():
    with pytest.warns(InputWarning) as caught:
        loads(table("1:00:00", "2:00"), budget=2)
    assert [str(each.message) for each in caught] == [
        "the sizes are in hours, and so are plans and a budget that names no unit; line 3: '2:00' "
        "is read as 2 hours, taking it for h:mm; if it is m:ss, say so in the heading: size (m:ss)"
    ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (table("1:30", "45"), "line 2: size: '1:30' is not a number alone, while line 3 has no"),
        (table("1:30", title="days"), "line 2: the size is in 'hours', and by line 1 in 'days'"),
        (table("1d 4h"), "line 2: size: .* working ones"),
        (table("01:30:00 AM"), r"line 2: size: .* time of day.* \[h\]:mm:ss"),
        (table("1,200 min"), "line 2: size: 1,200 is ambiguous"),
        *(
            (table("1:00", cell), f"line 3: size: '{cell}' is not a duration")
            for cell in ("1:75", "-0:30", "30m 1h", "1h 30x", "9:00-10:30")
        ),
        (workbook(datetime(2026, 1, 3, 1, 30), number_format="h:mm"), "looks like a date"),
    ],
    ids=range(11),
)
def test_what_is_no_duration_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        loads(data, budget=2)


@pytest.mark.parametrize("number_format", ["[h]:mm:ss", "h:mm", "[$-F400]h:mm:ss\\ AM/PM"])
@pytest.mark.parametrize("epoch", [None, datetime(1904, 1, 1)])
def test_time_cells_in_a_workbook(number_format, epoch):
    data = workbook(time(0, 20), 1.5 / 24, 26 / 24, number_format=number_format, epoch=epoch)
    assert sizes(data) == IN_HOURS


def test_cells_that_show_minutes_and_seconds_are_in_minutes():
    assert sizes(workbook(time(0, 1, 30), number_format="mm:ss")) == ("minutes", [3 * HALF])


def saved_by_pandas(**columns):
    saved = io.BytesIO()
    lengths = {title: pd.to_timedelta(texts) for title, texts in columns.items()}
    pd.DataFrame(lengths | {"reward": 1}).to_excel(saved, index=False)
    return saved.getvalue()


def test_days_that_show_as_zero_are_what_pandas_saved():
    assert sizes(saved_by_pandas(size=["20min", "90min"])) == ("hours", IN_HOURS[1][:2])
    assert sizes(saved_by_pandas(minutes=["45min", "0s", "90min"])) == ("minutes", [45, 0, 90])
    assert sizes(workbook(0.25, number_format="0", title="size (kg)")) == ("kg", [HALF / 2])
    assert sizes(workbook(0.25, number_format="0.00")) == ("", [HALF / 2])


@pytest.mark.parametrize("hours", [2, 24, 40])
def test_a_capacity_that_pandas_saved(hours):
    instance = loads(saved_by_pandas(size=["20min", "1h"], capacity=[f"{hours}h", None]))
    assert instance.unit.amount(instance.budget) == hours


def test_longer_days_cannot_be_told_from_plain_numbers_and_get_a_note():
    with pytest.warns(InputWarning) as caught:
        assert sizes(saved_by_pandas(size=["18h", "36h"])) == ("", [3 * HALF / 2, 3 * HALF])
    assert "row 2: the format of 'size' hides decimals" in str(caught[0].message)


@pytest.mark.parametrize(("last", "is_sum"), [("2h 15m", True), ("0:10", False)])
def test_a_last_row_is_called_a_sum_only_if_its_duration_is_one(last, is_sum):
    with pytest.warns(InputWarning) as caught:
        loads(f"size,reward\n1:30,5\n0:45,4\n{last},9", budget=2)
    assert any("is the sum of the rows above" in str(each.message) for each in caught) == is_sum


@pytest.mark.parametrize(
    "data",
    [
        LENGTHS,
        LENGTHS.astype({"size": "timedelta64[s]"}),
        LENGTHS.astype(object),
        LENGTHS.set_axis([0, 1, 0]),
        LENGTHS.to_csv(sep=" "),
        LENGTHS.to_csv(index=False),
        LENGTHS.to_string(),
        LENGTHS.to_string(index=False),
    ],
    ids=range(8),
)
def test_timedeltas_of_pandas(data):
    assert sizes(data) == IN_HOURS


@pytest.mark.parametrize("resolution", ["s", "ns"])
def test_a_single_job_has_no_unit_and_refuses_durations(resolution):
    with pytest.raises(InputError, match="size: must be a number, not a duration"):
        Job(LENGTHS.astype({"size": f"timedelta64[{resolution}]"}).assign(prob="1/3"))


@pytest.mark.parametrize("budget", [1.5, "3/2", "1:30", "90m", "1h 30m", timedelta(minutes=90)])
def test_a_budget_may_be_a_duration(budget):
    instance = loads(table("0:30", "1:00", "0:15"), budget=budget)
    assert instance.unit.amount(instance.budget) == 3 * HALF


@pytest.mark.parametrize(
    ("data", "budget", "message"),
    [
        (table(30), "2h", "budget: '2h' has a unit, but the sizes name none"),
        (table("3 kg"), "2h", "budget: give the time in kg"),
        (table("30 min"), "1:30", "budget: 1:30 may be h:mm or m:ss; write 1h30m or 1m30s"),
        (table("0:30"), "0:00", "budget: must be positive"),
        ("1 5\n3 4\n", timedelta(hours=1), "budget: a duration is for job tables"),
    ],
)
def test_a_budget_that_does_not_suit_the_sizes(data, budget, message):
    with pytest.raises(InputError, match=message):
        loads(data, budget=budget)


@pytest.mark.parametrize("took", ["1:20", "01:20:00", "1h 20m", "80 min", "4/3", "1:20 (earns 1)"])
def test_a_history_may_have_durations(took):
    instance = loads(table("1:20", "0:40", "0:45"), budget=2)
    data = plan(instance, after=[f"j0: done after {took}"]).to_json()
    assert (data["time_left"], data["value"]) == ("2/3", "1")


def test_a_timers_log_with_an_empty_column():
    log = "Task,Project,Duration,Value\n,a,00:30:00,6\n,a,02:00:00,6\n,b,01:00:00,4\n"
    instance = loads(log, budget=1.5, observations=True)
    assert [job.name for job in instance.arms] == ["a", "b"]
    assert optimum(instance).value == 7  # b, and then a is short enough half of the time


def test_a_timers_log_in_which_only_some_rows_name_a_task():
    header, rows = "Task,Project,Duration,Value\n", ["x,a,0:30:00,6\n", ",b,1:00:00,4\n"]
    advice = "If 'Project' names the jobs, pass ignore='Task'"
    with pytest.warns(InputWarning) as caught:
        loads(header + "".join(rows), budget=2, observations=True)
    said = " | ".join(str(each.message) for each in caught)
    assert "line 3 has no name, and is counted as a run of 'x'" in said
    assert advice in said
    with pytest.raises(InputError, match=f"line 2: job: the cell is empty.*{advice}"):
        loads(header + "".join(reversed(rows)), budget=2, observations=True)
    assert optimum(loads(header + "".join(rows), budget=2, ignore="Task")).value == 10
