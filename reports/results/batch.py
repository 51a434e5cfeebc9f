"""The summary of a batch."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ..document import Block, Column, Document, Table, amount


def brief(message: str) -> str:
    """A message on one line, without the excerpts and carets."""
    return " | ".join(
        line.strip() for line in message.split("\n") if not line.startswith("  ") or line.startswith("  - ")
    )


def summary(command: str, records: Sequence[Mapping[str, Any]]) -> Document:
    """The records are a manifest's rows."""
    counts = Counter(record["outcome"] for record in records)
    facts = [
        ("INPUTS:", str(len(records))),
        *((f"{outcome.upper()}:", str(count)) for outcome, count in counts.most_common()),
    ]
    source = Column("INPUT", kind="text")
    blocks: list[Block] = []
    for title, wanted in (("NOT DONE", True), ("WARNINGS", False)):
        said = ((record, [record["error"]] if wanted else record["warnings"]) for record in records)
        if rows := [
            [r["source"], r["outcome"], brief(message).removeprefix(f"{r['source']}: ")]
            for r, lines in said
            for message in lines
            if message
        ]:
            blocks.append(Table(title, [source, Column("OUTCOME", kind="label"), Column("MESSAGE", kind="text")], rows))
    names = list(
        {
            name: None
            for record in records
            for name in record["result"]
            if name not in ("method", "known_file", "known_infeasible")
        }
    )

    def cell(value: object) -> object:
        return amount(value) if value is None or isinstance(value, float) else value

    rows = [[r["source"], r["format"], r["outcome"], *(cell(r["result"].get(name)) for name in names)] for r in records]
    columns = [
        source,
        Column("FORMAT", kind="label"),
        Column("OUTCOME", kind="label"),
        *(Column(n.replace("_", " ").upper()) for n in names),
    ]
    blocks.insert(int(bool(blocks) and blocks[0].title == "NOT DONE"), Table("ALL INPUTS", columns, rows))
    return Document(command.upper(), "Batch summary", [facts], blocks)
