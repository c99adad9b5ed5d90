"""Job tables as spreadsheets save them."""

import io
import re
import shlex
import warnings
from fractions import Fraction

import pandas as pd
import pytest

from refimpl import InputError, InputWarning, Instance, Job, LimitError, load, loads, optimum

CLEAN = "job,size,prob,reward\nbâti,1,0.25,1234.5\nbâti,6,0.75,2\ntest,2,1,3\n"
JOBS = [Job([(1, "1/4", "1234.5"), (6, "3/4", 2)], name="bâti"), Job([(2, 1, 3)], name="test")]
EXPECTED = Instance(7, False, JOBS)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r").replace("0.25", "０．２５"),
        GERMAN + ";;;\r\n" * 2**20,
        "sep=;\n" + GERMAN.replace("1234,5", "1.234,50 €"),
        GERMAN.replace("1234,5", "1\u202f234,5"),
        CLEAN.replace("1234.5", '"$1,234.50"'),
        CLEAN.replace("0.25", "25%").replace("0.75", "75 %"),
        CLEAN.replace("0.25", "25")
        .replace("0.75", "75")
        .replace(",1,3", ",100,3")
        .replace("prob", "Prob (%)"),
        CLEAN.replace("0.25", "0 1/4").replace("0.75", "¾").replace("1234.5", "1234½"),
        CLEAN.replace("0.25", "'1/4").replace("0.75", '"=""3/4"""'),
        "Jobs, by size,,\n,,,\n\n" + CLEAN.replace("\nt", "\n,,,\n\nt") + ",,,\n",
        CLEAN.replace("job,size,prob,reward", " JOB , Size,Probability,REWARD "),
        CLEAN.replace("bâti,6", ",6.0"),
        CLEAN.replace("\ntest", "\njob,size,prob,reward\ntest"),
        "reward,job,prob,size\n1234.5,bâti,0.25,1\n3,test,1,2\n2,bâti,0.75,6\n",
    ],
    ids=range(18),
)
def test_each_form_gives_the_clean_result(data):
    assert loads(data, budget=7) == EXPECTED


@pytest.mark.parametrize(
    ("data", "note"),
    [
        (CLEAN + "Total,9,2,1239.5\n", "line 5 is taken for totals"),
        (CLEAN + "SUM:,,,1239.5\n", "line 5 is taken for totals"),
        (CLEAN.replace("reward\n", "reward\n,days,,EUR\n"), "line 2 is taken for units"),
    ],
)
def test_totals_and_units_are_left_out_with_a_note(data, note):
    with pytest.warns(InputWarning, match=note):
        assert loads(data, budget=7) == EXPECTED


def test_a_job_may_be_named_total():
    with pytest.warns(InputWarning, match="line 4: 'total' is read as a job"):
        assert loads(CLEAN.replace("test", "total"), budget=7).arms[1].name == "total"


def test_a_legacy_code_page():
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert loads(GERMAN.encode("cp1252"), budget=7) == EXPECTED


def test_an_unused_column_is_named():
    with pytest.warns(InputWarning, match="not used: 'urgent'"):
        loads("job,size,prob,reward,urgent\na,1,1,1,yes\n", budget=1)


@pytest.mark.parametrize(
    ("rows", "options", "reward"),
    [
        ("a\t1\t1\t1.200 €", {"decimal": "comma"}, "1200"),
        ("a;1;0,5;1,234\na;2;0,5;1", {}, "1.234"),
        ("a;1;0,5;1.234\na;2;0,5;1", {}, "1234"),
        ('a,1,0.5,"1,234"\na,2,0.5,1', {}, "1234"),
        ("a;1;1;1,234", {"decimal": "comma"}, "1.234"),
        ("a;1;1;1,234", {"decimal": "point"}, "1234"),
        ("a;1;1,000;1.234.567", {}, "1234567"),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_other_cells_or_by_the_user(rows, options, reward):
    header = "job,size,prob,reward\n".replace(",", rows[1])
    assert loads(header + rows, budget=1, **options).arms[0].outcomes[0].reward == Fraction(reward)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            "job;size;prob;reward\na;1;1;1,234",
            "line 2: reward: 1,234 is ambiguous.*decimal='point'",
        ),
        ("job;size;prob;reward\na;1;1;1.234", "ambiguous"),
        ('job,size,prob,reward\na,1,1,"1,234"', "ambiguous"),
        *(
            (CLEAN.replace("0.25", date), "line 2: prob: .* looks like a date")
            for date in ("4-Jan", "01/04/2026", "2026-01-04", "Jan-04", "04. Jan", "46026")
        ),
        (CLEAN.replace("1234.5", "1234,5"), "line 2: the cell '5' is under no heading"),
        (
            CLEAN.replace("0.25", "0.24"),
            "job 'bâti', from line 2: .* 1/100 short of 1.*normalize=True",
        ),
        (CLEAN.replace("1234.5", ""), "line 2: reward: the cell is empty"),
        (CLEAN.replace("1234.5", "#REF!"), "line 2: reward: '#REF!' is not a number"),
        (CLEAN.replace("1234.5", "10²"), "is not a number"),
        (
            CLEAN.replace("test,2", "test,2.0000000000001"),
            "line 4: size: 2.0+1 is fractional.*round",
        ),
        (CLEAN.replace("test,2", "test,-1"), "line 4: size: must not be negative"),
        ("job,size,reward\na,2 h,1\nb,3 days,1", "line 3: the size is in 'days', and by line 2 in"),
        ("job,size,unit,reward\na,2,h,1\nb,3,days,1", "line 3: the size is in 'days'"),
        ("job,size (h),reward\na,2 days,1", "line 2: the size is in 'days', and by line 1 in 'h'"),
        ("job,size,reward,frequency\na,1,5,2", "'frequency' .* pass observations=True"),
        ("job,size,prob,reward,qty\na,1,.5,5,2\na,2,.5,5,3", "line 3: copies: an earlier row"),
        ("job,size,reward,qty\na,1,5,2\nb,2,5,", "line 3: copies: the cell is empty"),
        ("job,size,reward,qty\na,1,5,2.5", "line 2: copies: must be a whole number"),
        ("job,size,reward,qty,copies\na,1,5,2,2", "two columns are named copies"),
        ("job,size,reward,cancel\na,1,5,maybe", "line 2: cancel: must be yes or no"),
        ("thing,size,reward\na,1,5", "no column 'job'"),
        ("Step,Best,Likely,Worst\na,1,2,4", "no column 'size' .* a row for each size: under job,"),
        (CLEAN.replace("test,2", "test,2 days"), "line 4: size: '2 days' is not a number.*no unit"),
        (CLEAN.replace(",1,3", ",1,-3"), "line 4: reward: .*costs are outside the paper's model"),
        ("job\tsize\treward\na\t1\t1.200 €\nb\t2\t950 €", "line 2: reward: 1.200 is ambiguous"),
        ("job|size|reward\na|1|1.200\nb|2|950", "line 2: reward: 1.200 is ambiguous"),
        ("job,size,reward\na,1,€1.234", "line 2: reward: 1.234 is ambiguous"),
        ("job,size,reward\na,1,$5\nb,1,USD 3\nc,1,4 €", "line 4: reward: it is in EUR, .* in USD"),
        ("job,size,porb,reward\na,1,0.5,5", r"no column 'prob' \(is it 'porb'\?\)"),
        ("job,size,chance of it,reward\na,1,0.5,5", r"no column 'prob' \(is it 'chance of it'"),
        ("job,cost,gain\na,1,5", "no column 'size' and no column 'reward'; add or rename them"),
        ("job,time,duration,reward\na,1,1,5", "named size, .*'time', 'duration'; rename one"),
        (
            CLEAN.replace("reward", "rewrd"),
            r"line 1: the header has no column 'reward' \(is it 'rewrd'",
        ),
        ("job,size,reward,Size\na,1,5,2", "two columns are named size"),
        ("a,1,1,1\n", "there is no header row"),
        ("job,size,prob,reward\n", "no row below the header"),
        (b"\xd0\xcf\x11\xe0" + bytes(20), "old .xls"),
    ],
)
def test_what_cannot_be_read_says_why(data, message):
    with pytest.raises(InputError, match=message):
        loads(data, budget=7)


def test_a_table_needs_a_budget_and_takes_the_switches():
    with pytest.raises(InputError, match="budget="):
        loads(CLEAN)
    instance = loads(CLEAN, budget=7, cancel=True, preemption=True)
    assert instance.preemption
    assert all(job.cancel for job in instance.arms)


@pytest.mark.slow
def test_a_table_has_a_limit_on_its_rows():
    with pytest.raises(LimitError, match="100,000 rows"):
        loads("job,size,prob,reward\n" + "a,1,0,1\n" * 100_001, budget=1)


def notes_and_optimum(data, budget=10, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        value = optimum(loads(data, budget=budget, **options)).value
    return " | ".join(str(warning.message) for warning in caught), value


@pytest.mark.parametrize(
    ("data", "value", "note"),
    [
        ("job,size,reward\na,4,5\nb,6,4\nc,7,8", 9, "$"),
        ("size,reward\n4,5\n6,4\n7,8", 9, "$"),
        ("size,reward,notes\n4,5,new\n6,4,new", 9, ".*not used: 'notes'"),
        ("job,size (h),reward\n,-,-\na,4,5", 5, "line 2 is taken for units"),
        ("size,reward\n4,5\n3,4\n7,9", 13, "line 4 is the sum of the rows above"),
        ("| job | size | reward |\n|:--|---|--:|\n| a | 4 | 5 |\n| b | 6 | 4 |", 9, "$"),
        *(
            (f"job,size,reward,{title}\na,3,5,2\nb,4,6,1\nc,1,9,0", 16, "")
            for title in ("copies", "Quantity", "QTY", "pieces", "count", "units", "max_qty")
        ),
        *(
            (f"job,{title},reward\na,4,5\nb,7,4", 5, f".*{title}' as size")
            for title in ("Hours", "Minutes", "Days", "time_min", "Duration in hours")
        ),
        ("job,size,prob,reward,cancel\na,1,.5,6,yes\na,99,.5,0,\nb,10,1,1,no", 3, "$"),
        ("job,size,prob,reward,cancel\na,1,.5,6,yes\na,99,.5,0,\nb,9,1,8,no", 11, "$"),
        ("job,size,reward,deadline\na,4,5,", 5, ".*not used: 'deadline'"),
        (
            "job,size,reward,odds\na,4,5,1",
            5,
            ".*'odds'; with no column 'prob', each row is certain",
        ),
        ("Task,Duration (h),P,Values\na,4,1,5", 5, ".*'Task' as job, 'Duration .h.' as size"),
        ("name,job,time,size,prob,value,reward\nx,a,99,4,1,0,5", 5, ".*not used: 'name', 'time'"),
        ("job,size,reward\na,1,USD 5\nb,1,4USD\nc,1,US$ 3\nd,1,$2", 14, "$"),
        ("job;size;reward\na;1;5,5 zł\nb;1;4,5 zł", 10, "$"),
        ("job,size,reward\na,5.5,5\nb,4.5,4\nc,4.75,4.5", 9, "one time step is 1/4 .* is 40 steps"),
        ("job,size,reward\na,1.5,5\nb,2.5,4\nTotal,4,9", 9, "line 4 is taken for totals"),
        ("job,size,reward\na,1,1.234", "1.234", "line 2: .* read as a decimal point.*'comma'"),
        ("job,size,prob,reward\nPaint,2,.5,6\npaint ,11,.5,6", 3, "line 3: .* read as one job"),
        ("job,size,prob,reward\nA,2,1,6\na,3,1,6", 12, "$"),
        ("job,size,prob,reward\n" + "a,1,0.3333333333333333,3\n" * 3, 3, "job 'a'.* by rounding"),
        ("job,size,reward,notes\na,2,5,ok\nb,2,1,200", 6, ".*line 3: .* if 1,200 is one number"),
        ("job,reward,size,notes\na,1,200,2\nb,5,2,", 5, ".*line 2: .* if 1,200 is one number"),
        ("size,reward,job\n2,1,200,a", 1, "line 2: .* if 1,200 is one number"),
        ("job,size,reward,floor\na,2,1,200\nb,2,5,3", 6, "these columns are not used: [^|]*$"),
    ],
)
def test_what_is_read_and_what_is_said_of_it(data, value, note):
    notes, best = notes_and_optimum(data)
    assert best == Fraction(value)
    assert re.match(note, notes), notes


@pytest.mark.parametrize(
    ("title", "reason"),
    [
        ("Deadline", "deadlines"),
        ("due_date", "deadlines"),
        ("Cost (USD)", "costs"),
        ("unitCost", "costs"),
        ("Depends on", "jobs that wait"),
        ("Blocked by", "jobs that wait"),
        ("mandatory", "jobs that must"),
    ],
)
def test_a_column_that_changes_the_problem_is_refused_until_it_is_ignored(
    title, reason, run, written
):
    path = written(f"job,size,reward,{title}\na,4,5,1", "jobs.csv")
    refused = run("optimum", path, "--budget", 9)
    assert (refused.status, f"but {reason}" in refused.err) == (2, True)
    advice = shlex.split(refused.err.rpartition("pass ")[2])
    assert run("optimum", path, "--budget", 9, "--json", *advice)[::2] == (0, "")
    frame = pd.DataFrame({"size": [4], "prob": [1], "reward": [5], title: [1]})
    with pytest.raises(InputError, match="outside the paper's model"):
        Job(frame)


def test_a_column_to_ignore_must_be_there():
    with pytest.raises(InputError, match="unknown column 'porb'; did you mean 'prob'"):
        loads(CLEAN, budget=7, ignore="porb")


@pytest.mark.parametrize(
    "data",
    [
        "job,size,reward\nfix,1,4\nshow,2,5\nfix,3,4\nfix,1,4\nshow,4,5",
        "job,size,reward,count\nfix,1,4,2\n,3,4,1\n,9,4,0\nshow,2,5,7\nshow,4,5,7",
    ],
)
@pytest.mark.filterwarnings("ignore:line 3 has no name")
def test_rows_may_be_past_runs(data):
    instance = loads(data, budget=6, observations=True)
    assert instance.arms[0] == Job([(1, "2/3", 4), (3, "1/3", 4)], name="fix")
    assert optimum(instance).value == Fraction(25, 3)


def test_a_budget_may_be_fractional_too():
    assert notes_and_optimum("job,size,reward\na,1.5,5\nb,1,4\nc,2,7", "2.5")[1] == 9


def test_names_that_differ_in_case_are_never_rescaled_apart():
    with pytest.raises(InputError, match=r"line 3: .* differ only in case or spacing"):
        loads("job,size,prob,reward\nPaint,2,.4,6\npaint,4,.4,6", budget=9, normalize=True)


@pytest.mark.parametrize("read", [load, loads])
@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("job"),
        lambda frame: frame.set_index(["job", "size"]),
        lambda frame: frame.set_index("job").rename_axis(None),
        lambda frame: frame.astype({"prob": "float32", "size": float}).convert_dtypes(),
        lambda frame: frame.astype(str).iloc[:, ::-1],
        lambda frame: frame.assign(job=["bâti", None, "test"]),
    ],
    ids=range(7),
)
def test_a_data_frame_is_read_as_its_table(read, change):
    assert read(change(pd.read_csv(io.StringIO(CLEAN))), budget=7) == EXPECTED


def test_errors_in_a_data_frame_name_the_row_and_the_way_in():
    frame = pd.read_csv(io.StringIO(CLEAN.replace(",1,3", ",1,")))
    with pytest.raises(InputError, match="row 2: reward: the cell is empty"):
        load(frame, budget=7)
    for misuse in (lambda: Instance(7, False, frame), lambda: optimum(frame)):
        with pytest.raises(InputError, match=r"refimpl.load\(frame, budget="):
            misuse()


PISINGER = "one\nn 2\nc 5\nz 7\ntime 0.00\n1,3,4,0\n2,7,2,1\n-----\n\n"
PISINGER += "two\nn 2\nc 6\nz 10\ntime 0.00\n1,3,4,1\n2,7,2,1\n-----\n"


@pytest.mark.parametrize(
    ("data", "options", "value"),
    [
        ("\n2\n5\n\n3 4\n7 2\n", {}, 7),
        ("2\r\n6\r\n3 4\r\n7 2\r\n1 1\r\n", {"format": "knapsack"}, 10),
        ("2 4\n3 2.5\n7 1.5\n", {}, 10),
        ("2 4\n3 2.5\n7 1.5\n", {"budget": 2}, 7),
        ("6 3\n5 2\n4 3\n6 4\n", {}, 11),
        ("20000.5 2\n5 20000\n4 1\n1 0\n", {}, 5),
        ("3 3\n5 2\n4 3\n6 4\n", {}, 5),
        ("3\n0 5 2\n1 4 3\n2 6 4\n6\n", {}, 11),
        ("3\n5 2\n4 3\n6 4\n6\n", {}, 11),
        ("3 4\n5 0\n9 4\n2 3\n", {}, 14),
        (PISINGER.partition("two")[0], {}, 7),
        (PISINGER, {"select": "one"}, 7),
        (PISINGER.replace("\n", "\r\n"), {"select": 2}, 10),
    ],
)
def test_knapsack_layouts(data, options, value):
    assert notes_and_optimum(data, **{"budget": None} | options)[1] == value


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (PISINGER, {}, "has 2 instances, from 'one' to 'two'; choose one with select="),
        (PISINGER, {"select": "too"}, "did you mean 'two'"),
        (PISINGER.replace("2,7,2,1", "7"), {"select": 1}, "line 7: expected number,profit,weight"),
        (PISINGER.replace("n 2", "n 3"), {"select": 1}, "line 2: it announces 3 items, but 2"),
        ("1 5\n3 4\n", {"select": 1}, "has one instance"),
    ],
)
def test_knapsack_files_that_are_refused(data, options, message):
    with pytest.raises(InputError, match=message):
        loads(data, **options)
