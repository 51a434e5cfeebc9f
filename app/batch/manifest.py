"""The manifest: a row for each input, written as the batch goes and put in place when it ends."""

from pathlib import Path
from typing import Any

from ..engine.model import WriteError
from ..files import partial_name
from ..reports.html.page import page
from ..reports.results.batch import brief, summary
from ..reports.spreadsheet import Spreadsheet, table_workbook
from ..reports.text import csv_text, json_text
from .tasks import KNOWN_FIELDS, PLAN_FIELDS, SUMMARY_FIELDS, Outcome

_FIELDS = ("source", "format", "sha256", "outcome", "output", "warnings", "error")
_RESULT_FIELDS = (*SUMMARY_FIELDS, *KNOWN_FIELDS, *PLAN_FIELDS)
_HEADINGS = (*_FIELDS, *_RESULT_FIELDS)
_WRITTEN_AT_THE_END = (".html", ".xlsx")


def record_of(outcome: Outcome) -> dict[str, Any]:
    return {name: getattr(outcome, name) for name in _FIELDS} | {"result": outcome.result}


def _row(record: dict[str, Any]) -> list[Any]:
    flat = record | {"warnings": " | ".join(record["warnings"]), "error": brief(record["error"])}
    return [*(flat[name] for name in _FIELDS), *map(record["result"].get, _RESULT_FIELDS)]


class Manifest:
    """CSV, unless the name ends in .json, .html or .xlsx. For a page or a workbook the rows are kept to the end."""

    def __init__(self, path: Path, command: str) -> None:
        self.path, self.command = path, command
        self.form = path.suffix.lower()
        self.count = 0
        self.records: list[dict[str, Any]] = []
        if self.form == ".xlsx":
            Spreadsheet().finished()  # A missing extra is to be reported before the work, not after it.
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self.stream = partial_name(path).open("w", encoding="utf-8", errors="replace", newline="")
        except OSError as error:
            raise WriteError(f"cannot write {path}: {error.strerror}") from None
        if self.form not in _WRITTEN_AT_THE_END:
            self.stream.write("[" if self.form == ".json" else csv_text([_HEADINGS]))

    def add(self, outcome: Outcome) -> None:
        record = record_of(outcome)
        if self.form in _WRITTEN_AT_THE_END:
            self.records.append(record)
        elif self.form == ".json":
            self.stream.write(("," if self.count else "") + "\n " + json_text(record))
        else:
            self.stream.write(csv_text([_row(record)]))
        self.count += 1

    def close(self) -> None:
        if self.form == ".html":
            self.stream.write(page(summary(self.command, self.records)))
        elif self.form == ".xlsx":
            self.stream.buffer.write(table_workbook("Manifest", _HEADINGS, list(map(_row, self.records))))
        elif self.form == ".json":
            self.stream.write("\n]\n")
        self.stream.close()
        partial_name(self.path).replace(self.path)
