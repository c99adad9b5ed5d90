"""The trusted base: it judges answers and never searches for one.

Standard library only, and no import of ``refimpl``. Numbers in parentheses, such as (10a), are the
equation numbers of arXiv:1306.1149. ``python -m checks FILE`` verifies a certificate.
"""

from checks.certificate import verify
from checks.comparison import Comparison, violations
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
    "verify",
    "violations",
]
