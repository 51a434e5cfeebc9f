"""Reading a table: by our own headings if those say all, and otherwise by what its columns hold."""

from contextlib import suppress

from ....engine.model import Instance, ModelError, ReadError, limits
from ....engine.model.plan import Plan
from ...context import Context
from ...own_formats import instance_json
from ...text_tools.text import Text
from .. import activity_table
from ..workbook import EditedSheet
from .documents import Builder
from .edits import Edits
from .entries import Entries
from .grid import Grid
from .link_columns import link_type_columns, unheaded_links
from .roles import Roles
from .survey import survey

# An activity table has no place for columns of these kinds.
_BEYOND_PERIODS = {"figure", "start", "finish", "complete", "resources", "constraint_type", "optimistic", "pessimistic"}


def recognises(text: Text) -> bool:
    """Whether some column holds links. That is costlier than a look at the headings, so it is tried last."""
    with suppress(ReadError):
        grid = Grid(text.fresh())
        is_headed = "predecessors" in grid.clues or "successors" in grid.clues
        return is_headed or any(not pairing.only_numbers for pairing in unheaded_links(Roles(grid)))
    return False


def read(text: Text, context: Context) -> Instance | Plan:
    """Read a table as an activity table if that loses nothing, and otherwise by the content of its columns.

    Each attempt works on a fresh copy of the text, so that only the warnings of the chosen one are kept.
    """
    if isinstance(text, EditedSheet):
        return _with_edits(text, context)
    if context.columns or not activity_table.recognises(text):
        return _by_content(Grid(text), context)
    is_huge = len(text.lines) > limits.TASKS and activity_table.count_rows(text) > limits.TASKS
    if is_huge or activity_table.has_settings(text):
        return activity_table.read(text, context)
    by_headings, by_content = text.fresh(), text.fresh()
    try:
        instance = activity_table.read(by_headings, context)
    except ReadError as refusal:
        try:
            return _keep_warnings(text, by_content, _by_content(Grid(by_content), context))
        except ReadError as other:
            # The reading that found fewer faults has understood the table better.
            raise (other if 0 < len(by_content.faults) < len(by_headings.faults) else refusal) from None
    grid = Grid(by_content)
    headings_miss_links = _has_link_terms(grid) if instance.links else _has_links(grid)
    if headings_miss_links:
        return _keep_warnings(text, by_content, _by_content(grid, context))
    if _holds_more(grid, context):
        with suppress(ReadError):
            return _keep_warnings(text, by_content, _by_content(grid, context))
    return _keep_warnings(text, by_headings, instance)


def _with_edits(text: EditedSheet, context: Context) -> Instance | Plan:
    context = context._replace(columns={"id": "ID", "name": "Name"})
    alone = text.fresh()
    after = _by_content(Grid(alone), context)
    with suppress(ReadError, ModelError):
        whole, before = instance_json.read(text.whole, context), _by_content(Grid(text.as_written), context)
        if isinstance(whole, Plan) and isinstance(before, Plan) and isinstance(after, Plan):
            plan = Edits(whole, before, after).applied()
            text.warnings.append(
                "the table's changes are made in the stored plan; a typed start or finish moves nothing"
            )
            # The first warning only says which columns were taken.
            text.warnings += [warning for warning in alone.warnings[1:] if warning not in text.as_written.warnings]
            return plan
    text.unread.append("the calendars, capacities, actual dates and all else that the changed table does not show")
    return _keep_warnings(text, alone, after)


def _has_links(grid: Grid) -> bool:
    roles = Roles(grid)
    if roles.suggested("predecessors") or roles.suggested("successors") or all(map(roles.suggested, ("from", "to"))):
        return True
    return any(not pairing.only_numbers for pairing in unheaded_links(roles))


def _has_link_terms(grid: Grid) -> bool:
    roles = Roles(grid)
    return bool(roles.suggested("lag") or link_type_columns(roles))


def _holds_more(grid: Grid, context: Context) -> bool:
    """Whether the table has columns that only a plan can hold.

    A table with imposed dates, under "Earliest start" or the like, stays an activity table, because they mean something
    only there.
    """
    if activity_table.imposes_dates(grid.headings):
        return False
    columns = (at for at in Roles(grid).free_columns() if grid.headings[at] not in context.capacities)
    return any(grid.clues[at] in _BEYOND_PERIODS and not _is_resource(grid, at) for at in columns)


def _is_resource(grid: Grid, column: int) -> bool:
    return grid.clues[column] == "resources" and all(cell.isdigit() for cell in grid.columns[column] if cell)


def _keep_warnings(text: Text, attempt: Text, document: Instance | Plan) -> Instance | Plan:
    """Copy the warnings of the chosen attempt to `text`, and return its document."""
    text.warnings += attempt.warnings
    text.unread += attempt.unread
    return document


def _by_content(grid: Grid, context: Context) -> Instance | Plan:
    roles = survey(grid, context.columns)
    entries = Entries(roles)
    if not entries.rows:
        roles.ask("no row has a duration.", ["duration=HEADING"])
    builder = Builder(entries, context)
    links = "" if entries.links else "; no links are read"
    grid.text.warnings.insert(0, f"columns taken: {roles.statement()}{links}; --columns changes that")
    try:
        return builder.document()
    except ModelError as error:
        grid.text.fail(grid.line, f"{error}; taken: {roles.statement()}")
