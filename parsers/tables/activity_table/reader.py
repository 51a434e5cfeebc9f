"""Activities and resources from the rows and columns."""

import re
from difflib import get_close_matches

from ....engine.model import Activity, Instance, Link, Mode, ModelError, Resource, limits
from ....engine.model.normal_form import levels_from_steps
from ....engine.model.parts import PerPeriod, tightest
from ....engine.model.summary_links import makes_too_many_links
from ....engine.model.wording import counted, enumerate_some
from ...context import Context
from ...text_tools.text import Text, quoted
from ..escapes import from_cell
from ..headings import LINK_COLUMNS, heading_key
from ..table import Cell, Row, Table
from .header import WBS, open_table
from .links import LinkReader
from .settings import OF_RESOURCES, Settings
from .summaries import LEVELS, outline_of
from .times import Times

# Columns under these headings may hold numbers, but are not resources unless they are given a capacity.
_NO_RESOURCES = ("start", "finish", "end", "lag", "complete", "percentcomplete", *LEVELS, *WBS)
# A duration with a unit, such as "3d" or "2 weeks?". MS Project marks an estimate with the question mark.
_AMOUNT_AND_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d]+)\??")
# One level of a capacity, such as "6" or "3 from 9". The groups are the level and its first period.
_CAPACITY_STEP = re.compile(r"\s*([0-9]{1,15})(?:\s+from\s+([0-9]{1,9}))?\s*")
# As in "4", "4.0" or "4,00".
_WHOLE_NUMBER = re.compile(r"[0-9]+([.,]0*)?")
# A heading at least this similar to "predecessors" or "successors" is taken for a typing mistake.
_LEAST_SIMILARITY = 0.75


def read(text: Text, context: Context) -> Instance:
    return _Reader(open_table(text), context).instance()


class _Reader:
    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.text, self.context = table, table.text, context
        self.settings = Settings(table)
        listed = self.settings.activities
        self.link_reader = LinkReader(table, listed)
        self.outline = outline_of(table, self.settings, self.link_reader)
        summaries = set(self.outline.summaries)
        self.summaries = [row for row in listed if row["id"].text in summaries]
        self.rows = [row for row in listed if row["id"].text not in summaries]
        self.resource_columns = [column for column in table.others if self._is_resource(column)]
        self._report_remarks()
        dated = [name for name in ("not_before", "finish_by", *self.settings.remarks) if name in table.columns]
        self.times = Times(table, self.settings, (row[name] for row in listed for name in dated), context)

    def instance(self) -> Instance:
        times = self.times
        durations = [self._duration(row["duration"]) for row in self.rows]
        links = self._spread(self.link_reader.links(times))
        times.settle_calendar()
        activities = self._with_summary_dates([self._activity(*entry) for entry in zip(self.rows, durations)])
        resources = [self._resource(column, activities) for column in self.resource_columns]
        activities += [Activity(name, (Mode(0),)) for name in self.outline.milestones.ids.values()]
        title, deadline = self.settings.value("title"), times.time(times.deadline, ending=True)
        if not self.rows:
            self.text.fault(self.table.header.line, "the table has no activities")
        self.text.raise_faults()
        name = title.text if title else ""
        try:
            return Instance(resources, activities, [link for link, _ in links], name, times.calendar, deadline)
        except ModelError as error:
            self._report_model_faults(error, [cell for _, cell in links])
            raise self.text.error() from None

    def _report_model_faults(self, error: ModelError, link_cells: list[Cell]) -> None:
        """Report each fault at the cell of its activity or link, or else at the header."""
        cells: dict[object, list[Cell]] = {"activities": [row["id"] for row in self.rows], "links": link_cells}
        for (part, *indices), message in error.faults:
            place = Cell("", self.table.header.line, 0)
            if part in cells and indices and int(indices[0]) < len(cells[part]):
                place = cells[part][int(indices[0])]
            self.table.fault(place, message)

    def _is_resource(self, column: str) -> bool:
        """A column is a resource if it has a capacity, or mostly holds numbers and its heading has no other meaning."""
        cells = [row[column].raw for row in self.rows if row[column].raw]
        stated = [self.settings.of_resource(name, column).raw for name in OF_RESOURCES]
        only_remarks = bool(cells) and not any(cell[:1].isdigit() for cell in (*cells, *stated))
        if (any(stated) and not only_remarks) or from_cell(column) in self.context.capacities:
            return True
        if cells and not self.link_reader.columns:
            self._report_likely_links(column)
        numbers = sum(bool(_WHOLE_NUMBER.fullmatch(cell)) for cell in cells)
        return heading_key(column) not in _NO_RESOURCES and 2 * numbers > len(cells)

    def _report_likely_links(self, column: str) -> None:
        """In a table with no column of links, report a column that may hold them under an unknown heading."""
        heading, key = Cell(column, self.table.header.line, self.table.columns[column]), heading_key(column)
        if meant := get_close_matches(key, LINK_COLUMNS, n=1, cutoff=_LEAST_SIMILARITY):
            self.table.fault(heading, f"did you mean {meant[0]}? If {quoted(column)} is a resource, give it a capacity")
        elif key not in _NO_RESOURCES and self.link_reader.could_hold_links(column):
            self.text.warnings.append(
                f"no links are read; if the column {quoted(column)} holds them, head it predecessors"
            )

    def _report_remarks(self) -> None:
        """Report the filled columns that are not read, because they are neither known nor resources."""
        others = (column for column in self.table.others if column not in self.resource_columns)
        self.settings.remarks = remarks = [column for column in others if any(row[column].raw for row in self.rows)]
        self.settings.refuse_strays(self.resource_columns)
        if remarks:
            keys = set(map(heading_key, remarks))
            hints = ""
            if keys & {"start", "finish"}:
                hints += "; imposed dates go under not_before and finish_by"
            if "lag" in keys:
                hints += "; a lag goes after its predecessor, as in 12FS+2"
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
        amount = _AMOUNT_AND_UNIT.fullmatch(cell.raw)
        self.times.note_duration(cell, amount[2] if amount else "")
        if not cell.raw:
            self.table.fault(cell, "expected a duration, which is 0 for a milestone")
        return self.table.whole(cell._replace(raw=amount[1]) if amount else cell, "a duration") or 0

    def _spread(self, links: list[tuple[Link, Cell]]) -> list[tuple[Link, Cell]]:
        """Replace each link to or from a summary by links to or from all activities below it."""
        if not self.summaries:
            return links
        if lost := [str(cell.line + 1) for link, cell in links if not self.outline.can_spread(link)]:
            lines = enumerate_some(lost)
            self.text.unread.append(f"the links from a summary's start or to its finish, on line {lines}")
        kept = [(link, cell) for link, cell in links if self.outline.can_spread(link)]
        spread = self.outline.spread
        if makes_too_many_links(self.outline.sizes(link) for link, _ in kept):
            spread = self.outline.through_milestones
            self.text.warnings.append("the summaries are so large that their links go through added milestones")
        return [(own, cell) for link, cell in kept for own in spread(link)]

    def _with_summary_dates(self, activities: list[Activity]) -> list[Activity]:
        """Apply each summary's imposed dates to all activities below it."""
        if not self.summaries:
            return activities
        by_id = {activity.id: activity for activity in activities}
        for row in self.summaries:
            since = self.times.time(row.get("not_before"), ending=False) or 0
            until = self.times.time(row.get("finish_by"), ending=True)
            for work in map(by_id.__getitem__, self.outline.leaves[row["id"].text]):
                finish_by = tightest(until, work.finish_by)
                by_id[work.id] = work._replace(not_before=max(since, work.not_before), finish_by=finish_by)
        named = enumerate_some((quoted(row["id"].text) for row in self.summaries), 5)
        self.text.unread.append(
            f"the outline, and the durations and demands of {counted(len(self.summaries), 'summary row')} ({named}); "
            "their links and dates go to the rows below them"
        )
        return list(by_id.values())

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
        matches = [_CAPACITY_STEP.fullmatch(step) for step in cell.raw.lower().split(";")]
        steps = [(int(match[2] or 1), int(match[1])) for match in matches if match]
        periods = [0, *(period for period, _ in steps), limits.PERIODS + 1]
        if len(steps) < len(matches) or periods != sorted(set(periods)):
            self.table.fault(
                cell, f"expected levels in rising periods up to {limits.PERIODS:,}, such as: 6; 3 from 9; 8 from 13"
            )
            return 0
        return levels_from_steps(steps)
