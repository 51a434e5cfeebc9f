"""Every command that reads project files: one input, or a batch."""

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..batch.inputs import Finder, Item, is_pattern
from ..batch.manifest import Manifest, record_of
from ..batch.storage import SUMMARY, OutputFolder
from ..batch.tasks import DONE, FAILED, INTERRUPTED, NO_SCHEDULE, WRONG_USAGE, Outcome, Task
from ..batch.work import run_task
from ..engine.model import OptionError, WriteError
from ..engine.model.file_names import plain_name
from ..engine.model.known_bounds import KnownBounds
from ..engine.model.wording import counted
from ..files import read_text, refuse_existing, refuse_input, write_output
from ..parsers.benchmarks import bounds_table
from ..parsers.text_tools.decoding import check_encoding
from ..reports.html.page import page
from ..reports.results.batch import summary
from ..reports.text import json_text, visible
from ..sources import named_source
from .console import Meter, meter, output, tell
from .request import build_request, core_count, output_extensions

_WORST_FIRST = (INTERRUPTED, FAILED, WRONG_USAGE, NO_SCHEDULE, DONE)


def run(options: Namespace) -> int:
    if options.output == "-":
        options.output = None
    if options.resume and not options.output:
        raise OptionError("--resume needs the -o of the run that it is to finish")
    with ExitStack() as stack:
        return _Run(options, stack).to_the_end()


class _Run:
    """One run of a command. Making it checks the options and opens the outputs; `to_the_end` does the work."""

    def __init__(self, options: Namespace, stack: ExitStack) -> None:
        self.options, self.stack = options, stack
        given = vars(options)
        self.own_files = {os.path.realpath(path) for path in (options.output, options.manifest) if path}
        encoding = options.encoding and check_encoding(options.encoding)
        self.finder = Finder(output_extensions(options), encoding, named_source(options.resource_deck), self.own_files)
        side_files = (given.get(name) for name in ("layout", "resource_deck", "known", "schedule"))
        self.finder.named_files.update(os.path.realpath(path) for path in side_files if path)
        self.known = _known_bounds(given.get("known"))
        if self.known and (options.capacity or options.deadline is not None):
            raise OptionError("published bounds do not hold once --capacity or --deadline has changed the instance")
        self.items = self.finder.items(options.inputs)
        self.several = any(os.path.isdir(path) or is_pattern(path) for path in options.inputs)
        if not self.several:
            first = list(islice(self.items, 2))
            self.several = len(first) != 1 or self.finder.found_archive
            self.items = chain(first, self.items)
        if self.several and options.resource_deck:
            raise OptionError("--resource-deck goes with one input; in a batch each .net finds its .res")
        path = options.output
        into_folder = bool(path) and (self.several or os.path.isdir(path) or path.endswith(("/", os.sep)))
        self.request = build_request(options, several=self.several, into_folder=into_folder)
        self.folder = self._output_folder() if into_folder else None
        if path and not into_folder:
            self._refuse_to_overwrite(Path(path), force=options.force)
        if options.manifest and path and os.path.realpath(path) == os.path.realpath(options.manifest):
            raise OptionError("--manifest and -o name the same path")
        # Several pages get a summary: in their folder, or on stdout in their place.
        summarised = self.several and self.request.to == "html"
        self.records: list[dict[str, Any]] | None = [] if summarised and not path else None
        manifests = [options.manifest, os.path.join(path, SUMMARY) if summarised and path else None]
        self.manifests = [
            self._manifest(Path(name)) for name in dict.fromkeys(map(os.path.normpath, filter(None, manifests)))
        ]
        self.outcomes: Counter[str] = Counter()
        self.statuses = {DONE}
        self.csv_heading = ""

    def _output_folder(self) -> OutputFolder:
        options = self.options
        folder = OutputFolder(
            Path(options.output),
            self.request,
            self.finder.is_input,
            force=options.force,
            resume=options.resume,
        )
        self.own_files |= folder.earlier_outputs()
        return folder

    def _manifest(self, path: Path) -> Manifest:
        self._refuse_to_overwrite(path, force=self.options.force or self.options.resume)
        manifest = Manifest(path, self.options.command)
        self.stack.callback(manifest.close)
        return manifest

    def _refuse_to_overwrite(self, path: Path, *, force: bool) -> None:
        refuse_input(path, self.finder.is_input)
        refuse_existing(path, force=force)

    def to_the_end(self) -> int:
        """Work through all inputs, and return the worst exit status among them."""
        options, complete = self.options, False
        shown = not options.quiet and (self.several or self.request.searches)
        # Results that scroll past on the terminal are progress enough, and would tear a bar.
        if self.several and not options.output and os.isatty(1):
            shown = False
        try:
            with meter(options.command, counting=self.several, wanted=shown) as progress:
                results = self._results(progress)
                if self.several:
                    self._deliver_batch(results, progress)
                    alone = []
                else:
                    alone = list(results)  # A single result is delivered once the meter has gone.
            for task, outcome in alone:
                self._deliver(task, outcome)
            complete = INTERRUPTED not in self.statuses
        finally:
            if self.folder:
                self.folder.close(complete=complete)
            if self.several and not options.quiet:
                counts = ", ".join(f"{count:,} {name}" for name, count in self.outcomes.most_common())
                total = counted(self.outcomes.total(), "input")
                unfinished = "; --resume finishes the rest" if self.folder and not complete else ""
                tell(f"{total}: {counts}{unfinished}" if counts else f"{total}{unfinished}")
        if self.records:
            output(page(summary(options.command, self.records)))
        if not self.outcomes:
            tell("punchplan: found no file to read")
            return FAILED
        return next(status for status in _WORST_FIRST if status in self.statuses)

    def _results(self, progress: Meter) -> Iterator[tuple[Task, Outcome]]:
        options, request = self.options, self.request
        progress.expect(lambda: _file_count(options.inputs))
        tasks = self._tasks(self.items)
        entries = ((task, self.folder.finished(task) if self.folder else None) for task in tasks)
        workers = options.jobs or core_count()
        if not options.cluster and (workers == 1 or not self.several):
            searching = None if self.several else progress.searching
            return ((task, known or run_task(request, task, searching)) for task, known in entries)
        from ..batch.executors import LocalPool, cluster
        from ..batch.runner import Runner

        if options.cluster:
            remote = self.stack.enter_context(cluster(options.cluster, lambda news: tell(f"punchplan: {news}")))
            runner = Runner(request, remote.executor, remote.workers, check=remote.check)
        else:
            runner = Runner(request, partial(LocalPool, workers), workers)
        self.stack.callback(runner.close)
        return runner.run(entries)

    def _tasks(self, items: Iterable[Item]) -> Iterator[Task]:
        for item in items:
            if item.source and (partner := item.source.resource_deck):
                self.finder.named_files.add(os.path.realpath(partner.name))
            yield Task(item, self.known.find(os.path.abspath(item.name)) if self.known else None)

    def _deliver_batch(self, results: Iterable[tuple[Task, Outcome]], progress: Meter) -> None:
        for task, outcome in results:
            self._deliver(task, outcome)
            progress.advance()
            if outcome.outcome == "interrupted":
                break

    def _deliver(self, task: Task, outcome: Outcome) -> None:
        """Store or print one outcome, tell of its warnings and errors, and record it."""
        if outcome.outcome == "skipped" and not self.several and self.request.command != "check":
            outcome.outcome, outcome.error = "error", f"{outcome.source}: this is {outcome.error}"
        if self.known and not task.known and outcome.text is not None:
            outcome.warnings = (
                *outcome.warnings,
                "the table of known bounds has no row that is clearly this file's",
            )
        try:
            self._store(task, outcome)
        except WriteError as error:
            outcome.outcome, outcome.error = "error", f"{outcome.source}: {error}"
        self._tell(outcome)
        self.outcomes[outcome.outcome] += 1
        self.statuses.add(outcome.exit_status)
        for manifest in self.manifests:
            manifest.add(outcome)
        if self.records is not None:
            self.records.append(record_of(outcome))

    def _store(self, task: Task, outcome: Outcome) -> None:
        options = self.options
        if outcome.text is None:
            if not options.output and self.request.to == "json" and outcome.outcome != "skipped":
                output(json_text({"source": outcome.source, "error": outcome.error}) + "\n")
        elif self.folder:
            if outcome.outcome != "interrupted" or not self.several:
                self.folder.store(task, outcome)
        elif options.output:
            path = Path(options.output)
            write_output(path, outcome.text, outcome.resource_deck, force=options.force, is_input=self.finder.is_input)
            outcome.output = str(path)
        elif self.records is None:
            output(self._joined_to_the_last(outcome.text) if isinstance(outcome.text, str) else outcome.text)

    def _joined_to_the_last(self, text: str) -> str:
        """The text as it follows earlier outputs on stdout: with no repeated CSV heading, or after a page break."""
        if self.request.to == "csv" and self.request.command != "convert":
            heading, _, rows = text.partition("\n")
            repeated, self.csv_heading = heading == self.csv_heading, heading
            return rows if repeated else text
        if self.request.to == "listing" and self.outcomes:
            return {"none": "\n", "form-feed": "\f", "asa": ""}[self.request.style.control] + text
        return text

    def _tell(self, outcome: Outcome) -> None:
        if not self.options.quiet:
            for warning in outcome.warnings:
                tell(visible(f"{outcome.source}: warning: {warning}"))
            if outcome.outcome == "skipped":
                tell(visible(f"{outcome.source}: skipped: {outcome.error}"))
        if outcome.error and outcome.outcome != "skipped":
            tell(outcome.error)


def _known_bounds(path: str | None) -> KnownBounds | None:
    return None if path is None else bounds_table.read(read_text(path))


def _file_count(arguments: Iterable[str]) -> int | None:
    """For the progress bar. None where the inputs cannot be counted without opening them."""
    count = 0
    for argument in arguments:
        walked = (name for _, _, names in os.walk(argument) for name in names)
        for name in walked if os.path.isdir(argument) else [argument]:
            if is_pattern(name) or plain_name(name).lower().endswith((".zip", ".tar", ".tgz")):
                return None
            if not name.lower().endswith(".res"):
                count += 1
    return count
