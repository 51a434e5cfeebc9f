"""The resource deck, as P2's RDATA reads it."""

from collections.abc import Collection
from typing import NamedTuple

from ...engine.model import Demands, Report, Resource, limits
from ...engine.model.normal_form import levels_from_steps
from ...engine.model.parts import REPORT_FORMS, TIMINGS, PerPeriod, Timing
from .fortran.cards import Cards, Value, not_negative, read_count, read_pairs


class ResourceDeck(NamedTuple):
    resources: tuple[Resource, ...]
    demands: dict[int, Demands]
    timing: Timing
    reports: tuple[Report, ...] | None


def read_resources(cards: Cards, activities: Collection[int]) -> ResourceDeck:
    cards.begin("start")
    count = read_count(cards, "the number of resources", 0, limits.RESOURCES)
    timing = _choice(cards, cards.number("the timing"), "the timing", ("early", "late", "scheduled"))
    cards.end()
    cards.text.raise_faults()
    resources: dict[int, Resource] = {}
    for position in range(1, count + 1):
        cards.begin("resource", f" ({position} of {count})")
        number = cards.number("the resource's number")
        if number.number < 1 or number.number in resources:
            cards.fault(number, "expected a resource number of 1 or more that no other resource has")
            cards.text.raise_faults()
        title = cards.title()
        key = _choice(cards, cards.number("the type"), "the type", ("key", "secondary")) == 0
        resources[number.number] = Resource(str(number.number), 0, name=title, key=key)
        cards.end()
    demands: dict[int, Demands] = {}
    for _ in activities:
        activity = _begin_card_for(cards, "usage", "activity", activities, demands)
        demands[activity] = _usage(cards, resources)
    levels: dict[int, PerPeriod] = {}
    for _ in resources:
        resource = _begin_card_for(cards, "production", "resource", resources, levels)
        levels[resource] = _production(cards)
    reports = _reports(cards, resources) if cards.more() else None
    if cards.more():
        cards.text.fault(cards.line, "expected the end of the deck, after the report card")
    cards.text.raise_faults()
    built = tuple(resource._replace(capacity=levels[number]) for number, resource in resources.items())
    return ResourceDeck(built, demands, TIMINGS[timing], reports)


def _choice(cards: Cards, value: Value, what: str, meanings: tuple[str, ...]) -> int:
    """The index into `meanings` of a code that counts from 1, or 0 after a fault."""
    if 1 <= value.number <= len(meanings):
        return value.number - 1
    choices = ", ".join(f"{code} ({meaning})" for code, meaning in enumerate(meanings, 1))
    cards.fault(value, f"{what} must be one of {choices}, not {value.number}")
    return 0


def _begin_card_for(cards: Cards, card: str, noun: str, known: Collection[int], done: Collection[int]) -> int:
    """Begin a card that comes once for each activity or resource, in any order, and return the number it names."""

    def missing() -> int:
        return next(number for number in known if number not in done)

    cards.begin(card, "" if cards.more() else f" of {noun} {missing()}")
    number = cards.number(f"the {noun}'s number")
    if number.number not in known or number.number in done:
        problem = f"has two {card} cards" if number.number in done else "is unknown"
        cards.fault(number, f"{noun} {number.number} {problem}; {noun} {missing()} still needs its {card} card")
        cards.text.raise_faults()
    return number.number


def _usage(cards: Cards, resources: Collection[int]) -> Demands:
    units: dict[str, int] = {}
    for resource, amount in read_pairs(cards, limits.RESOURCES, "a resource's number", "its units"):
        if resource.number not in resources:
            cards.fault(resource, f"there is no resource {resource.number}")
        elif str(resource.number) in units:
            cards.fault(resource, f"resource {resource.number} is listed twice")
        units[str(resource.number)] = not_negative(cards, amount, "the units")
    cards.end()
    return Demands((resource, amount) for resource, amount in units.items() if amount)


def _production(cards: Cards) -> PerPeriod:
    steps: list[tuple[int, int]] = []
    for period, level in read_pairs(cards, limits.PERIODS, "a first period", "a production level"):
        last = steps[-1][0] if steps else 0
        if last < period.number <= limits.PERIODS:
            steps.append((period.number, not_negative(cards, level, "a production level")))
        else:
            cards.fault(period, f"expected a period after {last}, up to the limit of {limits.PERIODS:,}")
    cards.end()
    return levels_from_steps(steps)


def _reports(cards: Cards, resources: Collection[int]) -> tuple[Report, ...]:
    cards.begin("report")
    reports = []
    for resource, form in read_pairs(cards, limits.RESOURCES, "a resource's number", "a form"):
        if resource.number not in resources:
            cards.fault(resource, f"there is no resource {resource.number}")
        reports.append(Report(str(resource.number), REPORT_FORMS[_choice(cards, form, "the form", REPORT_FORMS)]))
    cards.end()
    return tuple(reports)
