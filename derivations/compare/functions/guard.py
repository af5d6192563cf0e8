"""Run users' code without letting it hang or end the comparison."""

import signal
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

# The alarm repeats, in case a bare `except:` in the user's code swallows it.
_REPEAT_SECONDS = 0.05
_LONGEST_SECONDS = 1e6


class OutOfTime(BaseException):
    """Not an Exception, so that the user's `except Exception` lets it pass."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise OutOfTime in the block. Without alarms (Windows, threads) only its start is checked."""
    if seconds <= 0:
        raise OutOfTime
    seconds = min(seconds, _LONGEST_SECONDS)
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return
    start = time.monotonic()
    outer_handler = signal.signal(signal.SIGALRM, _interrupt)
    outer_delay, outer_interval = signal.setitimer(signal.ITIMER_REAL, seconds, _REPEAT_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, outer_handler)
        if outer_delay:  # such as a test runner's
            left = max(outer_delay - (time.monotonic() - start), 1e-3)
            signal.setitimer(signal.ITIMER_REAL, left, outer_interval)


def _interrupt(_: int, frame: FrameType | None) -> None:
    # Raising while `time_limit` cleans up would leave the alarm running.
    if frame and frame.f_globals.get("__name__") not in (__name__, "contextlib"):
        raise OutOfTime


@contextmanager
def quietly() -> Iterator[None]:
    """Hide the warnings that extreme inputs draw from users' code: its values are judged."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def describe(error: BaseException) -> str:
    text = " ".join(str(error).split())[:200]
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
