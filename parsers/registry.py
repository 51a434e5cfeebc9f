"""The formats that can be read, and telling them apart by content."""

from collections.abc import Callable
from typing import NamedTuple

from ..engine.model import Instance, OptionError, ReadError
from ..engine.model.bulk import in_bulk
from ..engine.model.instance import amend
from ..engine.model.plan import Plan
from ..engine.model.plan.plan import amend_plan
from ..engine.model.wording import suggestion
from .benchmarks import (
    bounds_table,
    mista,
    mmlib,
    mplib,
    patterson,
    progen_base,
    progen_max,
    progen_pix,
    psplib,
    rcpsp_t,
)
from .context import Context
from .decks import deck
from .own_formats import instance_json
from .plans import mpx, mspdi, sdef, xer
from .tables import activity_table, candidates, free_table
from .text_tools.text import Text, leading_lines


class Reader(NamedTuple):
    recognises: Callable[[Text], bool]
    read: Callable[[Text, Context], Instance | Plan]
    extensions: tuple[str, ...] = ()


class Companion(NamedTuple):
    """A kind of file that lies among instances without being one."""

    recognises: Callable[[Text], bool]
    read: Callable[[Text], object]
    description: str


# In the order of detection, except for `_BY_SHAPE`. A special case comes before the format that it resembles.
READERS = {
    "json": Reader(instance_json.recognises, instance_json.read, (".json",)),
    "mspdi": Reader(mspdi.recognises, mspdi.read, (".xml",)),
    "xer": Reader(xer.recognises, xer.read, (".xer",)),
    "mpx": Reader(mpx.recognises, mpx.read, (".mpx",)),
    "sdef": Reader(sdef.recognises, sdef.read, (".sdef",)),
    "progen-pix": Reader(progen_pix.recognises, progen_pix.read, (".pix",)),
    "rcpsp-t": Reader(rcpsp_t.recognises, rcpsp_t.read, (".smt",)),
    "mmlib": Reader(mmlib.recognises, mmlib.read),
    "psplib": Reader(psplib.recognises, psplib.read, (".sm", ".mm")),
    "candidates": Reader(candidates.recognises, candidates.read),
    # Our own headings show at once that it is a table. `free_table.read` then picks the reader that suits it.
    "csv": Reader(activity_table.recognises, free_table.read, (".csv", ".tsv")),
    "deck": Reader(deck.recognises, deck.read, (".net", ".deck", ".res")),
    "mista": Reader(mista.recognises, mista.read),
    "mplib": Reader(mplib.recognises, mplib.read, (".rcmp",)),
    "progen-max": Reader(progen_max.recognises, progen_max.read, (".sch",)),
    "patterson": Reader(patterson.recognises, patterson.read, (".rcp",)),
}
COMPANIONS = {
    "progen-base": Companion(progen_base.recognises, progen_base.read, "a ProGen base file, for `generate progen`"),
    "bounds": Companion(bounds_table.recognises, bounds_table.read, "a table of published bounds, for `solve --known`"),
}
# These are told by their shape and by no word, so a table of bounds or a user's own deck could pass for one.
# They are tried after the others, in this order. Patterson's format stays last, since it takes any bare numbers.
_BY_SHAPE = ("deck", "mista", "mplib", "progen-max", "patterson")


def check_format(name: str) -> str:
    if name not in READERS:
        hint = suggestion(name, READERS) or f"; the formats are {', '.join(READERS)}"
        raise OptionError(f"there is no input format {name!r}{hint}")
    return name


def detect(text: Text, context: Context) -> str:
    """The name of a file's format, found from its content.

    The extension counts only when the content is too damaged to tell, so that the error comes from the right reader.
    """
    for name, reader in READERS.items():
        if name not in _BY_SHAPE and reader.recognises(text):
            return name
    if not (lines := leading_lines(text, 1)):
        raise ReadError(f"{text.name}: the file is empty")
    for name, companion in COMPANIONS.items():
        if not lines[0][1].split()[0].isdigit() and companion.recognises(text):
            return name
    has_letters = any(map(str.isalpha, text.content[:200]))
    if context.resource_deck or (has_letters and (context.layout or deck.is_resource_deck(text))):
        return "deck"
    by_extension = next((n for n, reader in READERS.items() if text.name.lower().endswith(reader.extensions)), None)
    if context.columns or (by_extension == "csv" and free_table.recognises(text)):
        return "csv"
    for name in _BY_SHAPE:
        if READERS[name].recognises(text):
            # Any bare numbers look like Patterson, but a damaged file is better explained as what it was.
            return name if name != "patterson" or _is_patterson(text, context, by_extension) else str(by_extension)
    if by_extension or context.layout:
        return by_extension or "deck"
    if free_table.recognises(text):
        return "csv"
    text.fail(lines[0][0], f"this is in none of the known formats ({', '.join(READERS)}); --from names one")


def _is_patterson(text: Text, context: Context, by_extension: str | None) -> bool:
    """Whether a file of bare numbers is taken for Patterson.

    If its extension names another format, it must read without a fault.
    """
    if by_extension not in (None, "patterson"):
        try:
            patterson.read(text.fresh(), context)
        except ReadError:
            return False
    return True


@in_bulk
def parse(text: Text, format_name: str, context: Context) -> Instance | Plan:
    """Read a file in the named format. The result carries its source, its warnings and what was not read."""
    if format_name in COMPANIONS:
        raise ReadError(f"{text.name}: this is no instance, but {COMPANIONS[format_name].description}")
    document = READERS[format_name].read(text, context)
    warnings = (*text.warnings, *(f"not read: {what}" for what in text.unread))
    if isinstance(document, Plan):
        return amend_plan(document, source=text.name, warnings=warnings, unread=tuple(text.unread))
    return amend(document, source=text.name, warnings=warnings, unread=tuple(text.unread))
