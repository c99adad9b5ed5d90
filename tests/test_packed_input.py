"""A file that gzip has packed is read as the plain file is, within the same limits."""

import gzip
import json

import pytest

from checks.certificates import certificate
from refimpl import InputError, LimitError, load, loads
from refimpl.formats import files
from tests.support import EXAMPLES

TABLE = b"job,size,reward\na,2,5\nb,3,4\n"


def test_a_packed_certificate_gives_its_instance(run):
    assert run("optimum", EXAMPLES / "appendix-a.json", "--certificate", "c.json.gz").status == 0
    assert run("optimum", "c.json.gz", "--json").json["optimum"] == "23/2"


@pytest.mark.parametrize("data", [TABLE, TABLE.decode().encode("utf-16"), b"2 4\n5 2\n4 3\n"])
def test_any_format_may_be_packed(data, written):
    plain = loads(data, budget=4)
    assert loads(gzip.compress(data), budget=4) == plain
    assert load(written(gzip.compress(data), "jobs.gz"), budget=4) == plain


def test_a_name_that_ends_in_json_gz_is_json(written):
    with pytest.raises(InputError, match="not valid JSON"):
        load(written(gzip.compress(TABLE), "jobs.json.gz"))


@pytest.mark.parametrize(
    "data",
    [gzip.compress(TABLE)[:-9], gzip.compress(TABLE)[:12] + bytes(60)],
    ids=["cut short", "overwritten"],
)
def test_a_damaged_file_is_named_as_such(data):
    with pytest.raises(InputError, match="packed by gzip, but damaged or cut short"):
        loads(data, budget=4)


def test_the_limits_hold_for_what_is_unpacked(monkeypatch, written):
    monkeypatch.setattr(files, "MAX_BYTES", 2000)
    monkeypatch.setattr(certificate, "MAX_BYTES", 4000)
    instance = json.loads((EXAMPLES / "appendix-a.json").read_text())
    held = json.dumps({"format": certificate.FORMAT, "instance": instance}).encode()
    assert load(written(gzip.compress(held.ljust(4000)))) == load(written(held.ljust(4000)))
    for data in (held.ljust(4001), TABLE.ljust(2001)):
        with pytest.raises(LimitError, match="unpacks to more than the limit"):
            loads(gzip.compress(data), budget=4)
