"""The public surface as plain data: names, arguments, flags and JSON keys."""

import argparse
import dataclasses
import importlib
import inspect
import json
import pkgutil
import subprocess
import sys

ZERO_CANDIDATE = (
    "import json, sys\n"
    "for line in sys.stdin:\n"
    "    print(json.dumps({'id': json.loads(line)['id'], 'value': 0}), flush=True)"
)

# Each runs in a copy of a release's folder, and prints one JSON object.
CALLS = {
    "solve": "refimpl solve instances/mixed.json",
    "solve, too large": "refimpl solve instances/mixed.json --max-states 3 --runs 10",
    "bound": "refimpl bound instances/mixed.json",
    "bound, ExpLP": "refimpl bound instances/jobs.json --lp exp",
    "optimum": "refimpl optimum instances/mixed.json",
    "optimum, to some digits": "refimpl optimum instances/mixed.json --digits 6",
    "plan": "refimpl plan instances/mixed.json",
    "plan, a knapsack": "refimpl plan instances/knapsack.json",
    "trace": "refimpl trace instances/jobs.json",
    "trace, a run": "refimpl trace instances/mixed.json --of run",
    "verify": "refimpl verify certificates/pick-best.lp_bound.json",
    "verify, two bounds": "refimpl verify certificates/enclosed.optimum_between.2.json",
    "audit": "refimpl audit instances/jobs.json",
    "export": "refimpl export instances/jobs.json --to lp",
    "conform": "refimpl conform --save found.json",
    "vectors": "refimpl vectors --out built.json",
    "schema": "refimpl schema",
    "search": "refimpl search --count 1 --max-budget 2 --workers 1",
    "checks, a bound": "checks certificates/jobs.lp_bound.json",
    "checks, an optimum": "checks certificates/jobs.optimum.json",
}
_FREE_KEYS = ("where", "instance", "properties", "$defs", "request", ".at")
"""What lies below these keys depends on the case, or is a format with tests of its own."""


def public_names(modules=None):
    """The names of some modules, by default every ``__all__``, and the members of each class."""
    found = {}
    for path, names in (modules or module_paths()).items():
        for name in names:
            found |= _described(f"{path}.{name}", getattr(importlib.import_module(path), name))
    return found


def module_paths():
    """Every module that can be imported, with the names in its ``__all__``."""
    return {module.__name__: list(getattr(module, "__all__", ())) for module in _modules()}


def flags():
    """The options of each command, with their defaults and choices."""
    from refimpl.cli.parser import build_parser

    def commands(chosen):
        actions = build_parser(chosen)._actions
        return next(a for a in actions if isinstance(a, argparse._SubParsersAction)).choices

    return {
        f"{name} {word}": {
            "default": action.default,
            "nargs": action.nargs,
            "required": action.required,
            "choices": action.choices and list(action.choices),
        }
        for name in commands([])
        for action in commands([name])[name]._actions
        for word in action.option_strings or [action.dest]
    }


def json_keys(call, folder):
    """The path of each key that a call prints, with the type of its value unless that is null."""
    words = [sys.executable, "-m", *CALLS[call].split(), "--json"]
    words += ["--", sys.executable, "-c", ZERO_CANDIDATE] * (call == "conform")
    printed = subprocess.run(words, cwd=folder, capture_output=True, text=True).stdout
    return sorted(set(_paths(json.loads(printed), "")))


def _modules():
    for package in map(importlib.import_module, ("checks", "refimpl")):
        yield package
        for info in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            yield importlib.import_module(info.name)


def _described(path, value):
    if not inspect.isclass(value):
        return {path: _parameters(value)}
    if path != f"{path.rpartition('.')[0]}.{value.__name__}":
        return {path: None}  # an alias of a type from elsewhere
    own = [
        vars(base) for base in value.__mro__ if base.__module__.startswith(("refimpl", "checks"))
    ]
    members = {name for names in own for name in names if not name.startswith("_")}
    if dataclasses.is_dataclass(value):
        members |= {field.name for field in dataclasses.fields(value)}
    found = {f"{path}.{name}": _parameters(getattr(value, name, None)) for name in sorted(members)}
    if issubclass(value, tuple):
        found[f"{path} unpacks into {len(value._fields)}"] = None
    found |= {f"{path} is a {base.__name__}": None for base in value.__mro__[1:-1]}
    return {path: _parameters(value.__init__ if issubclass(value, Exception) else value)} | found


def _parameters(value):
    if not (inspect.isfunction(value) or inspect.ismethod(value) or inspect.isclass(value)):
        return None
    return [
        [p.name, p.kind.name.lower(), None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(value).parameters.values()
    ]


def _paths(value, path):
    yield path if value is None else f"{path}: {type(value).__name__}"
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{path}[]")
    elif isinstance(value, dict) and not path.endswith(_FREE_KEYS):
        for key, item in value.items():
            yield from _paths(item, f"{path}.{key}")
