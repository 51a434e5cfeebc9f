"""Tasks in, outcomes out in the same order, on any executor. A worker's death costs one input at most."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from typing import NamedTuple

from ..engine.search_tools.effort import never
from .tasks import Outcome, Request, Task, checksum
from .work import run_tasks

# Set by judgement. Larger chunks cost less to send to a worker, but share the work out less evenly.
_CHUNK_BYTES = 1 << 17
_CHUNK_TASKS = 32
# A longer queue keeps the workers busy behind a slow input, but holds more inputs in memory.
_CHUNKS_PER_WORKER = 3
_SEARCHES_PER_WORKER = 64  # Searches differ widely in length.
_WAITING_BYTES = 1 << 26
_SECONDS_BETWEEN_CHECKS = 1

Work = Callable[[Request, Sequence[Task]], list[Outcome]]
Entry = tuple[Task, Outcome | None]
"""A task, with its outcome if that is known already."""


class _Sent(NamedTuple):
    """A chunk, with the future outcomes of those of its tasks that had none."""

    chunk: list[Entry]
    future: Future[list[Outcome]]


def _succeeded(future: Future[list[Outcome]]) -> bool:
    return future.done() and not future.cancelled() and future.exception() is None


def _size(task: Task) -> int:
    return len(task.item.source.data) if task.item.source else 0


def _chunks(entries: Iterable[Entry], most: int) -> Iterator[list[Entry]]:
    """Small files travel together. Chunks start small, so that a short batch still uses every worker."""
    chunk: list[Entry] = []
    size = sent = 0
    for entry in entries:
        chunk.append(entry)
        size += _size(entry[0])
        if len(chunk) >= min(most, 1 + sent // 2) or size >= _CHUNK_BYTES:
            yield chunk
            chunk, size, sent = [], 0, sent + 1
    if chunk:
        yield chunk


class Runner:
    """`executor` may be a function that makes one. Only then can a pool that has broken be replaced.

    `check` raises an error if the executor as a whole has failed. It is asked during long waits, and before any input
    is blamed.
    """

    def __init__(
        self,
        request: Request,
        executor: Executor | Callable[[], Executor],
        workers: int,
        work: Work = run_tasks,
        check: Callable[[], object] = never,
    ) -> None:
        self.request = request
        self.make = None if isinstance(executor, Executor) else executor
        self.executor = executor if isinstance(executor, Executor) else executor()
        self.workers = workers
        self.work = work
        self.check = check

    def run(self, entries: Iterable[Entry]) -> Iterator[tuple[Task, Outcome]]:
        if self.request.searches:
            chunk_size, per_worker = 1, _SEARCHES_PER_WORKER
        else:
            chunk_size, per_worker = _CHUNK_TASKS, _CHUNKS_PER_WORKER
        waiting: deque[_Sent] = deque()
        bytes_waiting = 0
        for chunk in _chunks(entries, chunk_size):
            waiting.append(self._send(chunk))
            bytes_waiting += sum(_size(task) for task, _ in chunk)
            while waiting and (
                len(waiting) > per_worker * self.workers
                or (bytes_waiting > _WAITING_BYTES and len(waiting) >= self.workers)
                or waiting[0].future.done()
            ):
                bytes_waiting -= sum(_size(task) for task, _ in waiting[0].chunk)
                yield from self._collect(waiting)
        while waiting:
            yield from self._collect(waiting)

    def close(self) -> None:
        """Shut down an executor that was made here. One that was handed in is its owner's to close."""
        if self.make:
            self.executor.shutdown(wait=False, cancel_futures=True)

    def _send(self, chunk: list[Entry]) -> _Sent:
        return _Sent(chunk, self._submit([task for task, known in chunk if known is None]))

    def _submit(self, tasks: Sequence[Task]) -> Future[list[Outcome]]:
        settled: Future[list[Outcome]] = Future()
        try:
            if tasks:
                return self.executor.submit(self.work, self.request, tasks)
            settled.set_result([])
        except (BrokenExecutor, OSError) as error:
            settled.set_exception(error)
        except Exception:
            self.check()
            raise
        return settled

    def _awaited(self, future: Future[list[Outcome]]) -> Future[list[Outcome]]:
        while not future.done():
            if not wait([future], _SECONDS_BETWEEN_CHECKS).done:
                self.check()
        if future.cancelled() or future.exception():
            self.check()
        return future

    def _collect(self, waiting: deque[_Sent]) -> Iterator[tuple[Task, Outcome]]:
        """Wait for the oldest chunk and yield its outcomes. If the pool broke, send the unfinished chunks again."""
        chunk, future = waiting.popleft()
        self._awaited(future)
        try:
            outcomes = iter(future.result())
        except Exception as error:
            # Any task in flight may have killed the worker. This chunk's tasks run alone to find out.
            self._replace_if_broken(error)
            outcomes = iter([self._alone(task) for task, known in chunk if known is None])
            if isinstance(error, BrokenExecutor):
                for position in range(len(waiting)):
                    if not _succeeded(waiting[position].future):
                        waiting[position] = self._send(waiting[position].chunk)
        for task, known in chunk:
            yield task, known or next(outcomes)

    def _replace_if_broken(self, error: Exception) -> None:
        if self.make and isinstance(error, BrokenExecutor):
            with suppress(Exception):
                self.executor.shutdown(wait=True)
            self.executor = self.make()

    def _alone(self, task: Task) -> Outcome:
        future = self._awaited(self._submit([task]))
        try:
            return future.result()[0]
        except Exception as error:
            self._replace_if_broken(error)
            message = f"{task.item.name}: the worker died on this input ({type(error).__name__}: {error})"
            return Outcome(task.item.name, "error", sha256=checksum(task.item.source), error=message)
