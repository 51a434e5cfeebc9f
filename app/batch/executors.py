"""Where a batch runs: local processes, or a Dask cluster."""

import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from ..engine.model import OptionError, PunchplanError
from ..engine.model.errors import missing_extra
from ..engine.search_tools.processes import follow_parent

_MOST_ON_WINDOWS = 61  # Windows cannot wait for more processes at once.
_SECONDS_TO_ANSWER = 10
_SECONDS_WITHOUT_WORKERS = 30  # An adaptive cluster starts its workers only when it gets work.


class ClusterError(PunchplanError):
    """The cluster cannot go on, through no fault of any input."""


class LocalPool(ProcessPoolExecutor):
    def __init__(self, workers: int) -> None:
        if sys.platform == "win32":
            workers = min(workers, _MOST_ON_WINDOWS)
        super().__init__(workers, initializer=follow_parent)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """When work is cancelled, a search that is running must not hold up the exit."""
        running = list((self._processes or {}).values()) if cancel_futures else []
        for process in running:
            process.terminate()
        super().shutdown(wait or bool(running), cancel_futures=cancel_futures)


class Cluster:
    """A Dask cluster. `warn` is told when it has no workers."""

    def __init__(self, client: Any, address: str, warn: Callable[[str], None]) -> None:
        self._client, self._address, self._warn = client, address, warn
        self._empty_since: float | None = None
        self.executor: Executor = client.get_executor(pure=False)
        self.workers = max(1, self.check())

    def check(self) -> int:
        """How many tasks it runs at once. Raises ClusterError if it is gone, or has long been without workers."""
        threads = None
        if self._client.status == "running":
            with suppress(Exception):  # Dask has many errors for a lost connection.
                threads = sum(self._client.nthreads(callback_timeout=_SECONDS_TO_ANSWER).values())
        if threads is None:
            raise ClusterError(f"the Dask scheduler at {self._address} was lost")
        if threads:
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = time.monotonic()
            self._warn(f"the cluster at {self._address} has no workers; waiting {_SECONDS_WITHOUT_WORKERS} s for one")
        elif time.monotonic() - self._empty_since > _SECONDS_WITHOUT_WORKERS:
            raise ClusterError(f"the cluster at {self._address} has no workers")
        return int(threads)


@contextmanager
def cluster(address: str, warn: Callable[[str], None]) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--cluster", "cluster") from None
    try:
        client: Any = Client(address, timeout=_SECONDS_TO_ANSWER, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise OptionError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        yield Cluster(client, address, warn)
    finally:
        with suppress(Exception):  # The scheduler may be gone already.
            client.close(timeout=2)
