"""Card decks: the network deck and the resource deck, in one file or two, in fixed columns or free format."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import TypeVar

from ...engine.model import Instance, Links, ListingOptions, Mode, ReadError
from ...engine.model.instance import assemble
from ..context import Context
from ..text_tools.text import Text, leading_lines
from .fortran.cards import Cards
from .fortran.fixed import FixedCards
from .fortran.free import FreeCards
from .fortran.layout import standard_layout
from .fortran.statements import DATA_COLUMNS, Layout
from .network_deck import NetworkDeck, read_network, read_prints
from .resource_deck import ResourceDeck, read_resources

_TITLE_LINES = 5
# A project card in free format: a title and numbers, as in 'NEW PLANT', 2, 3, 1975 /
_FREE_PROJECT = re.compile(r"\s*('.*'|\".*\"|[^\W\d][^\s,]*)[\s,]+[\d*,][\d*,\s]*(/.*)?")
# An activity card in the standard layout: a number that ends in column 5, a description with a letter in columns 7 to
# 40, and a number that ends in column 44.
_FIXED_ACTIVITY = re.compile(r"[ \d]{4}\d (?=.{0,33}[^\W\d]).{34}[ \d*]{3}[\d*]")
# The start of an activity card in free format: a number, a description and a number, as in 10, 'DIG', 4
_FREE_ACTIVITY = re.compile(r"\s*\d+[\s,]+('.*'|\".*\"|[^\W\d][^\s,]*)[\s,]+\d")

Part = TypeVar("Part")
# A line that begins with a letter, # or =.
_TITLE_LINE = re.compile(r"\s*[^\W\d]|\s*[#=]")
# A quoted text before a value, as in 10 'DIG' 4, or a comma or repeat count after a number, as in 10, or 3*0
_FREE_FORMAT_SIGN = re.compile(r"\s*(\d+[\s,]+)?['\"].*['\"][\s,]+[\d,/]|[\d\s]*\d[,*]")
# The first card of a resource deck: a number and then 1, 2 or 3, as in "4 1".
_START_CARD = re.compile(r"\s*\d+[\s,]+[123][\s,/]*")
# The start of its second card: a number and then a text, as in "1 MASONS".
_RESOURCE_CARD = re.compile(r"\s*\d+[\s,]+\D*[^\W\d]")


def recognises(text: Text) -> bool:
    return _project_line(text) is not None


def _project_line(text: Text) -> int | None:
    """The line of a project card in the standard layout or free format, going by it and the card after it."""
    lines = [(number, line[:200]) for number, line in leading_lines(text, _TITLE_LINES + 1)]
    for (number, line), (_, following) in pairwise(lines):
        # In the standard layout, the title is in columns 1 to 40 and the numbers are in columns 41 to 56.
        numbers_alone = re.fullmatch(r"[\d\s]*", line[:40]) and line[:40].strip()
        fixed = not numbers_alone and re.fullmatch(r"[ \d*]{15}[\d*]", line[40:56]) and following[:5].strip().isdigit()
        if numbers_alone and not _FIXED_ACTIVITY.match(following):
            return None
        if fixed or _FIXED_ACTIVITY.match(following):
            return number
        card = line[:DATA_COLUMNS]
        if _FREE_ACTIVITY.match(following) and (_FREE_PROJECT.fullmatch(card) or line.lstrip()[0] in "'\""):
            return number
    return None


def is_resource_deck(text: Text) -> bool:
    lines = [line[:DATA_COLUMNS] for _, line in leading_lines(text, 2)]
    return len(lines) == 2 and bool(_START_CARD.fullmatch(lines[0]) and _RESOURCE_CARD.match(lines[1]))


def read(text: Text, context: Context) -> Instance:
    if is_resource_deck(text):
        text.fail(0, "this is a resource deck; name its network deck, which finds it beside itself")
    layout = context.layout or standard_layout()
    first = 0 if context.layout else _project_line(text) or 0
    if any(line.strip() for line in text.lines[:first]):
        text.warn(0, "skipped the text above the project card")
    read_cards = partial(read_network, unit=context.unit or "week", given_start=context.start)
    cards, network = _read_fixed_or_free(text, first, layout, read_cards)
    prints, resources = _first_to_succeed(_endings(cards, network, layout, context.resource_deck is None))
    if (beside := context.resource_deck) is not None:
        first = _start_line(beside)
        _, resources = _read_fixed_or_free(
            beside, first, layout, partial(read_resources, activities=network.activities)
        )
        text.warnings += [f"{beside.name}: {warning}" for warning in beside.warnings]
    elif resources is None and not text.name.lower().endswith(".deck"):
        text.warnings.append("no resource deck was found beside this network deck, so it has no resources")
    return _instance(network, prints, resources)


def _start_line(text: Text) -> int:
    """The start card is all numbers, so what is above it is a title."""
    lines = leading_lines(text, _TITLE_LINES)
    first = next((number for number, line in lines if not _TITLE_LINE.match(line)), 0)
    if lines and first > lines[0][0]:
        text.warn(lines[0][0], "skipped the text above the start card")
    return first


def _first_to_succeed(attempts: Iterable[Callable[[], Part]]) -> Part:
    """The result of the first attempt that succeeds.

    They come likeliest first, so if all fail, the first one's error is raised.
    """
    errors = []
    for attempt in attempts:
        try:
            return attempt()
        except ReadError as error:
            errors.append(error)
    raise errors[0]


def _looks_free(text: Text, line: int) -> bool:
    """Free format shows in quotes, commas or repeats, or in numbers at the left margin."""
    cards = [card[:DATA_COLUMNS] for card in text.lines[line : line + 40] if card.strip()][:4]
    if any(_FREE_FORMAT_SIGN.match(card) for card in cards):
        return True
    return len(cards) > 1 and all(re.match(r"\d{1,2}\s", card) for card in cards[1:3])


def _card_readers(text: Text, line: int, layout: Layout) -> list[Callable[[Text, int], Cards]]:
    """The ways to read the cards, fixed columns and free format, with the likelier first."""
    readers: list[Callable[[Text, int], Cards]] = [partial(FixedCards, layout=layout), FreeCards]
    if layout is not standard_layout():
        # A fault in a deck with its own layout must not pass because the cards happen to read another way.
        return readers if _looks_free(text, line) else readers[:1]
    return readers[::-1] if _looks_free(text, line) else readers


def _read_fixed_or_free(
    text: Text, line: int, layout: Layout, read_part: Callable[[Cards], Part]
) -> tuple[Cards, Part]:
    """Read a part of a deck in whichever way succeeds. Only the warnings of that attempt are kept."""

    def attempt(reader: Callable[[Text, int], Cards]) -> tuple[Cards, Part]:
        cards = reader(text.fresh(), line)
        part = read_part(cards)
        text.warnings += cards.text.warnings
        cards.text = text
        return cards, part

    return _first_to_succeed(partial(attempt, reader) for reader in _card_readers(text, line, layout))


_Ending = tuple[tuple[str, ...] | None, ResourceDeck | None]


def _endings(cards: Cards, network: NetworkDeck, layout: Layout, may_go_on: bool) -> Iterator[Callable[[], _Ending]]:
    """After the logic cards may come a print card, a resource deck, both or neither."""
    text = cards.text
    if not cards.more():
        yield lambda: (None, None)
        return
    line = cards.line

    def ending(has_prints: bool) -> _Ending:
        cards.text, cards.line = text.fresh(), line
        prints = read_prints(cards) if has_prints else None
        resources = None
        if cards.more():
            if not may_go_on:
                cards.text.fail(cards.line, "expected the end of the network deck, since a resource deck is beside it")
            read_rest = partial(read_resources, activities=network.activities)
            resources = _read_fixed_or_free(cards.text, cards.line, layout, read_rest)[1]
        text.warnings += cards.text.warnings
        return prints, resources

    # A start card has two numbers, so any other card is more likely the print card.
    is_last_card = not any(content.strip() for content in text.lines[line + 1 :])
    print_first = is_last_card or len(re.findall(r"\d+", cards.data(line))) != 2
    yield partial(ending, print_first)
    if not is_last_card:
        yield partial(ending, not print_first)


def _instance(network: NetworkDeck, prints: tuple[str, ...] | None, deck: ResourceDeck | None) -> Instance:
    activities = network.activities
    listing = ListingOptions(prints)
    if deck:
        listing = ListingOptions(prints, None if deck.timing == "early" else deck.timing, deck.reports)
        activities = {
            number: activity._replace(modes=(Mode(activity.modes[0].duration, deck.demands[number]),))
            for number, activity in activities.items()
        }
    return assemble(
        name=network.title,
        calendar=network.calendar,
        resources=deck.resources if deck else (),
        activities=tuple(activities.values()),
        links=Links.of(network.links),
        listing=None if listing == ListingOptions() else listing,
    )
