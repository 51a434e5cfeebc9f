"""The rows as activities and summaries, and the links between them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ....engine.model.wording import enumerate_some, some
from ...text_tools.text import quoted
from ..activity_table.settings import TOTALS
from ..escapes import from_cell
from ..headings import heading_key
from .clues import clue_in
from .durations import Length, length_in, pert_mean
from .link_columns import nodes_in_id, word_for_none
from .references import Directory, Reference, plain_ids, with_lag, with_type
from .roles import ESTIMATES, LINK_TERMS, NODES, Roles

# As in "1,234" or "1.234", where the mark may be a decimal point or may separate thousands.
_AMBIGUOUS_NUMBER = re.compile("[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9])")


class RowLink(NamedTuple):
    """From the row `source` to the row `target`. The `reference` has its type and lag."""

    source: int
    target: int
    reference: Reference


class Entries:
    """The activities, summaries and links of a table.

    `ids`, `names` and `lengths` have an item for each row of the grid. `rows` lists the rows that are activities or
    summaries.
    """

    def __init__(self, roles: Roles) -> None:
        self.roles, self.grid, self.text = roles, roles.grid, roles.grid.text
        self.ids = plain_ids(roles.cells("id"))
        self.names = [from_cell(cell) for cell in roles.cells("name")]
        self.duration_columns = [roles.columns[role] for role in ("duration", *ESTIMATES) if role in roles.columns]
        self._link_columns = {
            *roles.link_columns(),
            *(roles.columns[own] for own in LINK_TERMS if own in roles.columns),
        }
        self._continue_ids()
        self._first_row = {name: row for row, name in reversed(list(enumerate(self.ids)))}
        self.rows = self._without_notes()
        self.lengths: list[Length | None] = [None] * len(self.ids)
        for row in self.rows:
            self.lengths[row] = self._length(row)
        self.links = list(dict.fromkeys([*self._listed_links(), *self._arrow_links()]))
        self._refuse_strays()
        self.rows = [row for row in self.rows if self._is_first_of_its_id(row)]

    def _continue_ids(self) -> None:
        """A row that holds nothing but a link belongs to the activity above it."""
        for row in range(1, len(self.ids)):
            if not self.ids[row] and self._filled_columns(row) <= self._link_columns:
                self.ids[row] = self.ids[row - 1]

    def _filled_columns(self, row: int) -> set[int]:
        return {at for at, cells in enumerate(self.grid.columns) if cells[row]}

    def _is_sum(self, row: int) -> bool:
        """Whether a row is a total: it is labelled as one, or has no id and holds the sum of the durations above it."""
        if any(heading_key(word) in TOTALS for word in self.grid.rows[row].filled):
            return True
        if self.ids[row] or row < 2:
            return False
        *above, own = (length_in(cell) or Length(0) for cell in self.grid.columns[self.duration_columns[0]][: row + 1])
        return math.isclose(own.amount, sum(length.amount for length in above))

    def _without_notes(self) -> list[int]:
        """The rows that are not notes or sums.

        Notes and sums have no links, and stand below the table or have no id.
        """
        columns = self.grid.columns
        timed = [any(columns[at][row] for at in self.duration_columns) for row in range(len(self.ids))]
        linked = [any(columns[at][row] for at in self.roles.link_columns()) for row in range(len(self.ids))]
        named = {cell for at in self.roles.link_columns() for cell in columns[at]}
        end = len(self.ids)
        while end and not linked[end - 1] and self.ids[end - 1] not in named - {""}:
            if timed[end - 1] and not self._is_sum(end - 1):
                break
            end -= 1
        rows = [row for row in range(end) if self.ids[row] or timed[row] or linked[row]]
        if notes := sorted(set(range(len(self.ids))).difference(rows)):
            shown = (quoted(self.grid.rows[row].filled[0]) for row in notes)
            self.text.warnings.append(f"taken for notes or sums, and left out: the rows {enumerate_some(shown, 5)}")
        return rows

    def _length(self, row: int) -> Length | None:
        cells = [self.grid.columns[at][row] for at in self.duration_columns]
        if not any(cell.strip("-") for cell in cells):
            return None
        lengths = [length_in(cell) for cell in cells]
        for column, cell, length in zip(self.duration_columns, cells, lengths):
            if length is None:
                self.grid.fault(row, column, f"expected a duration, such as 4 or 2.5 days, but found {quoted(cell)}")
            elif _AMBIGUOUS_NUMBER.match(cell) and ("," in cell or self.grid.delimiter != ","):
                self.grid.fault(row, column, f"{quoted(cell)} may hold a decimal or a thousands mark")
        valid = list(filter(None, lengths))
        if "duration" in self.roles.columns or len(valid) < len(ESTIMATES):
            return lengths[0]
        if len({length.unit for length in valid}) > 1:
            self.grid.fault(row, self.duration_columns[0], "the three estimates must have the same unit")
        return valid[0]._replace(amount=pert_mean(*(length.amount for length in valid)))

    def _listed_links(self) -> Iterator[RowLink]:
        listed = set(self.rows)
        directory = Directory([name if row in listed else "" for row, name in enumerate(self.ids)])
        for column, role in self.roles.link_columns().items():
            cells = self.grid.columns[column]
            if none := word_for_none(cells, directory, role):
                self.text.warnings.append(f"{quoted(none)} names no activity, and is taken to mean no {role}")
            for row in self.rows:
                references = [] if cells[row] == none else directory.references_in(cells[row])
                if references is None:
                    message = f"expected {role} such as 12 or 12FS-2, but {quoted(cells[row])} names no activity"
                    self.grid.fault(row, column, f"{message}; taken: {self.roles.statement()}; --columns changes that")
                for reference in self._with_types_and_lags(row, references or []):
                    own, terms = self._first_row[self.ids[row]], reference._replace(row=0)
                    if role == "predecessors":
                        yield RowLink(reference.row, own, terms)
                    else:
                        yield RowLink(own, reference.row, terms)

    def _with_types_and_lags(self, row: int, references: list[Reference]) -> list[Reference]:
        """Apply the columns of link types and lags.

        Such a cell has one entry for all links of its row, or one for each.
        """
        for role in LINK_TERMS:
            column = self.roles.columns.get(role)
            if column is None or not references:
                continue
            cell = self.grid.columns[column][row]
            entries = [entry.strip() for entry in re.split("[;,]", cell)] if len(references) > 1 else [cell]
            if len(entries) == 1:
                entries *= len(references)
            restate = with_type if role == "link_type" else with_lag
            restated = list(map(restate, references, entries))
            if len(entries) != len(references) or None in restated:
                noun = role.replace("_", " ")
                self.grid.fault(row, column, f"expected one {noun}, or one for each link, but found {quoted(cell)}")
            references = list(filter(None, restated))
        return references

    def _arrow_links(self) -> Iterator[RowLink]:
        """In an arrow network an activity follows all that end at the node where it begins."""
        if all(role in self.roles.columns for role in NODES):
            tails, heads = (plain_ids(self.roles.cells(role)) for role in NODES)
            nodes = {row: (tails[row], heads[row]) for row in self.rows}
        else:
            nodes = {row: pair for row in self.rows if (pair := nodes_in_id(self.ids[row]))}
            if self.roles.link_columns() or len(nodes) < len(self.rows) or not self.roles.is_open("predecessors"):
                return
        ending_at = defaultdict(list)
        for row, (_, head) in nodes.items():
            ending_at[head].append(row)
        for row, (tail, head) in nodes.items():
            if not tail or not head:
                self.grid.fault(row, self.roles.columns["to" if tail else "from"], "expected a node")
            yield from (RowLink(before, row, Reference(0)) for before in ending_at[tail])

    def _refuse_strays(self) -> None:
        """Report cells beyond the last heading, which mean that a row's cells have shifted.

        A column that most rows fill is accepted.
        """
        for column in set(range(self.grid.headed_width, len(self.grid.columns))) - self.roles.link_columns().keys():
            strays = [row for row in self.rows if self.grid.columns[column][row]]
            if self.grid.has_header and 2 * len(strays) <= len(self.rows):
                for row in strays:
                    cell = quoted(self.grid.columns[column][row])
                    self.grid.fault(row, column, f"{cell} stands in a column with no heading")

    def _is_first_of_its_id(self, row: int) -> bool:
        """Check the id of a row, and say whether this is its first row.

        An id may repeat only in a table with a row for each link, where the other cells are repeated or left empty.
        """
        name, first, id_column = self.ids[row], self._first_row[self.ids[row]], self.roles.columns["id"]
        if not name:
            self.grid.fault(row, id_column, "expected an id")
        elif re.fullmatch(r"\[[a-z]+\]", name):
            self.grid.fault(row, id_column, f"a row {name} needs the headings id and duration, and whole periods")
        elif first != row:
            differing = {at for at, cells in enumerate(self.grid.columns) if cells[row] not in ("", cells[first])}
            if not differing or not differing <= self._link_columns:
                self.grid.fault(row, id_column, f"the id {quoted(name)} comes twice")
        return first == row

    def _is_start_or_end(self, row: int) -> bool:
        return any(clue_in(label) in ("start", "finish") for label in (self.ids[row], self.names[row]))

    def settle_empty_durations(self, summaries: set[int]) -> None:
        """Accept rows with no duration as milestones, with a warning.

        It is a fault if no row has a duration, or if just one linked row has none and is not the start or end: that
        duration was probably forgotten.
        """
        empty = [row for row in self.rows if self.lengths[row] is None and row not in summaries]
        is_single = len(empty) == 1 and any(empty[0] in (link.source, link.target) for link in self.links)
        if (is_single and not self._is_start_or_end(empty[0])) or len(empty) == len(self.rows) > 0:
            self.grid.fault(empty[0], self.duration_columns[0], "expected a duration, which is 0 for a milestone")
        elif empty:
            named = some("activity", [self.ids[row] for row in empty])
            self.text.warnings.append(f"with no duration in the table, no time is given to {named}")
