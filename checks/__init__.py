"""The trusted base: it judges answers and never searches for one.

* ``lps``: the constraints of the four linear programs, and what shows a value to be optimal.
* ``claims``: the paper's statements, and the steps of their proofs.
* ``certificates``: reading a certificate and its instance. ``python -I -m checks FILE`` runs it.

Standard library only, and no import of ``refimpl``. Numbers in parentheses, such as (10a), are the
equation numbers of arXiv:1306.1149.
"""

import sys

from checks.certificates import arms, certificate, fields, reading, strict_json
from checks.certificates.certificate import verify
from checks.comparison import Comparison, violations
from checks.errors import MalformedError, TooLargeError
from checks.lps import bellman, exp_lp, linear, poly_lp, prices
from checks.model import ExpPoint, Joint, Layered, Move, Node, PolyPoint

__all__ = [
    "Comparison",
    "ExpPoint",
    "Joint",
    "Layered",
    "MalformedError",
    "Move",
    "Node",
    "PolyPoint",
    "TooLargeError",
    "verify",
    "violations",
]

# These modules also answer to short names, such as ``checks.poly_lp``.
for _module in (
    arms,
    bellman,
    certificate,
    exp_lp,
    fields,
    linear,
    poly_lp,
    prices,
    reading,
    strict_json,
):
    sys.modules[f"checks.{_module.__name__.rpartition('.')[2]}"] = _module
