"""XML read as a stream of records, so that a long file is never held as one tree."""

from collections.abc import Iterator
from itertools import chain
from typing import NoReturn
from xml.etree import ElementTree
from xml.parsers import expat

from ...text_tools.text import Text
from .records import Record, local_name

_LISTS = {"Calendars": "Calendar", "Tasks": "Task", "Resources": "Resource", "Assignments": "Assignment"}


class _RootReachedError(Exception):
    """Stops the look at a document's prologue."""


def records_of(text: Text) -> Iterator[Record]:
    """Each calendar, task, resource and assignment as soon as it has ended, and last the project without them."""
    _refuse_document_type(text)
    builder = ElementTree.TreeBuilder()
    # With an element of our own around the document, its tree can be reached and emptied while it grows.
    holder = builder.start("holder", {})
    parser = ElementTree.XMLParser(target=builder)
    counts = dict.fromkeys(_LISTS.values(), 0)

    def complete_records(*, at_end: bool) -> Iterator[Record]:
        for section in holder[0] if len(holder) else ():
            if (name := _LISTS.get(local_name[section.tag])) is None:
                continue
            # Until the end of the file, the last element of a section may still be growing.
            count = len(section) if at_end else max(0, len(section) - 1)
            for element in section[:count]:
                if local_name[element.tag] == name:
                    yield Record(text, element, ((f"{name}s", 0), (name, counts[name])))
                    counts[name] += 1
            del section[:count]

    try:
        for chunk in _without_leading_blanks(text):
            parser.feed(chunk)
            yield from complete_records(at_end=False)
        parser.close()
    except ElementTree.ParseError as error:
        _refuse_malformed(text, error.code, *error.position)
    if local_name[holder[0].tag] != "Project":
        text.fail(0, "expected MS Project XML, whose outer element is Project")
    yield from complete_records(at_end=True)
    yield Record(text, holder[0], ())


def _without_leading_blanks(text: Text) -> Iterator[str]:
    chunks = text.chunks()
    return chain([next(chunks, "").lstrip()], chunks)


def _refuse_document_type(text: Text) -> None:
    """With no document type, no entity can be defined, expanded or fetched."""

    def refuse(*_: object) -> None:
        line = text.content.count("\n", 0, text.content.find("<!DOCTYPE"))
        text.fail(line, "a DOCTYPE has no place in MS Project XML, and is not read")

    def stop(*_: object) -> None:
        raise _RootReachedError

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, stop
    try:
        for chunk in _without_leading_blanks(text):
            parser.Parse(chunk)
    except _RootReachedError:
        return
    except expat.ExpatError as error:
        _refuse_malformed(text, error.code, error.lineno, error.offset)


def _refuse_malformed(text: Text, code: int, line_number: int, column: int) -> NoReturn:
    skipped = text.content.count("\n", 0, len(text.content) - len(text.content.lstrip()))
    line = min(line_number - 1 + skipped, len(text.lines) - 1)
    text.fail(line, f"this is not well-formed XML: {expat.ErrorString(code)}", (column, column))
