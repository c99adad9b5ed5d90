"""Plants a bug in the package, to see that a check or a test finds it."""

import inspect
import textwrap


def plant(monkeypatch, function, right, wrong):
    """Edit a function's source in place, so that every name for it has the bug."""
    function = getattr(function, "fget", None) or getattr(function, "func", function)
    source, names = textwrap.dedent(inspect.getsource(function)), {}
    assert source.count(right) == 1, source
    body = source[source.index("def ") :].replace(right, wrong)
    exec("from __future__ import annotations\n" + body, names)
    monkeypatch.setattr(function, "__code__", names[function.__name__].__code__)
