"""Where a batch runs: local processes, or a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from ..engine.model import OptionError
from ..engine.model.errors import missing_extra
from ..engine.processes import follow_parent


class LocalPool(ProcessPoolExecutor):
    def __init__(self, workers: int) -> None:
        super().__init__(workers, initializer=follow_parent)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """When work is cancelled, a search that is running must not hold up the exit."""
        running = list((self._processes or {}).values()) if cancel_futures else []
        for process in running:
            process.terminate()
        super().shutdown(wait or bool(running), cancel_futures=cancel_futures)


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster as an executor, and how many tasks it runs at once."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--cluster", "cluster") from None
    try:
        client = Client(address, timeout="10s", set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise OptionError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False), max(1, sum(client.nthreads().values()))  # type: ignore[no-untyped-call]
