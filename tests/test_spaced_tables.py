"""Tables whose columns are parted by spaces: typed, aligned, or printed by R and pandas."""

import pandas as pd
import pytest

from refimpl import InputError, Instance, Job, LimitError, loads, optimum

pytestmark = pytest.mark.filterwarnings("ignore::refimpl.InputWarning")

FRAME = pd.DataFrame(
    {
        "job": ["fix the roof", "fix the roof", "call"],
        "size": [1, 16, 2],
        "prob": [0.25, 0.75, 1],
        "reward": [8, 120, 3],
    }
)
ROOF = Job([(1, "1/4", 8), (16, "3/4", 120)], name="fix the roof")
EXPECTED = Instance(7, False, [ROOF, Job([(2, 1, 3)], name="call")])

TEXTS = {
    "quotes": 'job size prob reward\n"fix the roof" 1 .25 8\n"" 16 .75 120\ncall 2 1 3\n',
    "write.table": '"job" "size" "prob" "reward"\n"1" "fix the roof" 1 0.25 8\n'
    '"2" NA 16 0.75 120\n"3" "call" 2 1 3\n',
    "R's print": """\
           job size prob reward
1 fix the roof    1 0.25      8
2 fix the roof   16 0.75    120
3         call    2 1.00      3
""",
    "aligned, with a title and a rule": """\
Jobs for today

Job name        Size  Probability  Reward
------------  ------  -----------  ------
fix the roof       1  1/4               8
                  16  3/4             120
call               2  1                 3
""",
    "ragged": "job  size  prob  reward\r\nfix the roof  1  25 %  8\r\n"
    "fix the roof   16  75 %  120\r\ncall  2  1  3",
    "to_string": FRAME.to_string(),
    "no index": FRAME.to_string(index=False),
    "other index": FRAME.set_axis([7, 30, 2]).to_string(),
    "named index": FRAME.set_index("job").to_string(),
    "names as index": FRAME.set_index("job").rename_axis(None).to_string(),
    "names last": FRAME.iloc[:, ::-1].to_string(index=False),
    "a missing name": FRAME.assign(job=["fix the roof", None, "call"]).to_string(),
    "a heading with a space": FRAME.assign(**{"my own note": 5}).to_string(),
    "to_csv": FRAME.to_csv(sep=" "),
    "an empty first column": FRAME.reindex(columns=["note", *FRAME]).to_csv(sep=" "),
    "empty last cells": FRAME.assign(note=["x", None, None]).to_csv(sep=" ", index=False),
}


@pytest.mark.parametrize("name", TEXTS)
def test_each_form_gives_the_same_jobs(name):
    assert loads(TEXTS[name], budget=7) == EXPECTED


@pytest.mark.parametrize(
    ("rows", "header"),
    [
        ("1 6 9\n2 4 5\n3 3 5\n", "job size reward"),
        ("a;6;9\nb;4;5\nc;3;5\n", "job;size;reward"),
        ("6,9\n4,5\n3,5\n", "size,reward"),
        ("a 6 1 9\nb 4 1 5\nc 3 1 5\n", "job size prob reward"),
    ],
)
def test_the_header_that_the_message_asks_for_is_one_that_works(rows, header):
    with pytest.raises(InputError, match=f"no header row; .* in the order .*: {header}$"):
        loads(rows, budget=7)
    assert optimum(loads(f"{header}\n{rows}", budget=7)).value == 10


@pytest.mark.parametrize(
    "header", ["job,size,reward", "size reward", "job size (h) reward", "# job size reward"]
)
def test_other_headers_above_numbered_rows(header):
    assert optimum(loads(f"{header}\n1 6 9\n2 4 5\n3 3 5\n", budget=7)).value == 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job size reward\na 1 2\nold lamp 3 4", "line 3: spaces part it into 4 cells, but the"),
        ("job size prob reward\n1 6 9\n2 4 5", "line 2: spaces part it into 3 cells"),
        ("size reward\n4 5 1\n6 4 2", "line 2: spaces part it into 3 cells"),
        ("job size reward\na 1 2 3\nb 4 5 6", "line 2: spaces part it into 4 cells"),
        ("job  size  reward\na          5\nb    2     4", "line 2: size: the cell is empty"),
        ("job tag size reward limit\na 1 2 3", "line 2: spaces part it into 4 cells"),
        ("job size rewrd\na 1 2", r"no column 'reward' \(is it 'rewrd'"),
    ],
)
def test_cells_are_never_shifted_to_fit(text, message):
    with pytest.raises(InputError, match=message):
        loads(text, budget=7)


def test_a_line_has_a_limit():
    with pytest.raises(LimitError, match="line 2: it is longer than the limit of 1,000"):
        loads("job size reward\n" + "a" * 1000 + " 1 2", budget=7)
