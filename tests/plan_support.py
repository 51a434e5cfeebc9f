"""Small plans and random ones, for the tests."""

from datetime import datetime, timedelta

import punchplan
from punchplan.engine.model.plan import (
    Amounts,
    Assignment,
    CalendarException,
    Constraint,
    Plan,
    PlanLink,
    PlanResource,
    Task,
    WorkCalendar,
)
from punchplan.engine.model.plan.calendars import STANDARD_DAY, STANDARD_WEEK

DAY = 480
START = datetime(2027, 3, 1, 8)
FIVE_DAYS = WorkCalendar("1", "Five days", week=STANDARD_WEEK)
SIX_DAYS = WorkCalendar("2", "Six days", week=(*[STANDARD_DAY] * 6, ()))
SEVEN_DAYS = WorkCalendar("3", "Seven days", week=(STANDARD_DAY,) * 7)
LONG_DAYS = WorkCalendar("4", "Long days", week=(*[((7 * 60, 19 * 60),)] * 4, (), (), ()))
CALENDARS = (FIVE_DAYS, SIX_DAYS, SEVEN_DAYS, LONG_DAYS)
_IMPOSED_DAYS = (4, 9, 15, 24)
_MAY_BE_HOLIDAYS = [day for day in range(2, 42) if day not in _IMPOSED_DAYS]


def march(day, hour=8):
    return datetime(2027, 3, 1, hour) + timedelta(day - 1)


def task(name, days, **more):
    return Task(name, f"Task {name}", duration=days * DAY, **more)


def link(source, target, kind="FS", days=0, **more):
    return PlanLink(source, target, kind, days * DAY, **more)


def plan_with(tasks, links=(), **more):
    return Plan(**{"start": START, "calendar": "1", "calendars": CALENDARS, "tasks": tasks, "links": links} | more)


def brief(moment):
    return f"{moment:%m-%d %H:%M}"


def early_dates(plan):
    activities = punchplan.analyse(plan).activities
    return {own.activity: (brief(own.early_start_at), brief(own.early_finish_at)) for own in activities}


def random_plan(random, size, features=()):
    """The features are calendars, hours, types, lags, elapsed, dates, summaries, milestones and resources."""
    holidays = sorted(march(day).date() for day in random.sample(_MAY_BE_HOLIDAYS, 4))
    calendars = [own._replace(exceptions=tuple(CalendarException(day, day) for day in holidays)) for own in CALENDARS]
    tasks, summary = [], None
    for number in range(1, size + 1):
        if "summaries" in features and number < size and (summary is None or tasks[-1].id != summary):
            if random.random() < 0.2:
                summary = str(number)
                tasks.append(Task(summary, f"Summary {number}", summary=True))
                continue
            summary = summary if random.random() < 0.7 else None
        tasks.append(_random_task(random, str(number), features)._replace(parent=summary))
    links = [
        _random_link(random, source, target, features)
        for place, target in enumerate(tasks)
        for source in tasks[:place]
        if target.parent != source.id and random.random() < min(0.4, 3 / size)
    ]
    resources, assignments = _random_crews(random, tasks) if "resources" in features else ((), ())
    return plan_with(tasks, links, calendars=calendars, resources=resources, assignments=assignments)


def _random_task(random, name, features):
    minutes = 60 * random.randint(1, 30) if "hours" in features else DAY * random.randint(1, 4)
    if "milestones" in features and random.random() < 0.15:
        minutes = 0
    constraints = ()
    if "dates" in features and random.random() < 0.2:
        constraints = (Constraint("start no earlier than", march(random.choice(_IMPOSED_DAYS))),)
    calendar = random.choice([None, None, "2", "3", "4"][: 5 if "hours" in features else 4])
    return Task(
        name,
        f"Task {name}",
        duration=minutes,
        milestone=not minutes,
        calendar=calendar if "calendars" in features else None,
        constraints=constraints,
    )


def _random_link(random, source, target, features):
    plain = source.summary or target.summary or "types" not in features
    kind = "FS" if plain else random.choice(["FS", "FS", "SS", "FF"])
    days = random.choice([0, 0, 1, 3]) if "lags" in features and not target.summary else 0
    if "elapsed" in features and days and kind != "FF" and random.random() < 0.3:
        return PlanLink(source.id, target.id, kind, days * 1440, elapsed=True)
    return link(source.id, target.id, kind, days)


def _random_crews(random, tasks):
    resources = [PlanResource(name, f"Crew {name}", units=random.randint(2, 4)) for name in "12"]
    assignments = []
    for own in tasks:
        for resource in resources:
            if own.duration and (units := random.randint(0, resource.units)):
                assignments.append(Assignment(own.id, resource.id, units, work=Amounts(units * own.duration)))
    return resources, assignments
