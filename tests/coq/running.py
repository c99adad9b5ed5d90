"""Run Coq's definitions."""

import json
import re
from pathlib import Path

import pytest

from refimpl.audits.coq import compile_all, compile_in, compiler, source, with_sources
from refimpl.errors import MissingToolError
from tests.support import missing


def coqc():
    """The command that compiles a file, which is ``rocq compile`` where there is no coqc."""
    try:
        return compiler()
    except MissingToolError:
        return missing("Coq")


def build(folder, change=lambda name, text: text, also=()):
    """Compile the harness and these other definitions, after any change to their text."""
    texts = {name: source(name) for name in (f"Definitions/{stem}.v" for stem in also)}
    texts["Harness.v"] = Path(__file__).with_name("Harness.v").read_text("utf-8")
    changed = {name: change(name, text) for name, text in with_sources(texts).items()}
    compile_all(folder, changed, coqc())
    return folder


def answers(folder, cases, imports="Harness"):
    """For each case, the value of each of its questions' terms."""
    lines = [f"From Refimpl Require Import {imports}."]
    for k, case in enumerate(cases):
        lines.append(f"Module Case{k}.")
        lines += [f"Definition {name} := {term}." for name, term in case.given.items()]
        lines += [f"Eval vm_compute in {question.term}." for question in case.questions]
        lines.append(f"End Case{k}.")
    log = compile_in(folder, "Questions.v", "\n".join(lines) + "\n", coqc())
    printed = re.findall(r"^\s+= (.*?)\s+: list \(list Z\)$", log, re.MULTILINE | re.DOTALL)
    assert len(printed) == sum(len(case.questions) for case in cases)
    values = (json.loads(re.sub(r"%Z|[()]", "", text).replace(";", ",")) for text in printed)
    return [[next(values) for _ in case.questions] for case in cases]


def disagreements(cases, answered):
    """Each question that Python answers otherwise, with all that is needed to ask it again."""
    for case, values in zip(cases, answered, strict=True):
        for question, coq in zip(case.questions, values, strict=True):
            if sorted(python := question.python()) != sorted(coq):
                yield question, f"{case.instance}\n{question.term}\nCoq: {coq}\nPython: {python}"


def kinds_that_differ(cases, answered):
    return {question.kind for question, _ in disagreements(cases, answered)}


def agree(cases, answered):
    for question, evidence in disagreements(cases, answered):
        pytest.fail(f"{question.kind}, {question.about}: {evidence}")
