"""Compile the proofs in ``proofs_as_tests/coq``, and ask Coq what each theorem assumes."""

import re
import shutil
import subprocess
import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import ExitStack
from graphlib import TopologicalSorter
from importlib.resources import files
from pathlib import Path, PurePosixPath
from typing import Any, Literal, NamedTuple

from refimpl.audits.claim import Claim
from refimpl.errors import MissingToolError
from refimpl.limits import checkpoint
from refimpl.running.children import logged, run_in
from refimpl.running.leftovers import scratch_folder

SOURCES = files("proofs_as_tests") / "coq"

TESTED_VERSIONS = "Coq 8.16.1 and Rocq 9.2"
"""The versions with which the proofs and the extracted checker have been built."""

INSTALL_ELSEWHERE = "Elsewhere, with opam: opam install rocq-prover"
"""The advice for a system that lacks Debian's packages."""

_NO_ASSUMPTIONS = "Closed under the global context"
_RECHECKED = "Modules were successfully checked"
_OPTIONS = ("-q", "-noglob", "-R", ".", "Refimpl")
_LONGEST_MESSAGE = 300


class BuildError(MissingToolError):
    """The installed Coq could not build the sources. That says nothing against any claim."""


class Proof(NamedTuple):
    """A claim's main theorem, and what Coq made of it. No theorem has cited ``premises``.

    It has ``failed`` if it was built but rests on an assumption. If it is ``not-built``, the
    ``objection`` has Coq's version and its first error.
    """

    theorem: str
    premises: tuple[str, ...]
    status: Literal["checked", "failed", "not-built", "not-run"]
    objection: str = ""

    def to_json(self) -> dict[str, Any]:
        """The ``coq`` of a claim in ``refimpl audit --json``."""
        return {"theorem": self.theorem, "premises": list(self.premises), "status": self.status}

    def __str__(self) -> str:
        return f"{self.status}: {self.objection or self.theorem}"


def proof_of(claim: Claim, objections: Mapping[str, str] | BuildError | None) -> Proof | None:
    """``objections`` are what ``check`` returned or raised, or ``None`` if Coq was not run."""
    if not claim.theorems:
        return None
    if objections is None:
        return Proof(claim.theorems[0], (), "not-run")
    if isinstance(objections, BuildError):
        return Proof(claim.theorems[0], (), "not-built", str(objections))
    objection = next(filter(None, (objections[name] for name in claim.theorems)), "")
    return Proof(claim.theorems[0], (), "failed" if objection else "checked", objection)


def statements() -> dict[str, str]:
    """Each theorem of ``Theorems.v`` as it is written there, with its sentence."""
    text = source("Theorems.v")
    theorem = re.compile(r"(.*^Theorem (\w+) .*)\nProof\.", re.DOTALL | re.MULTILINE)
    return {found[2]: found[1] for block in text.split("\n\n") if (found := theorem.match(block))}


def source_files() -> list[str]:
    """The files, each after those that it needs."""
    words = source("_CoqProject").split()
    return [word for word in words if word.endswith(".v")]


def source(name: str) -> str:
    """The text of one of them."""
    return (SOURCES / name).read_text(encoding="utf-8")


def with_sources(texts: Mapping[str, str]) -> dict[str, str]:
    """These texts by their names, and all the files that they rest on."""
    found, names = dict(texts), source_files()
    for text in (unread := list(texts.values())):
        for name in _needs(text, names):
            if name not in found:
                found[name] = source(name)
                unread.append(found[name])
    return found


def _needs(text: str, names: Iterable[str]) -> list[str]:
    """Those of these files that a text requires."""
    words = " ".join(re.findall(r"^From Refimpl Require ([^.]*)", text, re.MULTILINE)).split()
    return [name for name in names if PurePosixPath(name).stem in words]


def compiler() -> list[str]:
    """The command that compiles a file. Since version 9, Coq is Rocq, and coqc is optional."""
    for name, *words in (["coqc"], ["rocq", "compile"]):
        if program := shutil.which(name):
            return [program, *words]
    raise MissingToolError(
        "checking the proofs needs Coq, and neither coqc nor rocq is on the PATH. On Debian or "
        f"Ubuntu, install it with: apt-get install coq libcoq-stdlib. {INSTALL_ELSEWHERE}"
    )


def version(coqc: Sequence[str]) -> str:
    """The name and version of this compiler, such as ``Coq 8.16.1`` or ``Rocq 9.2``."""
    with scratch_folder() as folder:
        _, printed = run_in(folder, [*coqc, "-print-version"], "asking for Coq's version")
    if not (number := re.search(r"^(\d+)\.\S+", printed, re.MULTILINE)):
        return f"{coqc[0]}, of unknown version,"
    return f"{'Rocq' if int(number[1]) >= 9 else 'Coq'} {number[0]}"


def check(theorems: Collection[str], coqchk: bool = False) -> dict[str, str]:
    """Build everything afresh. For each theorem, why it does not count; empty if it does.

    With ``coqchk``, Coq's separate checker must accept the compiled proofs too. Raises
    ``BuildError`` if the work does not get as far as an answer about each theorem.
    """
    coqc, rechecker = compiler(), _rechecker() if coqchk else None
    with scratch_folder() as folder:
        compile_all(folder, {name: source(name) for name in source_files()}, coqc)
        asked = "".join(f'Redirect "{name}" Print Assumptions {name}.\n' for name in theorems)
        compile_in(folder, "Assumptions.v", f"Require Import Refimpl.Theorems.\n{asked}", coqc)
        if rechecker:
            _recheck(folder, rechecker, coqc)
        return {name: _objection(name, folder / f"{name}.out", coqc) for name in theorems}


def compile_in(folder: Path, name: str, text: str, coqc: Sequence[str]) -> str:
    """Write a file below the folder and compile it. Returns what Coq printed."""
    return compile_all(folder, {name: text}, coqc)[name]


def compile_all(folder: Path, texts: Mapping[str, str], coqc: Sequence[str]) -> dict[str, str]:
    """The same for many files, one on each core, and each after those that it needs."""
    from loky import cpu_count

    cores = cpu_count()
    order = TopologicalSorter({name: _needs(text, texts) for name, text in texts.items()})
    order.prepare()
    ready, printed = list[str](), dict[str, str]()
    running: dict[str, tuple[subprocess.Popen[bytes], ExitStack]] = {}
    with ExitStack() as all_children:
        while order.is_active():
            ready += order.get_ready()
            while ready and len(running) < cores:
                path = folder / (name := ready.pop(0))
                path.parent.mkdir(exist_ok=True)
                path.write_text(texts[name], encoding="utf-8")
                own = all_children.enter_context(ExitStack())
                started = logged(folder, [*coqc, *_OPTIONS, name], path.with_suffix(".log"))
                running[name] = own.enter_context(started), own
            checkpoint(f"compiling {', '.join(running)}")
            time.sleep(0.02)
            for name in [name for name in running if running[name][0].poll() is not None]:
                process, own = running.pop(name)
                own.close()
                log = (folder / name).with_suffix(".log").read_text("utf-8", "replace")
                if process.returncode:
                    cause = _from_the_error(log, process.returncode)
                    raise BuildError(f"{version(coqc)} could not build {name}: {cause}")
                printed[name] = log
                order.done(name)
    return printed


def _rechecker() -> str:
    if program := shutil.which("coqchk") or shutil.which("rocqchk"):
        return program
    raise MissingToolError("neither coqchk nor rocqchk is on the PATH. They come with Coq")


def _recheck(folder: Path, coqchk: str, coqc: Sequence[str]) -> None:
    """It checks the theorems' file again, and all that it rests on, Coq's library included."""
    command = [coqchk, "-R", ".", "Refimpl", "Refimpl.Theorems"]
    status, log = run_in(folder, command, "running coqchk")
    if status or _RECHECKED not in log:
        raise BuildError(
            f"{coqchk} did not confirm what {version(coqc)} built: {_from_the_error(log, status)}"
        )


def _objection(theorem: str, assumptions: Path, coqc: Sequence[str]) -> str:
    if not assumptions.exists():
        raise BuildError(f"{version(coqc)} did not say what {theorem} assumes")
    answer = assumptions.read_text("utf-8", "replace")
    if answer.strip() == _NO_ASSUMPTIONS:
        return ""
    return f"{theorem} is not shown to be free of assumptions: {_on_one_line(answer)}"


def _from_the_error(log: str, status: int) -> str:
    """Warnings may come first. The error's place is on the line before it."""
    error = re.search(r"^(?:File .*\n)?(?:Error|Anomaly|Fatal error)\b", log, re.MULTILINE)
    if error:
        return _on_one_line(log[error.start() :])
    return f"exit status {status}; {_on_one_line(log[-_LONGEST_MESSAGE:])}"


def _on_one_line(log: str) -> str:
    return " ".join(log.split())[:_LONGEST_MESSAGE] or "it printed nothing"
