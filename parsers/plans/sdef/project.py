"""The cards of a file, gathered into a plan. SDEF has no hours, so every working day has the standard eight."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, time

from ....engine.model import ModelError
from ....engine.model.frozen import FrozenDict
from ....engine.model.plan import (
    Amounts,
    Assignment,
    Constraint,
    CustomField,
    FieldValue,
    Plan,
    PlanLink,
    PlanResource,
    Progress,
    StoredDates,
    Task,
    WorkCalendar,
)
from ....engine.model.plan.calendars import STANDARD_DAY, STANDARD_WEEK, Shifts, joined_days, minutes_in
from ....engine.model.plan.resources import SECONDARY_GROUP
from ....engine.model.plan.rules import PRIMAVERA_RULES
from ...context import Context
from ...text_tools.text import Text, quoted
from ..mending import known_calendar, links_within
from . import layout
from .cards import Card, cards_of

OPENING, CLOSE = time(8), time(17)
DAY = minutes_in(STANDARD_DAY)
_NODE_COLUMNS = 5


def read_project(text: Text, context: Context) -> Plan:
    cards: dict[str, list[Card]] = defaultdict(list)
    for card in cards_of(text):
        cards[card.tag].append(card)
    if len(cards["PROJ"]) != 1:
        text.fail(cards["PROJ"][-1].line if cards["PROJ"] else 0, "expected one PROJ card in the file")
    project, calendars = cards["PROJ"][0], _calendars(cards["CLDR"], cards["HOLI"])
    data_date = project.moment("data date", time())
    if (start := project.moment("start", OPENING) or data_date) is None:
        project.fault("start", "the project has neither a start nor a data date")
        raise text.error()
    is_arrow_diagram = project["diagram"].upper() == "A" and not cards["PRED"]
    links = list(_arrow_links(cards["ACTV"]) if is_arrow_diagram else map(_link, cards["PRED"]))
    tasks = _tasks(cards, {calendar.id for calendar in calendars}, links)
    assignments = tuple(_assignments(cards["ACTV"], tasks))
    used = {value.field for task in tasks for value in task.fields}
    text.raise_faults()
    try:
        return Plan(
            name=project["name"],
            start=start,
            status_date=data_date,
            rules=PRIMAVERA_RULES,
            calendar=calendars[0].id,
            calendars=calendars,
            tasks=tuple(tasks),
            links=links_within(text, tasks, links),
            resources=(_workers(assignments, context),) if assignments else (),
            assignments=assignments,
            custom_fields=tuple(CustomField(name, name.capitalize()) for name in layout.CUSTOM_FIELDS if name in used),
            details=FrozenDict({name: project[name] for name in layout.DETAILS if project[name]}),
            origin=layout.ORIGIN,
        )
    except ModelError as error:
        for path, message in error.faults:
            listed = cards[{"tasks": "ACTV", "calendars": "CLDR"}.get(str(path[0]), "")]
            text.fault(listed[int(path[1])].line if listed and len(path) > 1 else project.line, message)
        raise text.error() from None


def _calendars(cards: Sequence[Card], holiday_cards: Sequence[Card]) -> tuple[WorkCalendar, ...]:
    holidays: dict[str, dict[date, Shifts]] = {card["calendar"]: {} for card in cards}
    for card in holiday_cards:
        if card["calendar"] not in holidays:
            card.fault("calendar", f"no CLDR card has the code {quoted(card['calendar'])}")
            continue
        moments = (card.moment(f"holiday {number + 1}", time()) for number in range(layout.HOLIDAYS_A_CARD))
        holidays[card["calendar"]].update((moment.date(), ()) for moment in moments if moment)
    calendars = []
    for card in cards:
        mask = card["week"].upper()
        if not re.fullmatch("[YN]{7}", mask):
            card.fault("week", "expected seven letters Y or N, from Sunday")
        from_monday = mask[1:] + mask[:1]
        week = tuple(STANDARD_DAY if letter == "Y" else () for letter in from_monday)
        exceptions = tuple(joined_days(holidays[card["calendar"]]))
        calendars.append(WorkCalendar(card["calendar"], card["name"], week=week, exceptions=exceptions))
    return tuple(calendars) or (WorkCalendar("1", "Standard", week=STANDARD_WEEK),)


def _id(card: Card, name: str = "activity") -> str:
    return " ".join(card[name].split())


def _link(card: Card) -> PlanLink:
    kind = card.coded("type", layout.LINK_TYPES) or "FS"
    return PlanLink(_id(card, "predecessor"), _id(card), kind, DAY * (card.whole("lag") or 0))


def _arrow_links(cards: Sequence[Card]) -> Iterator[PlanLink]:
    """In an arrow diagram an id is two nodes, and an activity follows all those that end at its first."""
    nodes = [_nodes(card) for card in cards]
    ending_at = defaultdict(list)
    for card, (_, head) in zip(cards, nodes):
        ending_at[head].append(_id(card))
    for card, (tail, _) in zip(cards, nodes):
        yield from (PlanLink(source, _id(card)) for source in ending_at[tail])


def _nodes(card: Card) -> tuple[int, int]:
    word = card["activity"]
    halves = word.split() if " " in word else [word[:-_NODE_COLUMNS], word[-_NODE_COLUMNS:]]
    if len(halves) != 2 or not all(half.isascii() and half.isdecimal() for half in halves):
        card.fault("activity", "in an arrow diagram an id is two node numbers of five columns each")
        return 0, 1
    return int(halves[0]), int(halves[1])


def followers_of_a_finish(links: Iterable[PlanLink]) -> set[str]:
    """The tasks with a link from another task's finish.

    A milestone among these falls at the close of a day, and any other at the opening of one.
    """
    return {link.target for link in links if link.type[0] == "F"}


def _tasks(cards: Mapping[str, Sequence[Card]], calendars: set[str], links: Sequence[PlanLink]) -> list[Task]:
    more_cards: dict[str, dict[str, Card]] = {_id(card): {} for card in cards["ACTV"]}
    for card in (*cards["UNIT"], *cards["PROG"]):
        if _id(card) not in more_cards:
            card.fault("activity", f"no ACTV card has the id {quoted(_id(card))}")
        elif more_cards[_id(card)].setdefault(card.tag, card) is not card:
            card.fault("activity", f"activity {_id(card)} has had its {card.tag} card already")
    follow_a_finish = followers_of_a_finish(links)
    tasks = []
    for card in cards["ACTV"]:
        task = _task(card, [card, *more_cards[_id(card)].values()])
        task = task._replace(calendar=known_calendar(card.file, card["calendar"] or None, calendars))
        if task.milestone:
            task = task._replace(marks="finish" if task.id in follow_a_finish else "start")
        tasks.append(_with_progress(task, more_cards[task.id]["PROG"]) if "PROG" in more_cards[task.id] else task)
    return tasks


def _task(card: Card, own_cards: Sequence[Card]) -> Task:
    duration, is_hammock = DAY * (card.whole("duration") or 0), card["hammock"].upper() == "Y"
    constraints = []
    if kind := card.coded("constraint", layout.CONSTRAINTS):
        if moment := card.moment("constraint date", CLOSE if "finish" in kind else OPENING):
            constraints.append(Constraint(kind, moment))
        elif not card["constraint date"]:
            card.fault("constraint date", f"the constraint {card['constraint']} has no date")
    elif card["constraint date"] and not card["constraint"]:
        card.fault("constraint", "a constraint date needs its kind, ES or LF")
    return Task(
        _id(card),
        card["name"],
        duration=duration,
        milestone=not duration and not is_hammock,
        level_of_effort=is_hammock,
        fixed="duration",
        constraints=tuple(constraints),
        fields=tuple(_field_values(own_cards)),
    )


def _field_values(cards: Sequence[Card]) -> Iterator[FieldValue]:
    """The filled custom fields of an activity's cards. A zero is a code on the ACTV card, but elsewhere no value."""
    for card in cards:
        ignored = "" if card.tag == "ACTV" else "0. "
        for name in layout.WIDTHS[card.tag]:
            if name in layout.CUSTOM_FIELDS and card[name].strip(ignored):
                yield FieldValue(name, card[name])


def _with_progress(task: Task, card: Card) -> Task:
    """A milestone has one moment, at the opening or at the close of its day."""
    opening, close = {None: (OPENING, CLOSE), "start": (OPENING, OPENING), "finish": (CLOSE, CLOSE)}[task.marks]
    began, ended = card.moment("actual start", opening), card.moment("actual finish", close)
    days_left = card.whole("remaining duration")
    remaining = None if days_left is None or not (days_left or began or ended) else DAY * days_left
    done = 1 - remaining / task.duration if began and remaining is not None and task.duration else 0
    cost, spent = card.money("cost") or None, card.money("cost so far") or 0
    days_of_float = card.whole("total float")
    return task._replace(
        progress=Progress(began, ended, None, remaining, 100 if ended else max(0, round(100 * done, 2))),
        cost=Amounts(cost or spent, spent, round(max(0, (cost or 0) - spent), 2)) if cost or spent else Amounts(),
        fixed_cost=cost,
        stored=StoredDates(
            began or card.moment("early start", opening),
            ended or card.moment("early finish", close),
            card.moment("late start", opening),
            card.moment("late finish", close),
            days_of_float and DAY * days_of_float * (-1 if card["float sign"] == "-" else 1),
        ),
    )


def _assignments(cards: Sequence[Card], tasks: Sequence[Task]) -> Iterator[Assignment]:
    for card, task in zip(cards, tasks):
        if workers := card.whole("workers"):
            yield Assignment(task.id, layout.WORKERS, workers, work=Amounts(workers * task.duration))


def _workers(assignments: Sequence[Assignment], context: Context) -> PlanResource:
    """The file gives no capacity, so there are enough for all work at once, unless the user says otherwise."""
    group = "" if layout.WORKERS in context.capacities else SECONDARY_GROUP
    return PlanResource(layout.WORKERS, "Workers", units=sum(own.units for own in assignments), group=group)
