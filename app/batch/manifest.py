"""The manifest: a row for each input, written as the batch goes and put in place when it ends."""

from pathlib import Path
from typing import Any

from ..engine.model import WriteError
from ..files import partial_name
from ..reports.html.page import page
from ..reports.results.batch import brief, summary
from ..reports.text import csv_text, json_text
from .tasks import KNOWN_FIELDS, PLAN_FIELDS, SUMMARY_FIELDS, Outcome

_FIELDS = ("source", "format", "sha256", "outcome", "output", "warnings", "error")


def record_of(outcome: Outcome) -> dict[str, Any]:
    return {name: getattr(outcome, name) for name in _FIELDS} | {"result": outcome.result}


class Manifest:
    """CSV, unless the name ends in .json or .html. A page cannot be written as it goes, so its rows are kept."""

    def __init__(self, path: Path, command: str) -> None:
        self.path, self.command = path, command
        self.form = path.suffix.lower()
        self.count = 0
        self.records: list[dict[str, Any]] = []
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self.stream = partial_name(path).open("w", encoding="utf-8", errors="replace", newline="")
        except OSError as error:
            raise WriteError(f"cannot write {path}: {error.strerror}") from None
        self.stream.write(
            {".json": "[", ".html": ""}.get(
                self.form, csv_text([[*_FIELDS, *SUMMARY_FIELDS, *KNOWN_FIELDS, *PLAN_FIELDS]])
            )
        )

    def add(self, outcome: Outcome) -> None:
        record = record_of(outcome)
        if self.form == ".html":
            self.records.append(record)
        elif self.form == ".json":
            self.stream.write(("," if self.count else "") + "\n " + json_text(record))
        else:
            record |= {"warnings": " | ".join(outcome.warnings), "error": brief(outcome.error)}
            results = [outcome.result.get(name) for name in (*SUMMARY_FIELDS, *KNOWN_FIELDS, *PLAN_FIELDS)]
            self.stream.write(csv_text([[*(record[name] for name in _FIELDS), *results]]))
        self.count += 1

    def close(self) -> None:
        if self.form == ".html":
            self.stream.write(page(summary(self.command, self.records)))
        self.stream.write("\n]\n" * (self.form == ".json"))
        self.stream.close()
        partial_name(self.path).replace(self.path)
