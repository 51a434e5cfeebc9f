"""The terminal: results on stdout, and messages and progress on stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..files import encoded
from ..reports.text import visible


def output(text: str | bytes) -> None:
    """UTF-8 and bare newlines wherever it runs, so that the same input gives the same bytes."""
    if buffer := getattr(sys.stdout, "buffer", None):
        buffer.write(encoded(text))
        buffer.flush()
    else:
        sys.stdout.write(text if isinstance(text, str) else text.decode(errors="replace"))


def tell(message: str) -> None:
    print("\n".join(map(visible, message.split("\n"))), file=sys.stderr)


class Meter:
    """Progress, drawn only on a terminal."""

    def __init__(self, display: Any = None, task: Any = None) -> None:
        self._display, self._task = display, task

    def describe(self, text: str) -> None:
        if self._display:
            self._display.update(self._task, description=text)

    def searching(self, best: float | None, bound: float) -> None:
        self.describe(f"{'no schedule yet' if best is None else f'best {best:g}'}, bound {bound:g}")

    def advance(self) -> None:
        if self._display:
            self._display.advance(self._task)

    def expect(self, total: Callable[[], int | None]) -> None:
        if self._display:
            self._display.update(self._task, total=total())


@contextmanager
def meter(description: str, *, counting: bool, wanted: bool = True) -> Iterator[Meter]:
    if not wanted or not sys.stderr.isatty():
        yield Meter()
        return
    from rich import progress
    from rich.console import Console

    columns: list[progress.ProgressColumn] = [
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
    ]
    if counting:
        columns += [progress.BarColumn(), progress.MofNCompleteColumn()]
    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    with progress.Progress(
        *columns, progress.TimeElapsedColumn(), console=console, transient=True, redirect_stdout=False
    ) as display:
        yield Meter(display, display.add_task(description, total=None))
