"""Ctrl-C. Python waits for a long FLINT call to end, so the command line lets the system kill it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


def stop_at_once() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def tidying_up() -> Iterator[None]:
    """For work with something to clear away: inside, Ctrl-C raises as usual."""
    main = threading.current_thread() is threading.main_thread()
    abrupt = main and signal.getsignal(signal.SIGINT) is signal.SIG_DFL
    if abrupt:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        if abrupt:
            stop_at_once()
