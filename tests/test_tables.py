"""Job tables as spreadsheets save them."""

import datetime
import io
import zipfile
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl import InputError, InputWarning, Instance, Job, LimitError, loads
from tests.test_json import only_our_errors

CLEAN = "job,size,prob,reward\nbâti,1,0.25,1234.5\nbâti,6,0.75,2\ntest,2,1,3\n"
JOBS = [Job([(1, "1/4", "1234.5"), (6, "3/4", 2)], name="bâti"), Job([(2, 1, 3)], name="test")]
EXPECTED = Instance(7, False, JOBS)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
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
    ids=range(17),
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
    assert loads(CLEAN.replace("test", "total"), budget=7).arms[1].name == "total"


def test_a_legacy_code_page():
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert loads(GERMAN.encode("cp1252"), budget=7) == EXPECTED


def test_an_unused_column_is_named():
    with pytest.warns(InputWarning, match="not used: 'cancel'"):
        loads("job,size,prob,reward,cancel\na,1,1,1,yes\n", budget=1)


@pytest.mark.parametrize(
    ("rows", "options", "reward"),
    [
        ("a,1,1,1.234", {}, "1.234"),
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
        ("job;size;prob;reward\na;1;1;1,234", "line 2: reward: 1,234 is ambiguous.*--decimal"),
        ("job;size;prob;reward\na;1;1;1.234", "ambiguous"),
        ('job,size,prob,reward\na,1,1,"1,234"', "ambiguous"),
        *(
            (CLEAN.replace("0.25", date), "line 2: prob: .* looks like a date")
            for date in ("4-Jan", "01/04/2026", "2026-01-04", "Jan-04", "04. Jan", "46026")
        ),
        (CLEAN.replace("1234.5", "1234,5"), "line 2: the cell '5' is under no heading"),
        (
            CLEAN.replace("0.25", "0.24"),
            "job 'bâti', from line 2: .* 1/100 short of 1.*--normalize",
        ),
        (CLEAN.replace("1234.5", ""), "line 2: reward: the cell is empty"),
        (CLEAN.replace("1234.5", "#REF!"), "line 2: reward: '#REF!' is not a number"),
        (CLEAN.replace("1234.5", "10²"), "is not a number"),
        (CLEAN.replace("test,2", "test,2.5"), "line 4: size: must be a whole number"),
        (
            CLEAN.replace("reward", "rewrd"),
            "line 1: the header has no column 'reward'; is it 'rewrd'",
        ),
        (CLEAN.replace("reward", "reward,Size"), "two columns are named size"),
        ("a,1,1,1\n", "there is no header row"),
        ("job,size,prob,reward\n", "no row below the header"),
        (b"\xd0\xcf\x11\xe0" + bytes(20), "old .xls"),
    ],
)
def test_what_cannot_be_read_says_why(data, message):
    with pytest.raises(InputError, match=message):
        loads(data, budget=7)


def test_a_table_needs_a_budget_and_takes_the_switches():
    with pytest.raises(InputError, match="--budget"):
        loads(CLEAN)
    instance = loads(CLEAN, budget=7, cancel=True, preemption=True)
    assert instance.preemption
    assert all(job.cancel for job in instance.arms)


def workbook(formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, shown in (formats or {}).items():
            sheet[cell].number_format = shown
    book.save(data := io.BytesIO())
    return data.getvalue()


HEADER = ["Job", "Size", "Probability", "Reward"]
ROWS = [HEADER, ["bâti", 1, 0.25, 1234.5], ["bâti", "6", "3/4", 2.0], [], ["test", 2, 1, 3]]


def test_a_workbook_with_a_cover_sheet_and_a_title():
    data = workbook({"C4": "0%"}, cover=[["Read me"]], jobs=[["Week 3"], [], *ROWS])
    assert loads(data, budget=7) == EXPECTED


def test_a_cell_shown_as_a_fraction_is_that_fraction():
    data = workbook(
        {f"C{k}": "# ?/?" for k in (2, 3)}, jobs=[HEADER, ["a", 1, 1 / 3, 1], ["a", 2, 2 / 3, 1]]
    )
    assert loads(data, budget=2).arms[0].outcomes[0].prob == Fraction(1, 3)


def test_two_tables_need_a_choice():
    data = workbook(old=ROWS[:3], new=ROWS)
    with pytest.raises(InputError, match="--sheet"):
        loads(data, budget=7)
    assert loads(data, budget=7, sheet="new") == EXPECTED


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (datetime.datetime(2026, 1, 3), "looks like a date"),
        ("=1/1", "never calculated"),
        (True, "not a number"),
    ],
)
def test_cells_that_hold_no_number(cell, message):
    with pytest.raises(InputError, match=f"sheet 'jobs', row 2: prob: .*{message}"):
        loads(workbook(jobs=[HEADER, ["a", 1, cell, 1]]), budget=1)


def test_limits():
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(33 * 2**20))
    with pytest.raises(LimitError, match="unpacks"):
        loads(bomb.getvalue(), budget=1)
    with pytest.raises(LimitError, match="100,000 rows"):
        loads("job,size,prob,reward\n" + "a,1,0,1\n" * 100_001, budget=1)


BOOK = workbook(jobs=ROWS)


@given(st.integers(0, 8), st.integers(0, 1500), st.text('<>"/ab019.-', max_size=5))
def test_fuzzed_workbooks_raise_only_our_errors(member, start, patch):
    with (
        zipfile.ZipFile(io.BytesIO(BOOK)) as old,
        zipfile.ZipFile(data := io.BytesIO(), "w") as new,
    ):
        for k, name in enumerate(old.namelist()):
            xml = old.read(name)
            new.writestr(
                name, xml[:start] + patch.encode() + xml[start + 2 :] if k == member else xml
            )
    with only_our_errors():
        assert loads(data.getvalue(), budget=7).arms
