"""Progress on standard error, once work has gone on for a while."""

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from exacthm.formats.interrupts import tidying_up

Item = TypeVar("Item")
SHOWN: ContextVar[bool] = ContextVar("shown", default=False)  # the command line turns it on
_QUIET_SECONDS, _SILENT_SECONDS, _LOG_SECONDS = 2, 5, 10
_STILL_WORKING = "progress: still working; Ctrl-C stops it"


def with_progress(items: Iterable[Item], count: int, what: str) -> Iterator[Item]:
    """A bar on a terminal; elsewhere a line now and then."""
    iterator, began = iter(items), time.monotonic()
    due = began + (_QUIET_SECONDS if sys.stderr.isatty() else _LOG_SECONDS)
    for done, item in enumerate(iterator, 1):
        yield item
        if SHOWN.get() and done < count and time.monotonic() > due:
            if sys.stderr.isatty():
                yield from _with_bar(iterator, done, count, what)
                return
            left = (time.monotonic() - began) * (count - done) / done
            print(
                f"progress: {what} {100 * done // count}%, about {left:.0f} s left", file=sys.stderr
            )
            due = time.monotonic() + _LOG_SECONDS


def _with_bar(rest: Iterator[Item], done: int, count: int, what: str) -> Iterator[Item]:
    from rich.console import Console
    from rich.progress import Progress

    with tidying_up(), Progress(console=Console(stderr=True), transient=True) as bar:
        yield from bar.track(rest, total=count, completed=done, description=what)


@contextmanager
def reassuring() -> Iterator[None]:
    """Turn progress on. Work that cannot count its steps gets one line on a terminal."""
    shown = SHOWN.set(True)
    timer = threading.Timer(_SILENT_SECONDS, lambda: print(_STILL_WORKING, file=sys.stderr))
    if sys.stderr.isatty():
        timer.start()
    try:
        yield
    finally:
        timer.cancel()
        SHOWN.reset(shown)
