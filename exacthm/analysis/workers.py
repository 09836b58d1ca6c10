"""Run independent jobs on local cores or on a Dask cluster. Results come back in order."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from exacthm.errors import InputError, quoted
from exacthm.formats.interrupts import tidying_up

Outcome = TypeVar("Outcome")
_CONNECT_SECONDS = 10


def core_count(workers: int | None) -> int:
    if workers is None:
        return (
            len(os.sched_getaffinity(0))
            if hasattr(os, "sched_getaffinity")
            else os.cpu_count() or 1
        )
    if not isinstance(workers, int) or not 1 <= workers <= 1024:
        raise InputError("--workers must be an integer from 1 to 1024")
    return workers


def mapped(
    job: Callable[..., Outcome],
    shared: Any,
    calls: Sequence[tuple[Any, ...]],
    workers: int | None,
    scheduler: str | None,
    threads: bool,
) -> Iterator[Outcome]:
    """job(shared, *call) for each call. `threads` suits a job that releases the interpreter's lock."""
    count = min(core_count(workers), len(calls))
    if scheduler is not None:
        yield from _on_cluster(job, shared, calls, scheduler)
    elif count <= 1:
        yield from (job(shared, *call) for call in calls)
    else:
        with (_thread_pool if threads else process_pool)(count) as pool:
            yield from pool.map(job, [shared] * len(calls), *zip(*calls, strict=True))


@contextmanager
def _thread_pool(count: int) -> Iterator[Any]:
    pool = ThreadPoolExecutor(count)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def process_pool(count: int) -> Iterator[Any]:
    """loky's, since the standard one would run the caller's script again in each process."""
    from loky import ProcessPoolExecutor

    with tidying_up():
        # Ctrl-C reaches the workers too. They ignore it, and are stopped from here.
        ignore = signal.SIGINT, signal.SIG_IGN
        pool = ProcessPoolExecutor(count, initializer=signal.signal, initargs=ignore)
        try:
            yield pool
        finally:
            pool.shutdown(kill_workers=True)


def _on_cluster(
    job: Callable[..., Outcome], shared: Any, calls: Sequence[tuple[Any, ...]], address: str
) -> Iterator[Outcome]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask; install the extra, as in pip install ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {quoted(address, 200)}") from None
    with client:
        if not client.nthreads():
            raise InputError(f"the Dask scheduler at {quoted(address, 200)} has no workers")
        # A task, not scattered data, so that Dask can make it again if its worker dies.
        common = client.submit(_unwrapped, _Wrapped(shared), pure=False)
        futures = [client.submit(job, common, *call, pure=False) for call in calls]
        yield from (future.result() for future in futures)


class _Wrapped:
    """Keeps Dask from looking inside the value."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unwrapped(wrapped: _Wrapped) -> Any:
    return wrapped.value
