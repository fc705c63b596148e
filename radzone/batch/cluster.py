"""A Dask cluster as an executor, which runs no task on a worker whose radzone differs from this one."""

import asyncio
import hashlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import radzone
import radzone_geometry
from radzone.notices import CalculationError, import_extra
from radzone_geometry.errors import InputError

CONNECTION_SECONDS = 4.0
RESTART_SECONDS = 15.0  # for which the last worker is waited, as a nanny may start it again
_OTHER_SOURCE = "has no radzone, or one whose source differs from this one's"

Result = TypeVar("Result")


def _source_digest() -> str:
    digest = hashlib.sha256()
    for package in radzone, radzone_geometry:
        folder = Path(package.__path__[0])
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
            digest.update(name.encode() + (folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


# Taken on import, so that it is of the code that a long-lived worker runs, and not of a later upgrade.
SOURCE_DIGEST = _source_digest()


def _guard() -> Callable[[bytes], Any]:
    """A nested function is sent whole, so it runs whatever radzone a worker has. Its task is bytes."""
    wanted, refusal = SOURCE_DIGEST, f"a worker {_OTHER_SOURCE}"

    def run_if_alike(task: bytes) -> Any:
        try:
            from radzone.batch.cluster import SOURCE_DIGEST as found
        except Exception as error:
            raise ImportError(refusal) from error
        if found != wanted:
            raise ImportError(refusal)
        return pickle.loads(task)()

    return run_if_alike


class Cluster(Executor):
    """Dask's own executor fails a task whose worker dies just after handing over the result.

    It also waits for ever on a task that is cancelled while its result is being fetched.
    """

    def __init__(self, client: Any) -> None:
        self._client, self._guard = client, _guard()
        self.threads = sum(client.nthreads().values())
        self._last_manned = time.monotonic() if self.threads else None
        for worker, answer in client.run(self._guard, pickle.dumps(int), on_error="return").items():
            if isinstance(answer, ImportError):
                raise CalculationError(f"the worker at {worker} {_OTHER_SOURCE}; install the same on all")

    def submit(self, work: Callable[..., Result], /, *arguments: Any, **options: Any) -> Future[Result]:
        if self._client.status == "closed":
            raise CancelledError("the connection is closed")
        remote = self._client.submit(
            self._guard, pickle.dumps(partial(work, *arguments, **options)), pure=False
        )

        async def fetch() -> Result:
            result: Result = await remote
            self._last_manned = time.monotonic()
            return result

        return asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def require_workers(self) -> None:
        """A cluster that has yet to start its first worker is waited for."""
        if self._client.nthreads():
            self._last_manned = time.monotonic()
        elif self._last_manned is not None and time.monotonic() - self._last_manned > RESTART_SECONDS:
            raise CalculationError("the cluster has no workers left; see their logs, and start them again")


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    distributed = import_extra("distributed", "dask", "a Dask scheduler")
    try:
        client = distributed.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address!r} ({error}). "
            "Check that it is running, and give the address that it printed, such as tcp://HOST:8786",
            "scheduler",
        ) from error
    try:
        if (cluster := Cluster(client)).threads == 0:
            logging.getLogger("radzone").info("the scheduler at %s has no workers yet; waiting", address)
        yield cluster
    except CalculationError:
        raise
    except (CancelledError, distributed.KilledWorker, OSError, ImportError, RuntimeError) as error:
        raise CalculationError(
            f"the cluster at {address} gave up a task: {error}. "
            "Its scheduler must stay up, and every worker needs this same radzone"
        ) from error
    finally:
        client.close()
