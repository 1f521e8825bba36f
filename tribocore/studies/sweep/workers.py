"""Running many independent calls on this machine's cores, or on a Dask cluster, a few at a time."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import Any, TypeVar

from tribocore import progress
from tribocore.errors import TribocoreError

Result = TypeVar("Result")

_QUEUED_PER_WORKER = 2
_CONNECT_SECONDS = 10
_MOST_ON_WINDOWS = 61  # processes in a pool: Windows waits on at most 64 handles at once
_busy = threading.Lock()  # in a worker process, while it makes a call


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and (scheduler or workers < 1):
        raise TribocoreError("--workers is a number of local processes, from 1 up, and does not go with --scheduler.")


def results(
    calls: Iterable[Callable[[], Result]], workers: int | None = None, scheduler: str | None = None
) -> Iterator[Result]:
    """Each call's result as soon as it is ready. Calls are drawn only as needed, so there may be any number."""
    if scheduler is None and (workers or core_count()) == 1:
        yield from (call() for call in calls)
        return
    with _cluster(scheduler) if scheduler else _processes(workers or core_count()) as (submit, wait, size):
        running: set[Any] = set()
        for call in calls:
            running.add(submit(call))
            while len(running) >= _QUEUED_PER_WORKER * size():
                done, running = wait(running, return_when=futures.FIRST_COMPLETED)
                yield from (future.result() for future in done)
        while running:
            done, running = wait(running, return_when=futures.FIRST_COMPLETED)
            yield from (future.result() for future in done)


@contextmanager
def _processes(workers: int) -> Iterator[tuple[Any, Any, Callable[[], int]]]:
    workers = min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers
    # Not forked: the caller may have threads, such as that of a progress bar.
    pool = futures.ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)

    def submit(call: Callable[[], Any]) -> Any:
        with _interrupt_held():
            return pool.submit(_make_call, call)

    try:
        yield submit, futures.wait, lambda: workers
    except futures.BrokenExecutor:
        raise TribocoreError(
            "A worker process ended unexpectedly. Finished points are kept: run it again to go on, with fewer "
            '--workers if memory ran out. A Python script must start it under `if __name__ == "__main__":`.'
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupt_held() -> Iterator[None]:
    """A process that is started meanwhile inherits the hold, so Ctrl-C cannot break into its imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        if parent:
            parent.join()
            with _busy:  # so that the call clears its temporary files away
                os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _make_call(call: Callable[[], Result]) -> Result:
    with _busy:
        return call()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Any, Any, Callable[[], int]]]:
    try:
        import distributed
    except ImportError:
        raise TribocoreError("--scheduler needs Dask. Install it with `pip install tribocore[cluster]`.") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise TribocoreError(
            f"No Dask scheduler answers at {address!r} ({error}). Give the address that `dask scheduler` prints."
        ) from None

    def wait(running: set[Any], return_when: str) -> Any:
        with client.as_current():
            return distributed.wait(running, return_when=return_when)

    with client:
        try:
            if not client.nthreads():
                with progress.task(f"Waiting for a worker to join {address}"):
                    client.wait_for_workers(1)
            yield (
                lambda call: client.submit(call, pure=False),
                wait,
                lambda: max(1, sum(client.nthreads().values())),  # workers may come and go
            )
        except (distributed.KilledWorker, futures.CancelledError, OSError, ImportError) as error:
            raise TribocoreError(
                f"The cluster at {address} failed ({type(error).__name__}). Finished points are kept: check that its "
                "scheduler is up and that every worker has this version of tribocore, and run it again to go on."
            ) from None
