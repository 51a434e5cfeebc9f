"""FORMAT statements, from text to edit descriptors."""

import re
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from ....engine.model import limits
from ...text_tools.grammar import parser
from .statements import DATA_CODES, Edit, Format

_MOST_COLUMNS = 10_000
# As in "3F8.2". The groups are the repeat count, the code, the width and the decimals.
_DESCRIPTOR = re.compile(r"(\d*)([A-Z/]+)(\d*)\.?(\d*)")
_DEPTH_CHANGES = {"(": 1, ")": -1}


class FormatError(Exception):
    """`position` is an index into the statement."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


def parse_format(statement: str, title_width: int) -> Format:
    """A bare A reads as many characters as its variable holds, which `title_width` stands for."""
    from lark import UnexpectedInput

    kept = [position for position, character in enumerate(statement) if not character.isspace()]
    packed = "".join(statement[position] for position in kept)
    packed = "".join(character.upper() if character.isascii() else "?" for character in packed)
    depths = accumulate(_DEPTH_CHANGES.get(character, 0) for character in packed)
    if max(depths, default=0) > limits.NESTING:
        raise FormatError(f"the groups are nested beyond the limit of {limits.NESTING}")
    if re.search(r"\d{6}", packed):
        raise FormatError("a width or a repeat count is far too large for a card")
    try:
        tree = parser(__package__, "fortran", "format").parse(packed)
    except UnexpectedInput as error:
        position = kept[min(error.pos_in_stream or 0, len(kept) - 1)] if kept else 0
        raise FormatError(
            "expected one of Iw, Fw.d, Ew.d, Gw.d, Aw, nX, Tn, kP, /, :, BN, BZ, SP or a group", position
        ) from None
    edits: list[Edit] = []
    reversion = 0
    for item in tree.children:
        if not isinstance(item, str):
            reversion = len(edits)
        edits += _flatten([item], title_width)
        _check_length(len(edits))
    if not any(edit.code in DATA_CODES for edit in edits):
        raise FormatError("the FORMAT has no field to read")
    return Format(packed, tuple(edits), reversion)


def _check_length(steps: int) -> None:
    if steps > limits.FORMAT_STEPS:
        raise FormatError(f"the repeats come to more than the limit of {limits.FORMAT_STEPS:,} descriptors")


def _flatten(items: Sequence[Any], title_width: int) -> list[Edit]:
    """The descriptors of these items of the parse tree, with all groups and repeats written out."""
    edits: list[Edit] = []
    for item in items:
        if isinstance(item, str):
            count, once = _descriptor(item, title_width)
        else:
            count, once = int(item.children[0] or 1), _flatten(item.children[1:], title_width)
        if not count:
            raise FormatError("a repeat count must be 1 or more")
        _check_length(len(edits) + count * len(once))
        edits += once * count
    return edits


def _descriptor(word: str, title_width: int) -> tuple[int, list[Edit]]:
    """A repeat count, and what it repeats."""
    if word in ("S", "SP", "SS"):
        return 1, []  # They choose whether a plus is written, and mean nothing on input.
    if word.endswith("P"):
        return 1, [Edit("P", int(word[:-1]))]
    match = _DESCRIPTOR.match(word)
    if match is None or word in ("BN", "BZ"):
        return 1, [Edit(str(word))]
    count, code, width, decimals = int(match[1] or 1), match[2], int(match[3] or 0), int(match[4] or 0)
    if code == "/":
        return count, [Edit("/")]
    if code == "A" and not match[3]:
        width = title_width
    if code == "X":
        count, width = 1, count
    if not 1 <= width <= _MOST_COLUMNS:
        raise FormatError(f"the width in {word} must be from 1 to {_MOST_COLUMNS}")
    if code in ("X", "TR", "TL"):
        return 1, [Edit("X", -width if code == "TL" else width)]
    return count, [Edit(code if code in ("I", "F", "G", "A", "T") else "E", width, decimals)]
