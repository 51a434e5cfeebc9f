"""Card decks, in a layout or in free format."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

from ....engine.model import Activity, Instance, Links, ListingOptions, Resource, WriteError
from ....engine.model.parts import PRINTS, REPORT_FORMS, TIMINGS
from ....parsers.decks.fortran.statements import Layout
from ..draft import Draft, Output, Target
from ..features import without_imposed_dates
from ..link_forms import lose_links, retype
from ..numbering import plain_numbers, renumber_activities, renumber_resources
from .cards import Values, field_width, punch, punch_free

CARRIES = (
    "title",
    "print choices",
    "names",
    "calendar",
    "imposed dates",
    "secondary resources",
    "changing capacities",
    "lags and link types",
)
_FREE_DIGITS = 9
_FREE_TITLE = 10_000

Cards = Iterator[tuple[str, Values]]


def write(draft: Draft, target: Target) -> Output:
    layout = target.layout()
    _fit(draft, layout)
    return _output(draft.instance, target, lambda card, values: punch(card, layout[card], values))


def write_free(draft: Draft, target: Target) -> Output:
    _fit(draft, None)
    return _output(draft.instance, target, lambda card, values: punch_free(values))


def _output(instance: Instance, target: Target, lines: Callable[[str, Values], list[str]]) -> Output:
    def text(cards: Cards) -> str:
        return "".join(line + "\n" for card in cards for line in lines(*card))

    network = text(_network_cards(instance))
    listing = instance.listing or ListingOptions()
    if not instance.resources and listing.timing is None and listing.reports is None:
        return Output(network)
    resources = text(_resource_cards(instance))
    return Output(network, resources) if target.apart else Output(network + resources)


def _fit(draft: Draft, layout: Layout | None) -> None:
    def room(default: int, *fields: tuple[str, int]) -> int:
        """The width of the narrowest of the fields, each a card and a position, or `default` in free format."""
        return min(field_width(layout[card], position) for card, position in fields) if layout else default

    instance = draft.instance
    if not instance.activities:
        raise WriteError("a deck needs at least one activity")
    if instance.calendar is None:
        without_imposed_dates(draft, ", which a deck gives as days: --start gives the project a start date")
    elif instance.calendar.unit != "week":
        draft.notes.append(f"a deck does not say what a period is: read it with --unit {instance.calendar.unit}")
    if listing := instance.listing:
        prints = listing.prints and tuple(name for name in PRINTS if name in listing.prints)
        listing = ListingOptions(prints, None if listing.timing == "early" else listing.timing, listing.reports)
        draft.change(listing=None if listing == ListingOptions() else listing)
    _fit_overlaps(draft)
    title = _fitted(instance.name, room(_FREE_TITLE, ("project", 0)))
    if title != instance.name:
        draft.losses.append(f"part of the title, which becomes {title!r}")
        draft.change(name=title)
    for part, noun in (("activities", "activity"), ("resources", "resource")):
        width = room(_FREE_TITLE, (noun, 1))
        cut = draft.change_each(part, partial(_with_name_fitted, width=width))
        draft.lose(f"what is not among the first {width} printable characters in the names", noun, cut)
    digits = room(_FREE_DIGITS, ("activity", 0), ("logic", 0), ("logic", 2), ("usage", 0))
    renumber_activities(draft, plain_numbers(draft.instance.activities, digits))
    digits = room(_FREE_DIGITS, ("resource", 0), ("usage", 2), ("production", 0), ("report", 1))
    renumber_resources(draft, plain_numbers(draft.instance.resources, digits))


def _fit_overlaps(draft: Draft) -> None:
    retype(draft, "FS")
    durations = {activity.id: activity.durations()[0] for activity in draft.instance.activities}
    links = draft.instance.links
    if too_long := [link for link in links if link.least_lag < -durations[link.source]]:
        lose_links(draft, "the part beyond the predecessor's duration in the overlaps", too_long)
        draft.change(links=Links.of(link._replace(lag=max(link.least_lag, -durations[link.source])) for link in links))


def _fitted(name: str, width: int) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", name).strip()[:width].rstrip()


def _with_name_fitted(item: Activity | Resource, width: int) -> Activity | Resource:
    return item._replace(name=_fitted(item.name, width))


def _date(day: date | None) -> Values:
    if day is None:
        raise WriteError("an imposed date lies beyond the year 9999, which a deck cannot hold")
    return day.day, day.month, day.year % 100 if 1950 <= day.year < 2000 else day.year


def _network_cards(instance: Instance) -> Cards:
    calendar, blank = instance.calendar, (None, None, None)
    yield (
        "project",
        [instance.name, *(_date(calendar.start) if calendar else blank), len(instance.activities), 1],
    )
    for activity in instance.activities:
        start = _date(calendar.first_day(activity.not_before + 1)) if calendar and activity.not_before else blank
        finish = _date(calendar.last_day(activity.finish_by)) if calendar and activity.finish_by is not None else blank
        yield "activity", [int(activity.id), activity.name, activity.modes[0].duration, *start, *finish]
    before: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for link in instance.links:
        before[link.target].append((int(link.source), -link.least_lag))
    for activity in instance.activities:
        yield "logic", [int(activity.id), *_counted(before[activity.id])]
    if instance.listing and instance.listing.prints is not None:
        yield "print", [int(name in instance.listing.prints) for name in PRINTS]


def _resource_cards(instance: Instance) -> Cards:
    listing = instance.listing or ListingOptions()
    yield "start", [len(instance.resources), TIMINGS.index(listing.timing or "early") + 1]
    for resource in instance.resources:
        yield "resource", [int(resource.id), resource.name, 1 if resource.key else 2]
    for activity in instance.activities:
        demands = activity.modes[0].demand.items()
        yield "usage", [int(activity.id), *_counted([(int(r), n) for r, n in demands if isinstance(n, int)])]
    for resource in instance.resources:
        yield "production", [int(resource.id), *_counted([(t + 1, n) for t, n in resource.capacity_steps()])]
    if listing.reports is not None:
        yield "report", _counted([(int(r.resource), REPORT_FORMS.index(r.form) + 1) for r in listing.reports])


def _counted(pairs: Sequence[tuple[int, int]]) -> list[int]:
    """The number of pairs, and then their values in one row."""
    return [len(pairs), *(value for pair in pairs for value in pair)]
