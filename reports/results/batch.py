"""The summary of a batch."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ..document import Block, Column, Document, Table, amount

Record = Mapping[str, Any]
"""A row of a batch's manifest."""

_INPUT = Column("INPUT", kind="text")
_OUTCOME = Column("OUTCOME", kind="label")
_NOT_SHOWN = ("method", "known_file", "known_infeasible")


def brief(message: str) -> str:
    """A message on one line, without the excerpts and carets."""
    return " | ".join(
        line.strip() for line in message.split("\n") if not line.startswith("  ") or line.startswith("  - ")
    )


def summary(command: str, records: Sequence[Record]) -> Document:
    """The count of each outcome, and tables of the errors, the results and the warnings."""
    counts = Counter(record["outcome"] for record in records)
    facts = [
        ("INPUTS:", str(len(records))),
        *((f"{outcome.upper()}:", str(count)) for outcome, count in counts.most_common()),
    ]
    errors = [(record, record["error"]) for record in records]
    warnings = [(record, warning) for record in records for warning in record["warnings"]]
    blocks = [*_messages("NOT DONE", errors), _all_inputs(records), *_messages("WARNINGS", warnings)]
    return Document(command.upper(), "Batch summary", [facts], blocks)


def _messages(title: str, messages: Sequence[tuple[Record, str | None]]) -> list[Block]:
    """A table of the messages, each beside its input. There is none if all the messages are empty."""
    rows = [
        [record["source"], record["outcome"], brief(message).removeprefix(f"{record['source']}: ")]
        for record, message in messages
        if message
    ]
    return [Table(title, [_INPUT, _OUTCOME, Column("MESSAGE", kind="text")], rows)] if rows else []


def _all_inputs(records: Sequence[Record]) -> Table:
    """A row for each input, and a column for each figure that any input has in its result."""
    all_names = dict.fromkeys(name for record in records for name in record["result"])
    names = [name for name in all_names if name not in _NOT_SHOWN]

    def cell(value: object) -> object:
        return amount(value) if value is None or isinstance(value, float) else value

    rows = []
    for record in records:
        figures = [cell(record["result"].get(name)) for name in names]
        rows.append([record["source"], record["format"], record["outcome"], *figures])
    columns = [_INPUT, Column("FORMAT", kind="label"), _OUTCOME]
    columns += [Column(name.replace("_", " ").upper()) for name in names]
    return Table("ALL INPUTS", columns, rows)
