"""The README and the docs: their code runs, their output is real, and their links work."""

import ast
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

import refimpl
from checks.certificates import strict_json
from checks.certificates.fields import Field
from refimpl.oracle.policy_runs import Drawing
from refimpl.oracle.tasks import TASKS, question
from tests.support import EXAMPLES, ROOT, needs_linux, package

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW = ("audit", "findings", "oracle", "research", "search")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def shell(command, folder):
    """The first screen's commands install the package; tests/test_packaging.py and CI run those."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )


def python_blocks(page):
    """The title, which may be empty, and the code of each block."""
    return re.findall(
        r'^```python(?: title="(.*?)")?\n(.*?)^```', page.read_text("utf-8"), re.M | re.S
    )


@each_page
def test_the_code_uses_public_names_only(page):
    public = ("refimpl", "refimpl.paper", "refimpl.policies", "refimpl.testing", "checks")
    for _, code in python_blocks(page):
        used = re.findall(
            r"\b(refimpl(?:\.paper|\.policies|\.testing)?)\.(\w+)\b(?!\.| import)", code
        )
        for node in ast.walk(ast.parse(code)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith(("refimpl", "checks")):
                used += [(node.module, alias.name) for alias in node.names]
        for module, name in used:
            assert module in public, module
            assert name in import_module(module).__all__ or f"{module}.{name}" in public, name


@needs_linux
@pytest.mark.parametrize(
    "page",
    [pytest.param(p, id=p.name, marks=[pytest.mark.slow] * (p.stem in SLOW)) for p in PAGES],
)
def test_the_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    names = {}
    for kind, title, code in re.findall(
        r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text("utf-8"), re.M | re.S
    ):
        if title:
            (tmp_path / title).write_text(code)
        elif kind == "python":
            exec(code, names)
        elif kind == "json":
            assert refimpl.bound(refimpl.loads(code)).value
        elif kind == "sh" and "venv" not in code:
            done = shell("set -e\n" + code, tmp_path)
            assert done.returncode == 0, done.stderr
        elif kind == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", code, re.M):
                lines = (
                    "(?:.*\n)*" if line == "..." else re.escape(line) + "\n"
                    for line in shown.splitlines()
                )
                done = shell(command, tmp_path)
                assert re.fullmatch("".join(lines), done.stdout), done.stdout + done.stderr
                assert done.returncode == ("FAILED" in shown)
    for name, value in names.items():
        if name.startswith("test_"):
            value()


@pytest.mark.slow
def test_the_examples_in_python_pass_mypy(tmp_path):
    package("mypy")
    for page in PAGES:
        blocks = python_blocks(page)
        untitled = "\n".join(code for title, code in blocks if not title)
        (tmp_path / f"{page.stem.replace('-', '_')}_page.py").write_text(untitled)
        for title, code in blocks:
            if title and page.stem == "research":
                (tmp_path / title).write_text(code)
    wrong = "import refimpl\nrefimpl.load('jobs.csv', bugdet=4)\n"
    (tmp_path / "wrong.py").write_text(wrong)
    options = "--strict --ignore-missing-imports --follow-imports silent"
    done = shell(f"MYPYPATH={shlex.quote(str(ROOT))} mypy {options} *.py", tmp_path)
    errors = [line for line in done.stdout.splitlines() if ": error: " in line]
    assert [line.partition(":")[0] for line in errors] == ["wrong.py"], done.stdout + done.stderr


@each_page
def test_links_and_cited_files_exist(page):
    text = page.read_text("utf-8")
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    for cited in re.findall(r"`([\w.]+/[\w./-]*(?:\.py|\.json|/))`", text):
        assert any((ROOT / base / cited).exists() for base in ("", "refimpl", "checks")), cited


def test_the_manual_has_a_real_request_and_a_right_reply_for_each_task():
    text = (ROOT / "docs/protocol.md").read_text("utf-8")
    requests, replies = (
        re.findall(rf"^```{kind}\n(.*?)^```", text, re.M | re.S) for kind in ("request", "reply")
    )
    whole, *others = map(json.loads, requests)
    instance = refimpl.from_document(whole["instance"])
    assert [request["task"] for request in (whole, *others)] == list(TASKS)[2:]
    assert whole == {"id": 1, "task": "lp_solution", "instance": refimpl.to_document(instance)} | (
        question("lp_solution", instance, "action").given
    )
    for request, reply in zip([whole, *others], replies, strict=True):
        preemption = request["task"] == "flow_decomposition"
        variant, saved = replace(instance, preemption=preemption), Field(request, "request")
        asked = question(request["task"], variant, "action", None, Drawing(10), saved)
        own = {key: request[key] for key in request.keys() - {"id", "task", "instance"}}
        assert asked.given == own | {"layered": whole["layered"] | {"preemption": preemption}}
        assert asked.fault(strict_json.loads(reply)["value"], 0) is None
    assert '`{"id": 1, "value": "3"}`' in text
    for task in list(TASKS)[:2]:
        assert question(task, instance, "action").fault("3", 0) is None
