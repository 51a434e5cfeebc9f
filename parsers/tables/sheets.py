"""Finding what to read in a workbook: the plan that we stored in it, or the sheet with the table."""

from ...engine.model import ReadError
from ...engine.model.wording import enumerate_some
from ..context import Context
from ..text_tools.text import Text, quoted
from . import activity_table, candidates, free_table
from .stored_sheet import PLAN_SHEET, STORED_SHEET, stored_in
from .workbook import EditedSheet, SheetText, Workbook, sheet_text

WORKBOOK = "xlsx"
"""As a format's name, it stands for xls and ods too."""


def open_workbook(data: bytes, name: str, sheet: str | None, context: Context) -> tuple[Text, str]:
    """The text to read, and the name of its format."""
    book = Workbook(data, name)
    if {PLAN_SHEET, STORED_SHEET} <= set(book.sheet_names) and sheet in (None, PLAN_SHEET) and not context.columns:
        return _own_workbook(book)
    if sheet is not None:
        text = book.text(sheet)
        return text, _format_of(text) or "csv"
    tables = [(text, format_name) for text in book.filled_sheets() if (format_name := _format_of(text))]
    if not tables:
        return book.first_sheet(), "csv"
    (text, format_name), *others = tables
    if others:
        named = enumerate_some((quoted(other.sheet) for other, _ in others), 5)
        text.warnings.append(f"the sheet {quoted(text.sheet)} is read, and not {named}; --sheet picks another")
    return text, format_name


def _format_of(text: SheetText) -> str | None:
    if candidates.recognises(text):
        return "candidates"
    return "csv" if activity_table.recognises(text) or free_table.recognises(text) else None


def _own_workbook(book: Workbook) -> tuple[Text, str]:
    """The hidden sheet holds the whole plan. It is all that is read, unless somebody has changed the table."""
    stored = stored_in([row[0] for row in book.rows(STORED_SHEET) if row])
    if stored is None:
        raise ReadError(f"{book.name}: the stored plan is damaged; give --columns id=ID to read the table alone")
    whole = Text(book.name, stored.plan)
    if stored.is_shown_by(book.rows(PLAN_SHEET)):
        return whole, "json"
    return EditedSheet(book.text(PLAN_SHEET), sheet_text(book.name, PLAN_SHEET, stored.table), whole), "csv"
