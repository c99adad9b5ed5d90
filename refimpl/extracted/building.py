"""Compile the checker from the packaged sources, and keep the program in the user's cache."""

import hashlib
import json
import os
import shlex
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from refimpl.audits import coq
from refimpl.errors import MissingToolError
from refimpl.running.children import run_in
from refimpl.running.leftovers import cleared, scratch_folder
from refimpl.text.messages import note

EXCERPT_CHARACTERS = 300
"""How much of a tool's output an error quotes: enough for one message of the compiler."""

_OCAML = ("big.ml", "checker.mli", "checker.ml", "parser.ml", "main.ml")
_EXTRACTION = (
    'From Refimpl Require Import Mappings Verdict.\nExtraction "checker.ml" verdict_on is_about.\n'
)
_ADVICE = (
    "On Debian or Ubuntu, install Coq, OCaml and Zarith with: "
    "apt-get install coq libcoq-stdlib libzarith-ocaml-dev. "
    f"{coq.INSTALL_ELSEWHERE}"
)


class Tools(NamedTuple):
    """The commands that compile Coq and OCaml, and the versions of Coq, OCaml and Zarith."""

    coqc: Sequence[str]
    ocamlopt: Sequence[str]
    versions: Sequence[str]


def tools() -> Tools:
    """Raises ``MissingToolError``, with what to install, unless all three are there."""

    def lacking(what: str, fault: str = "was not found") -> MissingToolError:
        return MissingToolError(f"Coq's checker needs {what}, which {fault}. {_ADVICE}")

    def answer(what: str, *command: str) -> str:
        status, printed = run_in(folder, command, f"looking for {what}")
        if status:
            said = _excerpt(printed) or f"exit status {status}"
            raise lacking(what, f"is missing or broken (`{shlex.join(command)}` gave: {said})")
        return printed.strip()

    try:
        coqc = coq.compiler()
    except MissingToolError:
        raise lacking("Coq") from None
    if not (ocamlfind := shutil.which("ocamlfind")):
        raise lacking("OCaml's ocamlfind")
    with scratch_folder() as folder:
        versions = [
            answer("Coq", *coqc, "-print-version"),
            answer("OCaml", ocamlfind, "ocamlopt", "-version"),
            zarith := answer("Zarith", ocamlfind, "query", "-format", "%v\t%d", "zarith"),
        ]
    if not Path(zarith.rpartition("\t")[2], "zarith.cmxa").exists():
        raise lacking("Zarith's library for native code")
    return Tools(coqc, [ocamlfind, "ocamlopt", "-package", "zarith", "-linkpkg"], versions)


def sources() -> dict[str, str]:
    """The text of each file of a build."""
    texts = coq.with_sources({"Extract.v": _EXTRACTION})
    written = (coq.SOURCES / "ocaml" / name for name in _OCAML)
    return texts | {file.name: file.read_text("utf-8") for file in written if file.is_file()}


def build(folder: Path, texts: Mapping[str, str], using: Tools) -> Path:
    """Compile these files in the folder. Returns the program."""
    for name in texts.keys() & _OCAML:
        (folder / name).write_text(texts[name], "utf-8")
    coq.compile_all(folder, {name: texts[name] for name in texts if name not in _OCAML}, using.coqc)
    command = [*using.ocamlopt, "-w", "-a", "-inline", "100", *_OCAML, "-o", "program"]
    status, log = run_in(folder, command, "compiling the checker")
    if status:
        cause, ocaml = _excerpt(log), using.versions[1]
        raise coq.BuildError(f"OCaml {ocaml} could not build Coq's checker: {cause}. {_ADVICE}")
    return folder / "program"


@contextmanager
def program(using: Tools) -> Iterator[Path]:
    """The checker. It is built unless the cache has one from just these sources and tools."""
    texts = sources()
    key = hashlib.sha256(json.dumps([texts, using.versions]).encode()).hexdigest()
    cached = _cache() / f"checker-{key[:32]}"
    if os.access(cached, os.X_OK):
        yield cached
        return
    note("building Coq's checker, which is done only once")
    with scratch_folder() as folder:
        built = build(folder, texts, using)
        try:
            _keep(built, cached)
        except OSError:
            note(f"it cannot be kept in {cached.parent}; XDG_CACHE_HOME names another place")
        yield built


def _excerpt(printed: str) -> str:
    """The start of a tool's output, which holds its first error, on one line."""
    return " ".join(printed.split())[:EXCERPT_CHARACTERS]


def _cache() -> Path:
    """Never a path that is not absolute, since the current folder may hold anything."""
    places = (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache"), os.devnull)
    return Path(next(filter(os.path.isabs, places)), "refimpl")


def _keep(built: Path, cached: Path) -> None:
    """The program appears whole or not at all, so two processes may do this at once."""
    cached.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with cleared(str(partial := cached.with_name(f"partial-{os.urandom(8).hex()}"))):
        with partial.open("xb") as copy:
            copy.write(built.read_bytes())
            copy.flush()
            os.fsync(copy.fileno())
        partial.chmod(0o700)
        partial.replace(cached)
