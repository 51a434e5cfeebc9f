"""The network deck, as P1's ADATA reads it and its LOGIC checks it."""

from datetime import date
from typing import NamedTuple

from ...engine.model import Activity, Calendar, Link, Mode, limits
from ...engine.model.calendar import Unit, full_year
from ...engine.model.graph import find_loops, successor_lists
from ...engine.model.parts import PRINTS
from ...engine.model.wording import loop_in_words
from .fortran.cards import Cards, Value, not_negative, read_count, read_pairs

# The overlap methods of the project card.
_NO_OVERLAP, _OVERLAP_IN_PERIODS, _OVERLAP_IN_PER_CENT = 0, 1, 2


class NetworkDeck(NamedTuple):
    title: str
    calendar: Calendar | None
    activities: dict[int, Activity]
    links: list[Link]


def read_network(cards: Cards, unit: Unit, given_start: date | None) -> NetworkDeck:
    """All but the print card. `given_start` serves if the project card has no date."""
    cards.begin("project")
    title = cards.title()
    start = _date(cards, "the start date")[0] or given_start
    count = read_count(cards, "the number of activities", 1, limits.ACTIVITIES)
    method = cards.number("the overlap method")
    if method.number not in (_NO_OVERLAP, _OVERLAP_IN_PERIODS, _OVERLAP_IN_PER_CENT):
        cards.fault(method, f"the overlap method must be 0 (none), 1 (periods) or 2 (per cent), not {method.number}")
    cards.end()
    calendar = Calendar(start, unit) if start else None
    if cards.text.faults:
        calendar = Calendar(date.min)  # The start date may be the fault, so avoid further faults from it.
    activities: dict[int, Activity] = {}
    for position in range(1, count + 1):
        cards.begin("activity", f" ({position} of {count})")
        number, activity = _activity(cards, calendar)
        if number.number in activities:
            cards.fault(number, f"activity {number.number} has two cards, or fewer than {count} activities follow")
            cards.text.raise_faults()
        if not number.readable:
            cards.text.raise_faults()
        activities[number.number] = activity
    links = _logic(cards, activities, method.number)
    cards.text.raise_faults()
    return NetworkDeck(title, calendar, activities, links)


def read_prints(cards: Cards) -> tuple[str, ...]:
    cards.begin("print")
    flags = [cards.number(f"the flag for the {name}") for name in PRINTS]
    for flag in flags:
        if flag.number not in (0, 1):
            cards.fault(flag, f"a flag must be 0 or 1, not {flag.number}")
    cards.end()
    cards.text.raise_faults()
    return tuple(name for name, flag in zip(PRINTS, flags) if flag.number)


def _date(cards: Cards, what: str) -> tuple[date | None, Value]:
    """Read a day, a month and a year. Return the date, or None if all are 0 or it is faulty, and its place."""
    day, month, year = parts = [cards.number(f"the {part} of {what}") for part in ("day", "month", "year")]
    columns = day.columns
    if day.line == year.line:
        columns = min(part.columns[0] for part in parts), max(part.columns[1] for part in parts)
    place = Value(0, day.line, columns, all(part.readable for part in parts))
    if not any(part.number for part in parts):
        return None, place
    try:
        if full_year(year.number) >= 1000:
            return date(full_year(year.number), month.number, day.number), place
    except (ValueError, OverflowError):
        pass
    cards.fault(place, f"{what}, {day.number}.{month.number}.{year.number}, is no date (day, month, year)")
    return None, place


def _activity(cards: Cards, calendar: Calendar | None) -> tuple[Value, Activity]:
    number = cards.number("the activity's number")
    if number.number < 1:
        cards.fault(number, "expected the activity's number, 1 or more")
    title = cards.title()
    duration = not_negative(cards, cards.number("the duration"), "the duration")
    times: list[int | None] = []
    for what, convert in (
        ("the imposed start", Calendar.imposed_start),
        ("the imposed finish", Calendar.imposed_finish),
    ):
        day, place = _date(cards, what)
        if day and not calendar:
            cards.fault(place, f"{what} needs a start date on the project card, or --start")
        time = convert(calendar, day) if day and calendar else None
        if day and calendar and day < calendar.start:
            cards.text.warn(place.line, f"{what} of activity {number.number} is before the project's start")
        times.append(None if time is None else max(0, time))
    cards.end()
    not_before, finish_by = times
    modes = (Mode(duration),)
    return number, Activity(str(number.number), modes, name=title, not_before=not_before or 0, finish_by=finish_by)


def _logic(cards: Cards, activities: dict[int, Activity], method: int) -> list[Link]:
    """Read a logic card for each activity. An overlap becomes a negative lag."""
    links: list[Link] = []
    position = {number: index for index, number in enumerate(activities)}
    places: dict[tuple[int, int], Value] = {}
    done: set[int] = set()
    for _ in activities:
        cards.begin("logic", f" of activity {next(iter(activities.keys() - done))}" if not cards.more() else "")
        number = cards.number("the activity's number")
        if number.number not in activities or number.number in done:
            missing = next(known for known in activities if known not in done)
            problem = "has two logic cards" if number.number in done else "has no activity card"
            cards.fault(number, f"activity {number.number} {problem}; activity {missing} still needs its logic card")
            cards.text.raise_faults()
        done.add(number.number)
        for before, overlap in read_pairs(cards, limits.ACTIVITIES, "a predecessor", "an overlap"):
            if before.number not in activities:
                problem = f"has an unknown predecessor, {before.number}" if before.number else "lacks a predecessor"
                cards.fault(before, f"activity {number.number} {problem}")
                continue
            lag = -_overlap(cards, overlap, method, activities[before.number])
            links.append(Link(str(before.number), str(number.number), "FS", lag))
            if (position[before.number], position[number.number]) in places:
                message = f"activity {number.number} lists predecessor {before.number} twice; both links are kept"
                cards.text.warn(before.line, message)
            places[position[before.number], position[number.number]] = before
        cards.end()
    labels = [activity.label for activity in activities.values()]
    for loop in find_loops(successor_lists(len(labels), places)):
        cards.fault(places[loop[0], loop[1]], "the links form a loop: " + loop_in_words([labels[n] for n in loop]))
    return links


def _overlap(cards: Cards, overlap: Value, method: int, predecessor: Activity) -> int:
    """The overlap in periods."""
    duration = predecessor.durations()[0]
    if method == _NO_OVERLAP:
        if overlap.number:
            cards.text.warn(overlap.line, "an overlap is ignored, because the project card's overlap method is 0")
        return 0
    in_per_cent = method == _OVERLAP_IN_PER_CENT
    # After another fault, a duration of 0 may be one that could not be read.
    can_compare = duration or in_per_cent or not cards.text.faults
    if can_compare and overlap.number > (100 if in_per_cent else duration):
        amount = f"{overlap.number} per cent" if in_per_cent else overlap.number
        message = f"an overlap of {amount} is longer than predecessor {predecessor.label}, which takes {duration}"
        cards.fault(overlap, message)
    return overlap.number * duration // 100 if in_per_cent else overlap.number
