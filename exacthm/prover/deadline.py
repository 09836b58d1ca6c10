"""A time limit on any Python code. It counts processor time, so a busy machine proves as much.

It cannot end one long call into C: for that, a whole search runs in `analysis.asking.isolation`.
"""

import contextlib
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from types import FrameType
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")
_TICK_SECONDS = 0.01
_CONTEXTLIB = contextlib.contextmanager.__code__.co_filename


class _Limit(NamedTuple):
    ends: float
    block: FrameType  # where the `with` stands


_limit: ContextVar[_Limit | None] = ContextVar("limit", default=None)


class OutOfTime(BaseException):
    """It may arise anywhere, so no library's `except Exception` must take it for a failure."""

    def __del__(self) -> None:
        """A finaliser may have swallowed it. A timer ticks again, but a hook has to be put back."""
        if _limit.get() is not None and not _has_timer():
            sys.setprofile(_interrupt)


@dataclass(frozen=True)
class _Reporter:
    """Python reports what a finaliser raises. Our interruption is no fault, so it is left out.

    Any other report is made from this file, and so is never itself interrupted.
    """

    report: Callable[["sys.UnraisableHookArgs"], object]

    def __call__(self, unraisable: "sys.UnraisableHookArgs", /) -> None:
        if not issubclass(unraisable.exc_type, OutOfTime):
            self.report(unraisable)


@contextlib.contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """A limit inside another ends no later than that one."""
    if not isinstance(sys.unraisablehook, _Reporter):  # it stays, as other threads may need it
        sys.unraisablehook = _Reporter(sys.unraisablehook)
    ends, outer = time.thread_time() + seconds, _limit.get()
    token = _limit.set(_Limit(ends if outer is None else min(ends, outer.ends), sys._getframe(2)))
    has_timer = _has_timer()
    if has_timer and outer is None:
        handler = signal.signal(signal.SIGVTALRM, _interrupt_at_tick)
        signal.setitimer(signal.ITIMER_VIRTUAL, _TICK_SECONDS, _TICK_SECONDS)
    elif not has_timer:
        sys.setprofile(_interrupt)
    try:
        yield
    finally:
        _limit.reset(token)
        if has_timer and outer is None:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, handler)
        elif not has_timer:
            sys.setprofile(outer and _interrupt)  # Python drops a hook that has raised


def poll() -> None:
    """After an `OutOfTime` was caught: raise it again if it was the outer limit that was met."""
    if (limit := _limit.get()) is not None and time.thread_time() >= limit.ends:
        raise OutOfTime


def within(seconds: float, work: Callable[[], _T]) -> _T | None:
    """None if this time runs out. If an outer limit is met, that is still raised."""
    with contextlib.suppress(OutOfTime), time_limit(seconds):
        return work()
    poll()
    return None


def _has_timer() -> bool:
    return sys.platform != "win32" and threading.current_thread() is threading.main_thread()


def _interrupt_at_tick(number: int, frame: FrameType | None) -> None:
    _interrupt(frame, "call", None)


def _interrupt(frame: FrameType | None, event: str, argument: object) -> None:
    """Not while a block is entered or left, or a module imported: those must not stay half done."""
    if event != "call" or (limit := _limit.get()) is None or time.thread_time() < limit.ends:
        return
    files = []
    while frame is not None and frame is not limit.block:
        files.append(frame.f_code.co_filename)
        frame = frame.f_back
    is_delicate = __file__ in files or _CONTEXTLIB in files[:2]
    if not is_delicate and "<frozen importlib._bootstrap>" not in files:
        raise OutOfTime
