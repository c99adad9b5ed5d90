"""``refimpl verify --coq``: only Coq's checker can accept, and ``checks`` explains a refusal."""

import json
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

from checks import MalformedError, TooLargeError, verify
from checks.certificates.certificate import Verdict, pick_form
from checks.certificates.fields import Field
from checks.certificates.reading import PAIRS_OF_A_NODE
from checks.certificates.verifier import Judgement, judgement, text_and_document
from checks.certificates.version_2 import MAX_BITS
from checks.certificates.written import Written, WrittenArm, WrittenBeta, WrittenJob, read_written
from refimpl.errors import InputError, LimitError
from refimpl.extracted import building
from refimpl.extracted.launching import with_deep_stack
from refimpl.limits import checkpoint, current, resident_mb
from refimpl.running.leftovers import scratch_folder
from refimpl.text.messages import option

MEMORY_MB = 4096
"""What the checker may use if no limit is set."""


def examine_by_coq(path: str, own: Mapping[str, object]) -> Judgement:
    """As ``checks.certificates.verifier.examine``, but the claim is the one that Coq accepted."""
    using, max_nodes = building.tools(), current().nodes
    text, document = text_and_document(path)
    instance, risky = _instance_and_risk(document, path, max_nodes)

    @cache
    def by_checks() -> Judgement:
        return judgement(verify(document, max_nodes), pick_form(document), own, max_nodes)

    # Coq's checker counts no nodes. So where there may be too many, the limits of checks go first.
    if instance is None or (risky and by_checks().status):
        return by_checks()
    with building.program(using) as program:
        outcome, *words = answer(program, [text, *map(json.dumps, own.values())])
    if outcome == "accepted":
        claim, pick, *ends = words
        verdict = Verdict(claim, _value(ends), instance, None)
        return judgement(verdict, pick if instance.picks else None, own, max_nodes)
    if by_checks().status:
        return by_checks()
    if outcome == "exhausted":
        most = current().memory_mb or MEMORY_MB
        raise LimitError(f"Coq's checker needs more than {most:,} MB; raise {option('max_memory')}")
    fault = f"checks accepts it, but Coq's checker does not: {' '.join([outcome, *words])}"
    return Judgement(
        f"rejected: {fault}", by_checks().data | {"valid": False, "fault": fault}, 1, None
    )


def answer(program: Path, texts: Sequence[str]) -> list[str]:
    """The checker's words on a certificate, and on any instances that it should be about."""
    most = current().memory_mb or MEMORY_MB
    with scratch_folder() as folder, (folder / "answer").open("w+") as out:
        files = [folder / f"{k}.json" for k in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_bytes(text.encode())
        streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": subprocess.DEVNULL}
        command = list(map(str, [program, *files]))
        with with_deep_stack(command, most, **streams) as process:
            while process.poll() is None:
                checkpoint("Coq's checker is at work")
                if resident_mb(process.pid) > most:
                    return ["exhausted"]
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.02)
        out.seek(0)
        words = out.read().split()
    if not words or (words[0] == "accepted") != (process.returncode == 0):
        return f"it ended with status {process.returncode}".split()
    return words


def _instance_and_risk(document: object, path: str, max_nodes: int) -> tuple[Written | None, bool]:
    """The instance, and whether the work might pass a limit. ``None`` if it cannot be read."""
    with suppress(MalformedError, TooLargeError, KeyError):
        keys = Field(document, "certificate").members()
        if keys["version"].number() == 1:
            raise InputError(
                f"{path} is of version 1, and Coq's checker reads only version 2; leave out --coq, "
                "or write it again by bound, optimum or solve with their default options"
            )
        instance = read_written(keys["instance"])
        halves = (keys[half].members() for half in ("lower", "upper"))
        return instance, any(_may_be_too_large(instance, half, max_nodes) for half in halves)
    return None, True


def _may_be_too_large(instance: Written, half: Mapping[str, Field], max_nodes: int) -> bool:
    """A quick count, from above, of the nodes and of the numbers in the tables of one half."""

    def nodes_of(arm: WrittenArm) -> int:
        if isinstance(arm, WrittenJob):
            return 2 + (max(arm.sizes) if arm.cancel and instance.preemption else len(arm.sizes))
        if isinstance(arm, WrittenBeta):
            return (instance.budget // arm.time + 3) ** 2 // 2
        return len(arm.nodes)

    nodes = sum(map(nodes_of, {id(arm): arm for arm in instance.arms}.values()))
    tables, bits = 1, 0
    if "scale" in half:
        tables += len(half["order" if "order" in half else "prices"].items())
        bits = half["scale"].number().numerator.bit_length()
    elif instance.picks:
        nodes *= instance.budget + 2
    numbers = tables * nodes * instance.horizon
    return (
        max(nodes, instance.horizon) > max_nodes
        or numbers > PAIRS_OF_A_NODE * max_nodes
        or numbers * bits > MAX_BITS
    )


def _value(ends: Sequence[str]) -> Fraction | tuple[Fraction, Fraction]:
    """``Decimal`` has no limit on digits."""
    low, *high = (Fraction(*(int(Decimal(n)) for n in end.split("/"))) for end in ends)
    return (low, high[0]) if high else low
