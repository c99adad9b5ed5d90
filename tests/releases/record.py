"""Record what the installed release writes and offers: ``python -m tests.releases.record``.

The result is a folder beside this file, named after the version. It is never edited afterwards.
"""

import contextlib
import json
import shutil
import sys
import tempfile
from pathlib import Path

import refimpl
from refimpl import BetaBernoulli, Instance, Job, Mdp
from refimpl.formats.files import write_json
from refimpl.formats.points import point_document
from tests.releases import surface

JOB = Job([(1, "2/3", 3), (4, "1/3", "7.5")], cancel=True, name='répair "A"')
PROCESS = Mdp(
    "idle",
    {
        "idle": {"probe": [("lead", "0.3"), ("idle", "0.7")], "pick": [("won", 1, 9, 1)]},
        "lead": {"close": [("won", 1, 2, [1, 8])]},
        "won": {},
    },
    values={"idle": "1/4", "won": 10**20},
)
INSTANCES = {
    "jobs": Instance(4, False, [JOB, Job([(2, 1, 3)], copies=2)]),
    "knapsack": Instance(5, False, [Job([(2, 1, 3)], copies=3), Job([(3, 1, "9/2")])]),
    "mixed": Instance(3, True, [JOB, PROCESS, BetaBernoulli("1/2", 3, time=2)]),
    "pick-best": Instance(1, True, [BetaBernoulli(copies=2)], "pick-best"),
    "pick-best-budgeted": Instance(3, True, [PROCESS, BetaBernoulli(time=2)], "pick-best"),
    "pick-best-irrevocable": Instance(2, False, [BetaBernoulli(2, 1, copies=2)], "pick-best"),
}
SEARCH = {"target": "lp-gap", "preemption": True, "max_budget": 3, "workers": 1}
FAILURES = {
    "optimum": refimpl.Scope(),
    "lp_bound": refimpl.Scope(objectives=("pick-best",), preemption=True),
    "lp_solution": refimpl.Scope(objectives=("pick-best",), preemption=True),
    "flow_decomposition": refimpl.Scope(),
    "start_probabilities": refimpl.Scope(),
    "policy_value": refimpl.Scope(objectives=("pick-best",)),
}
ENCLOSED = Instance(
    9, False, [Job([(k, "1/2", 2 + k), (k + 3, "1/2", 9 - k)], cancel=True) for k in range(1, 5)]
)
"""Under a low limit on states, its certificate claims two bounds and lists prices."""


def record_version_2(folder):
    """Certificates with each kind of evidence, one of them packed."""
    fitting = Instance(9, False, [JOB, Job([(2, 1, 3)], copies=2)])
    for name, instance in {"all-fit": fitting, "enclosed": ENCLOSED}.items():
        refimpl.save(instance, folder / f"instances/{name}.json")
    certificates = {"all-fit.optimum.2.json.gz": refimpl.optimum_certificate(fitting, version=2)}
    with refimpl.limited(states=5):
        enclosed = refimpl.solve(ENCLOSED, runs=10, check=True)
    certificates["enclosed.optimum_between.2.json"] = enclosed.certificate()
    for name, instance in INSTANCES.items():
        bound = refimpl.bound_certificate(refimpl.bound(instance), version=2)
        certificates[f"{name}.lp_bound.2.json"] = bound
        certificates[f"{name}.optimum.2.json"] = refimpl.optimum_certificate(instance, version=2)
    for name, certificate in certificates.items():
        refimpl.save_certificate(certificate, folder / "certificates" / name)


def record(folder):
    for part in ("instances", "certificates", "counterexamples", "points"):
        (folder / part).mkdir(parents=True)
    for name, instance in INSTANCES.items():
        refimpl.save(instance, folder / f"instances/{name}.json")
        lp = refimpl.bound(instance)
        write_json(folder / f"points/{name}.json", point_document(lp.point))
        bound = refimpl.bound_certificate(lp)
        refimpl.save_certificate(bound, folder / f"certificates/{name}.lp_bound.json")
        best = refimpl.optimum_certificate(instance)
        refimpl.save_certificate(best, folder / f"certificates/{name}.optimum.json")
    record_version_2(folder)
    candidate = [sys.executable, "-c", surface.ZERO_CANDIDATE]
    with contextlib.chdir(folder / "counterexamples"):
        for task, scope in FAILURES.items():
            found = refimpl.conform(candidate, tasks=[task], scope=scope).counterexample
            found.save(f"{task}.json", ["candidate"])
    refimpl.search(**SEARCH, count=1, out=folder / "search")
    shutil.copy(Path(refimpl.__file__).parent / "oracle/vectors.json", folder)
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(folder, Path(scratch, "copy"))
        keys = {call: surface.json_keys(call, copy) for call in surface.CALLS}
    for name, data in (
        ("names", surface.public_names()),
        ("modules", surface.module_paths()),
        ("flags", surface.flags()),
        ("keys", keys),
    ):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(__file__).resolve().with_name(refimpl.__version__))
