"""The two promises, against each recorded release: its files open, and its programs still run."""

import ast
import gzip
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest

import refimpl
from checks import __main__ as verifier
from checks import _moved
from checks.lps import poly_lp
from refimpl._moved import MOVED
from refimpl.formats.points import point_document
from tests.releases import surface
from tests.releases.record import SEARCH
from tests.support import ROOT

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def each(part):
    paths = [path for release in RELEASES for path in sorted(release.glob(f"{part}/*"))]
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parts[-3]}-{p.stem}")


def read(path):
    data = path.read_bytes()
    return json.loads(gzip.decompress(data) if path.suffix == ".gz" else data)


def modules_of(release):
    """The first release did not list its modules, and the second has all that it had."""
    return read(max(release, RELEASES[1]) / "modules.json")


def test_every_earlier_release_is_recorded():
    assert [release.name for release in RELEASES] == ["0.1.0", "0.2.0", "0.3.0"]
    assert refimpl.__version__ not in [release.name for release in RELEASES]


@each("instances")
def test_an_instance_opens_whole(path):
    jsonschema.validate(read(path), refimpl.schema())
    assert refimpl.to_document(refimpl.load(path)) == read(path)


@each("certificates")
def test_a_certificate_verifies(path, capsys):
    name, claim, *_ = path.name.split(".")
    instance = path.parent.parent / f"instances/{name}.json"
    assert verifier.main([str(path), "--instance", str(instance)]) == 0
    value = read(path)[claim]
    shown = value if isinstance(value, str) else " and ".join(value)
    assert capsys.readouterr().out == f"verified: {claim} = {shown}\n"


@each("points")
def test_a_point_opens_whole(path):
    layered = refimpl.reduce(refimpl.load(path.parent.parent / "instances" / path.name))
    point = refimpl.load_point(path, layered)
    assert point_document(point) == read(path)
    certificate = read(path.parent.parent / f"certificates/{path.stem}.lp_bound.json")
    assert poly_lp.objective(layered, point.x) == Fraction(certificate["lp_bound"])


@each_release
@pytest.mark.slow
def test_the_vectors_open_and_keep_their_values(release):
    vectors = read(release / "vectors.json")
    jsonschema.validate(vectors, refimpl.schema("vectors"))
    for case in vectors["cases"]:
        instance = refimpl.from_document(case["instance"])
        assert refimpl.to_document(instance) == case["instance"]
        assert refimpl.optimum(instance).value == Fraction(case["optimum"])
        assert refimpl.bound(instance, pick=vectors.get("pick", "chain")).value == Fraction(
            case["lp_bound"]
        )


@each("counterexamples")
def test_a_counterexample_replays_its_request(path):
    candidate = [sys.executable, "-c", surface.ZERO_CANDIDATE]
    found, saved = refimpl.conform(candidate, replay=path).counterexample, read(path)
    assert (found.task, found.verdict, found.request) == (saved["task"], "wrong", saved["request"])


@pytest.mark.slow
@each_release
def test_a_search_folder_resumes(release, tmp_path):
    folder = shutil.copytree(release / "search", tmp_path / "search")
    for certificate in folder.glob("*.certificate.json"):
        assert verifier.main([str(certificate), "--instance", str(folder / "instance.json")]) == 0
    saved = refimpl.load(folder / "instance.json")
    assert refimpl.search(**SEARCH, count=1, out=folder).instance == saved
    assert refimpl.search(**SEARCH | {"max_budget": None}, count=2, out=folder).rounds == 2


NOW_CHOSEN = {("search", "max_budget"), ("trace", "seed")}
"""Defaults that were one number, and are now chosen for the case. Each old value still works."""


def _as_chosen_now(function, parameters):
    return [[n, kind, "None" if (function, n) in NOW_CHOSEN else d] for n, kind, d in parameters]


def accepts_every_call(new, old):
    """Old parameters keep their names, kinds, defaults and positions. New ones are optional."""
    by_position = [p for p in old if p[1].startswith("positional")]
    added = [p for p in new if p not in old]
    return (
        new[: len(by_position)] == by_position
        and all(p in new for p in old)
        and all(default is not None or kind.startswith("var") for _, kind, default in added)
    )


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a b=1", True),
        ("a b=1 c=2", True),
        ("a", False),
        ("a b=2", False),
        ("a c=2 b=1", False),
        ("a b=1 c", False),
        ("x b=1", False),
    ],
)
def test_the_comparison_of_signatures(new, fits):
    def parsed(text):
        words = (word.partition("=") for word in text.split())
        return [[name, "positional_or_keyword", default or None] for name, _, default in words]

    assert accepts_every_call(parsed(new), parsed("a b=1")) == fits


@each_release
def test_names_and_arguments_remain(release):
    then, now = read(release / "names.json"), surface.public_names(modules_of(release))
    assert sorted(set(then) - set(now)) == []
    then = {n: old and _as_chosen_now(n.rpartition(".")[2], old) for n, old in then.items()}
    assert [n for n, old in then.items() if old and not accepts_every_call(now[n], old)] == []


@each_release
def test_flags_remain(release):
    now, then = surface.flags(), read(release / "flags.json")
    assert sorted(set(then) - set(now)) == []
    for command, option in NOW_CHOSEN:
        then.get(f"{command} --{option.replace('_', '-')}", {})["default"] = None
    for name, old in then.items():
        assert now[name] | {"choices": None} == old | {"choices": None}, name
        assert not now[name]["choices"] or set(old["choices"]) <= set(now[name]["choices"]), name
    commands = {name.split()[0] for name in then}
    added = [name for name in set(now) - set(then) if name.split()[0] in commands]
    assert [name for name in added if now[name]["required"]] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "release"),
    [
        pytest.param(
            call,
            release,
            id=f"{release.name}-{call}",
        )
        for release in RELEASES
        for call in read(release / "keys.json")
    ],
)
def test_json_keys_remain(call, release, tmp_path):
    now = surface.json_keys(call, shutil.copytree(release, tmp_path / "copy"))
    untyped = {key.partition(":")[0] for key in now}
    emptied = {".claims[].coq.premises[]: str"}  # the list remains, but no theorem cites a premise
    assert sorted(set(read(release / "keys.json")[call]) - set(now) - untyped - emptied) == []


def test_every_module_can_still_be_imported_afresh():
    """In a new interpreter, and last to first, so that no path leans on an earlier import."""
    released = {path: None for release in RELEASES for path in modules_of(release)}
    paths = [*released, *(f"checks.{old}" for old in _moved.MOVED)]
    code = "".join(f"import {path}\n" for path in reversed(paths))
    code += "from refimpl.optima import plain; plain.plain_optimum; checks.poly_lp.feasible\n"
    code += "from refimpl.policies.function import FunctionPolicy, optimal_policy\n"
    code += "assert refimpl.lp.bound.Bound is refimpl.Bound\n"
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)


def test_the_project_itself_uses_no_old_path():
    old = [f"checks.{path}" for path in _moved.MOVED] + [f"refimpl.{path}" for path in MOVED]
    for source in (path for top in ("checks", "refimpl") for path in (ROOT / top).rglob("*.py")):
        for node in ast.walk(ast.parse(source.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not {node.module, *(f"{node.module}.{a.name}" for a in node.names)} & set(
                    old
                )
