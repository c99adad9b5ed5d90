"""Stop a Python function that takes too long, in any thread and on any platform."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


class OutOfTime(BaseException):
    """It is no ``Exception``, so that the function's own handlers let it pass."""


def within(seconds: float, function: Callable[[], Result]) -> Result:
    """Call a function, and raise ``OutOfTime`` inside it if it runs for more than ``seconds``.

    The exception arrives between two bytecodes, so one long call into C is not cut short.
    """
    thread = ctypes.c_ulong(threading.get_ident())
    raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
    timer = threading.Timer(seconds, raise_in, (thread, ctypes.py_object(OutOfTime)))
    try:
        timer.start()
        return function()
    finally:
        timer.cancel()
        timer.join()  # a timer that fires at the last moment raises here, and never in the caller
