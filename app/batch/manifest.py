"""The manifest: a row for each input, written as the batch goes and put in place when it ends."""

from pathlib import Path
from typing import Any

from ..engine.model import WriteError
from ..files import partial_name
from ..reports.text import csv_text, json_text
from .work import KNOWN_FIELDS, SUMMARY_FIELDS, Outcome

_FIELDS = ("source", "format", "sha256", "outcome", "output", "warnings", "error")


def record_of(outcome: Outcome) -> dict[str, Any]:
    return {name: getattr(outcome, name) for name in _FIELDS} | {"result": outcome.result}


class Manifest:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.is_json = path.suffix.lower() == ".json"
        self.rows = 0
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self.stream = partial_name(path).open("w", encoding="utf-8", newline="")
        except OSError as error:
            raise WriteError(f"cannot write {path}: {error.strerror}") from None
        self.stream.write("[" if self.is_json else csv_text([[*_FIELDS, *SUMMARY_FIELDS, *KNOWN_FIELDS]]))

    def add(self, outcome: Outcome) -> None:
        record = record_of(outcome)
        if self.is_json:
            self.stream.write(("," if self.rows else "") + "\n " + json_text(record))
        else:
            record["warnings"] = " | ".join(outcome.warnings)
            # The excerpts and carets under a message mean nothing in a cell.
            lines = (line for line in outcome.error.split("\n") if not line.startswith("  ") or line.startswith("  - "))
            record["error"] = " | ".join(line.strip() for line in lines)
            results = [outcome.result.get(name) for name in (*SUMMARY_FIELDS, *KNOWN_FIELDS)]
            self.stream.write(csv_text([[*(record[name] for name in _FIELDS), *results]]))
        self.rows += 1

    def close(self) -> None:
        self.stream.write("\n]\n" if self.is_json else "")
        self.stream.close()
        partial_name(self.path).replace(self.path)
