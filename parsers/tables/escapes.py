"""Reversible escapes that keep users' text plain text in a spreadsheet cell or in XML.

A character that cannot stand as it is becomes _x001B_, as in Excel's own files.
"""

import re

# What must be escaped: control characters, line separators, marks of writing direction, non-characters, an underscore
# that would read as the start of an escape, and a blank at either end.
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]|_(?=x[0-9A-F]{4})|^\s|\s\Z"
)
# An escape such as _x001B_. The surrogates, D800 to DFFF, are not characters and are left as they stand.
_ESCAPED = re.compile(r"_x(?!D[89A-F])([0-9A-F]{4})_")
# The start of what a spreadsheet would take for a formula, such as "=A1", after any apostrophes.
_FORMULA = re.compile(r"'*[=+\-@]")
# Text that a spreadsheet would turn into a number, truth value or date: "1.10", "007", "true", "3-Mar" or "Mar 3".
# Plain whole numbers of up to 15 digits keep their form, so they do not match.
_CHANGEABLE = re.compile(
    r"'*((?![1-9][0-9]{0,14}$|0$)[0-9.(][-+0-9.,:/e%) ]*|true|false"
    r"|([0-9]+[-/ ]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*(?(2)([-/ ][0-9]+)?|[-/ ]?[0-9]+))",
    re.IGNORECASE,
)


def escape(text: str, also: str = "") -> str:
    """`also` lists further characters that the destination forbids."""
    text = _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    for character in also:
        text = text.replace(character, f"_x{ord(character):04X}_")
    return text


def escape_lines(text: str) -> str:
    """For a note, which keeps its blanks, tabs and line ends as they are."""
    return _UNSAFE.sub(lambda match: match[0] if match[0] in " \t\r\n" else f"_x{ord(match[0]):04X}_", text)


def unescape(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def guarded(cell: str, *, as_typed: bool = False) -> str:
    """An apostrophe in front keeps a spreadsheet from taking the text for a formula.

    With `as_typed` it also keeps the text from becoming a number, a date or a truth value, as 1.10 would.
    """
    changes = (as_typed or cell.startswith("'")) and _CHANGEABLE.fullmatch(cell)
    return "'" + cell if changes or _FORMULA.match(cell) else cell


def to_cell(text: str) -> str:
    return guarded(escape(text))


def from_cell(cell: str) -> str:
    is_guarded = cell.startswith("'") and (_FORMULA.match(cell) or _CHANGEABLE.fullmatch(cell, 1))
    return unescape(cell[1:] if is_guarded else cell)
