"""What a reader may need beyond its file."""

from collections.abc import Callable, Collection, Mapping
from datetime import date
from typing import NamedTuple, NoReturn

from ..engine.model import Instance, ReadError
from ..engine.model.calendar import Unit
from ..engine.model.frozen import FrozenDict
from .decks.fortran.statements import Layout
from .text_tools.dates import DateOrder
from .text_tools.text import Text


def _nothing_beside(name: str) -> NoReturn:
    raise ReadError("there is no folder to look in")


class Context(NamedTuple):
    """`beside` opens a path relative to the file's folder, and `read_beside` reads it in whatever format it has.

    `capacities` names the resources whose capacity the user gives, and `project` the one to read of several in a file.
    `columns` gives the roles of a table's columns, where the user has named them.
    """

    layout: Layout | None = None
    unit: Unit | None = None
    resource_deck: Text | None = None
    beside: Callable[[str], Text] = _nothing_beside
    read_beside: Callable[[str], Instance] = _nothing_beside
    start: date | None = None
    date_order: DateOrder | None = None
    capacities: Collection[str] = ()
    project: str | None = None
    columns: Mapping[str, str] = FrozenDict()
