"""The trusted base: it judges answers and never searches for one.

* ``lps``: the constraints of the four linear programs, and what shows a value to be optimal.
* ``optimum``: what shows the optimum of an instance as written, from below and from above.
* ``claims``: the paper's statements, and the steps of their proofs.
* ``certificates``: reading a certificate and its instance. ``python -I -m checks FILE`` runs it.

Standard library only, and no import of ``refimpl``. Numbers in parentheses, such as (10a), are the
equation numbers of arXiv:1306.1149.
"""

from typing import TYPE_CHECKING

from checks._moved import old_paths
from checks.certificates.certificate import verify
from checks.comparison import Comparison, at_least, at_most, equal, violations
from checks.errors import MalformedError, TooLargeError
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
    "at_least",
    "at_most",
    "equal",
    "verify",
    "violations",
]

if not TYPE_CHECKING:
    __getattr__ = old_paths.attribute
