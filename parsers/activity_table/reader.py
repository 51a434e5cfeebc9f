"""Activities, links and resources from the rows and columns."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from ...engine.model import Activity, Instance, Link, Mode, ModelError, Resource, limits
from ...engine.model.escapes import from_cell, unescape
from ...engine.model.headings import LINK_COLUMNS, heading_key
from ...engine.model.links import LinkType
from ...engine.model.normal_form import levels_from_steps
from ...engine.model.parts import PerPeriod
from ...engine.model.wording import enumerate_some
from ..context import Context
from ..table import Cell, Row, Table
from ..text import Text, quoted
from .header import open_table
from .settings import OF_RESOURCES, Settings
from .times import Times

# As MS Project writes them in English, German, French and Spanish.
_SPELLINGS: dict[LinkType, str] = {"FS": "FS EA FD FC", "SS": "SS AA DD CC", "FF": "FF EE", "SF": "SF AE DF CF"}
_LINK_TYPES = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
_LINK = re.compile(rf"\s*({'|'.join(_LINK_TYPES)})?\s*(?:([-+])\s*([0-9]{{1,15}})\s*([^\W\d]*))?", re.IGNORECASE)
_NO_RESOURCES = ("start", "finish", "end", "lag", "outlinelevel", "wbs", "complete", "percentcomplete")


def read(text: Text, context: Context) -> Instance:
    return _Reader(open_table(text), context).instance()


class _Reader:
    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.text, self.context = table, table.text, context
        self.settings = Settings(table)
        self.rows = self.settings.activities
        self.link_columns = [c for c in table.columns if c not in table.others and c.startswith(LINK_COLUMNS)]
        self.resource_columns = [column for column in table.others if self._is_resource(column)]
        self._report_remarks()
        dated = (row[name] for row in self.rows for name in ("not_before", "finish_by") if name in row)
        self.times = Times(table, self.settings, dated, context)

    def instance(self) -> Instance:
        times = self.times
        durations = [self._duration(row["duration"]) for row in self.rows]
        links = self._links()
        times.settle_calendar()
        activities = [self._activity(row, duration) for row, duration in zip(self.rows, durations)]
        resources = [self._resource(column, activities) for column in self.resource_columns]
        title, deadline = self.settings.value("title"), times.time(times.deadline, ending=True)
        if not self.rows:
            self.text.fault(self.table.header.line, "the table has no activities")
        self.text.raise_faults()
        name = title.text if title else ""
        try:
            return Instance(resources, activities, [link for link, _ in links], name, times.calendar, deadline)
        except ModelError as error:
            cells: dict[object, list[Cell]] = {"activities": [row["id"] for row in self.rows]}
            cells["links"] = [cell for _, cell in links]
            for (part, *rest), message in error.faults:
                place = cells[part][int(rest[0])] if part in cells and rest else Cell("", self.table.header.line, 0)
                self.table.fault(place, message)
            raise self.text.error() from None

    def _is_resource(self, column: str) -> bool:
        """It is if it has a capacity, or holds numbers under a heading that says nothing else."""
        cells = [row[column].raw for row in self.rows if row[column].raw]
        stated = [self.settings.of_resource(name, column).raw for name in OF_RESOURCES]
        only_remarks = bool(cells) and not any(cell[:1].isdigit() for cell in (*cells, *stated))
        if (any(stated) and not only_remarks) or from_cell(column) in self.context.capacities:
            return True
        key = heading_key(column)
        if cells and not self.link_columns and (meant := get_close_matches(key, LINK_COLUMNS, 1, 0.75)):
            message = f"did you mean {meant[0]}? If {quoted(column)} is a resource, give it a capacity"
            self.table.fault(Cell(column, self.table.header.line, self.table.columns[column]), message)
        numbers = sum(bool(re.fullmatch(r"[0-9]+([.,]0*)?", cell)) for cell in cells)
        return key not in _NO_RESOURCES and 2 * numbers > len(cells)

    def _report_remarks(self) -> None:
        others = (column for column in self.table.others if column not in self.resource_columns)
        self.settings.remarks = remarks = [column for column in others if any(row[column].raw for row in self.rows)]
        self.settings.refuse_strays(self.resource_columns)
        if remarks:
            keys = set(map(heading_key, remarks))
            hints = "; imposed dates go under not_before and finish_by" * bool(keys & {"start", "finish"})
            hints += "; a lag goes after its predecessor, as in 12FS+2" * ("lag" in keys)
            hints += "; a summary row is read as work, so delete any" * bool(keys & {"outlinelevel", "wbs"})
            listed = enumerate_some(map(quoted, remarks))
            self.text.unread.append(f"the columns {listed}, which are no resources{hints}")

    def _activity(self, row: Row, duration: int) -> Activity:
        demand = {from_cell(column): self.table.whole(row[column], "a demand") or 0 for column in self.resource_columns}
        return Activity(
            row["id"].text,
            (Mode(duration, demand),),
            name=row["name"].text if "name" in row else "",
            not_before=self.times.time(row.get("not_before"), ending=False) or 0,
            finish_by=self.times.time(row.get("finish_by"), ending=True),
        )

    def _duration(self, cell: Cell) -> int:
        amount = re.fullmatch(r"(.*[0-9])\s*([^\W\d]+)\??", cell.raw)
        self.times.note_unit(cell, amount[2] if amount else "")
        if not cell.raw:
            self.table.fault(cell, "expected a duration, which is 0 for a milestone")
        return self.table.whole(cell._replace(raw=amount[1]) if amount else cell, "a duration") or 0

    def _links(self) -> list[tuple[Link, Cell]]:
        """A link that both a predecessors and a successors column give counts once."""
        ids = {row["id"].text for row in self.rows}
        forward: list[tuple[Link, Cell]] = []
        backward: list[tuple[Link, Cell]] = []
        for row in self.rows:
            for column in self.link_columns:
                own, cell, noun = row["id"].text, row[column], column.split()[0][:-1]
                for other, kind, lag in self._entries(cell, ids, noun):
                    if noun == "successor":
                        forward.append((Link(own, other, kind, lag), cell))
                    else:
                        backward.append((Link(other, own, kind, lag), cell))
        given = {link for link, _ in backward}
        return backward + [(link, cell) for link, cell in forward if link not in given]

    def _entries(self, cell: Cell, ids: set[str], noun: str) -> Iterator[tuple[str, LinkType, int]]:
        listed = "" if cell.raw == "-" else cell.raw.removeprefix("'")
        for entry in filter(None, map(str.strip, re.split("[;,\n]", listed))):
            for word in [entry] if _split(entry, ids) else entry.split():
                if (found := _split(word, ids)) is None:
                    message = f"expected a {noun} such as 12 or 12FS-2, but {quoted(entry)} names no activity"
                    self.table.fault(cell, message)
                    break
                other, rest = found
                self.times.note_unit(cell, rest[4] or "")
                yield other, _LINK_TYPES[(rest[1] or "FS").upper()], int(rest[2] + rest[3]) if rest[3] else 0

    def _resource(self, column: str, activities: list[Activity]) -> Resource:
        name, capacity, kind, key = (self.settings.of_resource(setting, column) for setting in OF_RESOURCES)
        for cell, choices in ((kind, ("renewable", "nonrenewable")), (key, ("key", "secondary"))):
            if cell.raw.lower() not in ("", *choices):
                self.table.fault(cell, f"expected {' or '.join(choices)}")
        resource = Resource(from_cell(column), 0, name=name.text, key=key.raw.lower() != "secondary")
        if kind.raw.lower() == "nonrenewable":
            resource = resource._replace(kind="nonrenewable")
        if capacity.raw or resource.id in self.context.capacities:
            return resource._replace(capacity=self._capacity(capacity))
        self.text.warnings.append(
            f"the column {quoted(column)} is read as a resource; it has no capacity, so it limits nothing; "
            "add a row [capacity], or give --capacity"
        )
        amounts = (activity.modes[0].demand[resource.id] for activity in activities)
        return resource._replace(key=False, capacity=sum(units for units in amounts if isinstance(units, int)))

    def _capacity(self, cell: Cell) -> PerPeriod:
        """A number, or levels such as: 6; 3 from 9; 8 from 13."""
        if "from" not in cell.raw.lower():
            return self.table.whole(cell, "a capacity") or 0
        matches = [
            re.fullmatch(r"\s*([0-9]{1,15})(?:\s+from\s+([0-9]{1,9}))?\s*", step)
            for step in cell.raw.lower().split(";")
        ]
        steps = [(int(match[2] or 1), int(match[1])) for match in matches if match]
        periods = [0, *(period for period, _ in steps), limits.PERIODS + 1]
        if len(steps) < len(matches) or periods != sorted(set(periods)):
            self.table.fault(
                cell, f"expected levels in rising periods up to {limits.PERIODS:,}, such as: 6; 3 from 9; 8 from 13"
            )
            return 0
        return levels_from_steps(steps)


def _split(entry: str, ids: set[str]) -> tuple[str, re.Match[str]] | None:
    """Since an id may itself end in FS or -2, the longest known id at the front of the entry wins."""
    for end in range(len(entry), max(0, len(entry) - 40), -1):
        if (name := unescape(entry[:end])) in ids and (rest := _LINK.fullmatch(entry, end)):
            return name, rest
    return None
