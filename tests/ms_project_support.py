"""A project that counts in days, for the tests that go through MS Project XML."""

from datetime import date

from punchplan import Calendar, Instance, Link, Resource

from support import job

MONDAY = date(1990, 1, 1)
DAILY = Instance(
    [Resource("1", (3, 3, 3, 1, 1, 4), name="CREW"), Resource("2", 40, "nonrenewable", "STEEL")],
    [
        job("1", 4, **{"1": 2})._replace(name="DIG"),
        job("2", 3, not_before=6, **{"1": 1, "2": 15})._replace(name="POUR"),
        job("3", 2, finish_by=20)._replace(name="CURE"),
        job("4", 5, **{"2": 7})._replace(name="BUILD"),
        job("5", 0)._replace(name="DONE"),
    ],
    [
        Link("1", "2", "SS", 1),
        Link("2", "3", "FF", 2),
        Link("1", "4", "SF", 7),
        Link("3", "5"),
        Link("4", "5", "FS", -1),
    ],
    "WEIR",
    Calendar(MONDAY, "day", (1, 2, 3, 4, 5), (date(1990, 1, 3),)),
)


def substance(instance):
    return instance.resources, instance.activities, sorted(instance.links), instance.calendar
