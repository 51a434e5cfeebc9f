"""The role of each column, as given by --columns and as reported to the user."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NoReturn

from ....engine.model import OptionError
from ....engine.model.wording import enumerate_some, suggestion
from ...text_tools.text import quoted
from ..headings import heading_key
from ..workbook import column_letters
from .grid import Grid

ESTIMATES = ("optimistic", "likely", "pessimistic")
LINKS = ("predecessors", "successors")
LINK_TERMS = ("link_type", "lag")
NODES = ("from", "to")
DATES = ("start", "finish", "not_before", "finish_by", "constraint_date")
PLAN_ROLES = (*DATES, "constraint_type", "complete", "resources")
ROLES = ("id", "name", "duration", *ESTIMATES, *LINKS, *LINK_TERMS, *NODES, "level", "wbs", *PLAN_ROLES)
ROW_NUMBERS = -1
"""Stands for a column where the ids are the numbers of the rows."""


@dataclass
class Roles:
    """`columns` maps a role to its column. A role that is `ruled_out` has none, and none is looked for."""

    grid: Grid
    columns: dict[str, int] = field(default_factory=dict)
    ruled_out: set[str] = field(default_factory=set)
    more_links: dict[int, str] = field(default_factory=dict)

    def is_open(self, *roles: str) -> bool:
        """Whether a column is still sought for every one of these roles."""
        return not any(role in self.columns or role in self.ruled_out for role in roles)

    def free_columns(self) -> list[int]:
        """Those that hold anything, and have no role yet."""
        taken = {*self.columns.values(), *self.more_links}
        return [at for at, cells in enumerate(self.grid.columns) if at not in taken and any(cells)]

    def suggested(self, role: str) -> list[int]:
        """The free columns whose headings suggest the role."""
        return [at for at in self.free_columns() if self.grid.clues[at] == role]

    def cells(self, role: str) -> list[str]:
        """The cells of the column with this role. All are empty if no column has it."""
        count = len(self.grid.rows)
        if role not in self.columns:
            return [""] * count
        column = self.columns[role]
        return [str(number + 1) for number in range(count)] if column == ROW_NUMBERS else self.grid.columns[column]

    def link_columns(self) -> dict[int, str]:
        return {self.columns[role]: role for role in LINKS if role in self.columns} | self.more_links

    def statement(self) -> str:
        found = [(role, self.columns[role]) for role in ROLES if role in self.columns]
        labels = (f"{role} = {'row numbers' if at == ROW_NUMBERS else self.grid.label(at)}" for role, at in found)
        return ", ".join(labels) or "nothing"

    def option(self, role: str, column: int) -> str:
        """How --columns would give a column the role."""
        heading = self.grid.headings[column]
        is_usable = heading and self.grid.headings.count(heading) == 1 and not set(heading) & set(',="$`\n')
        return f"{role}={heading if is_usable else column_letters(column)}"

    def ask(self, question: str, options: list[str]) -> NoReturn:
        """Fail with a question, and with the values of --columns that would answer it."""
        grid = self.grid
        found = enumerate_some((grid.label(at) for at, cells in enumerate(grid.columns) if any(cells)), 20)
        choices = " or ".join(f'--columns "{option}"' for option in options[:6])
        grid.text.fail(grid.line, f"{question} Give {choices}. The columns are {found}; taken: {self.statement()}")


def check_columns(wishes: Mapping[str, str]) -> None:
    for role in wishes:
        if role not in ROLES:
            hint = suggestion(role, ROLES) or f"; the roles are {', '.join(ROLES)}"
            raise OptionError(f"a column cannot be taken for {role!r}{hint}")


def roles_wished(grid: Grid, wishes: Mapping[str, str]) -> Roles:
    """A column is named by its heading, its letter or its number. "none" rules a role out."""
    roles = Roles(grid)
    for role, name in wishes.items():
        column = _column_named(grid, name)
        if column is not None:
            roles.columns[role] = column
        elif name.lower() in ("", "none"):
            roles.ruled_out.add(role)
        elif role == "id" and name.lower() == "row":
            roles.columns[role] = ROW_NUMBERS
        else:
            roles.ask(f"there is no column {quoted(name)}.", [f"{role}=HEADING"])
    return roles


def _column_named(grid: Grid, name: str) -> int | None:
    positions = range(len(grid.headings))
    by_heading = [at for at in positions if name and grid.headings[at] == name]
    by_key = [at for at in positions if heading_key(name) and heading_key(grid.headings[at]) == heading_key(name)]
    by_place = [at for at in positions if name.upper() in (column_letters(at), str(at + 1))]
    return next(iter(by_heading or by_key or by_place), None)
