"""Where a sweep's tasks run: on this machine's threads or processes, or on a Dask cluster."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from itertools import islice
from multiprocessing import current_process
from typing import NamedTuple, TypeVar

from radzone.batch.processes import process_executor
from radzone.cores import available_cores
from radzone.notices import CalculationError, Progress, no_progress
from radzone_geometry.errors import InputError, require_count

MOST_WORKERS = 1024
# Enough tasks wait on a cluster for it to grow, and few enough to keep memory level.
_LEAST_QUEUE_ON_CLUSTER = 128

Task = TypeVar("Task")
Result = TypeVar("Result")


class Allowance(NamedTuple):
    """The threads that a task may trace on. `checkpoint` raises once its work is no longer wanted."""

    threads: int = 1
    checkpoint: Progress = no_progress


@dataclass(frozen=True)
class Pool:
    """An executor that is given `queue` tasks at a time. `on_idle` raises if waiting has become hopeless."""

    executor: Executor
    queue: int
    allowance: Allowance
    on_idle: Callable[[], None] = lambda: None

    def results(
        self, work: Callable[[Task, Allowance], Result], tasks: Iterable[Task]
    ) -> Iterator[list[Result]]:
        """The results of the tasks that have ended since the last were taken."""
        waiting = iter(tasks)
        running: set[Future[Result]] = set()
        while True:
            for task in islice(waiting, self.queue - len(running)):
                running.add(self.executor.submit(work, task, self.allowance))
            if not running:
                return
            # Windows cannot interrupt a wait that has no timeout.
            ended, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
            if ended:
                yield [future.result() for future in ended]
            else:
                self.on_idle()


def open_pool(
    workers: int | None, scheduler: str | None, *, geometries: int, holds_the_gil: bool
) -> AbstractContextManager[Pool]:
    """With fewer geometries than workers, a task may use the threads that would stand idle."""
    if scheduler is not None:
        if workers is not None:
            raise InputError("counts this machine's cores, so leave it out with a scheduler", "workers")
        if not isinstance(scheduler, str) or not scheduler.strip():
            raise InputError(f"must be an address such as tcp://HOST:8786, not {scheduler!r}", "scheduler")
        return _cluster(scheduler)
    workers = available_cores() if workers is None else workers
    require_count("workers", workers, MOST_WORKERS)
    if holds_the_gil and workers > 1 and not current_process().daemon:  # a daemon may have no children
        return _processes(workers)
    return _threads(workers, math.ceil(workers / geometries))


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    try:
        with process_executor(workers) as executor:
            yield Pool(executor, 2 * workers, Allowance())
    except BrokenExecutor as error:
        raise CalculationError("a worker process died, perhaps short of memory; try fewer workers") from error


@contextmanager
def _threads(workers: int, threads_of_a_task: int) -> Iterator[Pool]:
    """Threads start at once and share their memory, and the kernels release the GIL."""
    stopped = threading.Event()

    def checkpoint(_done: float, _total: float) -> None:
        if stopped.is_set():
            raise CancelledError

    executor = ThreadPoolExecutor(workers, thread_name_prefix="radzone-sweep")
    try:
        yield Pool(executor, 2 * workers, Allowance(threads_of_a_task, checkpoint))
    finally:
        stopped.set()
        executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    from radzone.batch.cluster import connect

    with connect(address) as cluster:
        yield Pool(
            cluster, max(3 * cluster.threads, _LEAST_QUEUE_ON_CLUSTER), Allowance(), cluster.require_workers
        )
