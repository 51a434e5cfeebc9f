"""The project, its tasks and their links. What the model has no place for is listed as unread."""

import math
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction

from ...engine.model import Activity, Instance, Link, Mode, ModelError
from ...engine.model.escapes import unescape
from ...engine.model.links import LinkType
from ...engine.model.parts import tightest
from ..context import Context
from ..outline import Outline
from ..text import Text
from .elements import Element, parse_xml
from .losses import Losses
from .resources import read_resources
from .working_time import WorkingTime

_LINK_TYPES: dict[int, LinkType] = {0: "FF", 1: "FS", 2: "SF", 3: "SS"}
_WEEK_FORMATS, _PER_CENT_FORMATS, _ELAPSED_FORMATS = (9, 41), (19, 20, 51, 52), (4, 6, 8, 10, 12, 36, 38, 40, 42, 44)
_AS_LATE_AS_POSSIBLE, _MUST_START, _MUST_FINISH, _START_AFTER, _START_BY, _FINISH_AFTER, _FINISH_BY = range(1, 8)


def read_project(text: Text, context: Context) -> Instance:
    return _Reader(parse_xml(text), context).instance()


def _imposed_moments(task: Element) -> Iterator[datetime]:
    constrained = task.whole("ConstraintType") > _AS_LATE_AS_POSSIBLE
    names = ["Deadline", *["ConstraintDate"] * constrained, *["Start"] * task.flag("Manual")]
    return filter(None, map(task.moment, names))


def _minute_of(moment: datetime) -> int:
    return 60 * moment.hour + moment.minute


class _Reader:
    def __init__(self, project: Element, context: Context) -> None:
        self.project, self.text = project, project.file
        self.losses = Losses()
        self.tasks: dict[str, Element] = {}
        self.outline = self._outline()
        self.leaves = self.outline.leaves
        self.evenings: set[tuple[str, int]] = set()
        starts = (task.moment("Start") for task in self.tasks.values())
        start = project.moment("StartDate") or min(filter(None, starts), default=None)
        if start is None and context.start is None:
            self.text.fail(project.line, "the project has no StartDate; give --start")
        leaves = [self.tasks[uid] for uid, own in self.leaves.items() if own == [uid]]
        links = [link for task in self.tasks.values() for link in task.all("PredecessorLink")]
        amounts = [task.minutes("Duration") or Fraction() for task in leaves]
        amounts += [link.number("LinkLag") / 10 for link in links if link.whole("LagFormat") not in _PER_CENT_FORMATS]
        formats = [task.whole("DurationFormat") for task in leaves if task.minutes("Duration")] or [
            project.whole("DurationFormat")
        ]
        in_weeks = 2 * sum(own in _WEEK_FORMATS for own in formats) > len(formats)
        day = start.date() if start else context.start or datetime.min.date()
        moments = (moment for task in self.tasks.values() for moment in _imposed_moments(task))
        self.time = WorkingTime(project, day, amounts, moments, context.unit, in_weeks=in_weeks)
        if start and self.time.follows_work(start) and project.minute_of_day("DefaultStartTime") != _minute_of(start):
            self.text.unread.append(f"the hour of the project's start, {start:%H:%M}; it starts with that day's work")
        if not project.flag("ScheduleFromStart", default=True):
            self.text.unread.append("scheduling backwards from the project's finish date")
        self.durations = {task.string("UID"): self._duration(task) for task in leaves}

    def _outline(self) -> Outline:
        """Task 0 is the summary of the whole project."""
        for task in (task for task in self.project.all("Tasks", "Task") if not task.flag("IsNull")):
            if not (uid := task.string("UID")) or self.tasks.setdefault(uid, task) is not task:
                task.fault("expected a UID that no other task has", "UID")
        inactive = [uid for uid, task in self.tasks.items() if not task.flag("Active", default=True)]
        depths = [-1 if uid == "0" else task.whole("OutlineLevel", 1) for uid, task in self.tasks.items()]
        uids = list(self.tasks)
        # With no task after it, task 0 would be taken for work.
        outline = Outline(uids, depths, [*inactive, "0"] if uids[-1:] == ["0"] else inactive)
        for what, ids in (("all that is inactive", inactive), ("the outline and the summaries", outline.summaries)):
            for uid in (uid for uid in ids if uid != "0"):
                self.losses.add(what, self.tasks[uid])
        return outline

    def _whole(self, periods: Fraction, what: str, task: Element) -> int:
        if periods.denominator != 1:
            self.losses.add(f"parts of a {self.time.calendar.unit}, rounded up, in the {what}", task)
        return math.ceil(periods)

    def _duration(self, task: Element) -> int:
        minutes, start, finish = task.minutes("Duration"), task.moment("Start"), task.moment("Finish")
        if minutes is None and start and finish:
            return max(0, self.time.not_before(finish) - self.time.not_after(start))
        if minutes is None and not task.flag("Milestone"):
            task.fault(f"task {task.string('UID')} has no Duration")
        if task.whole("DurationFormat") in _ELAPSED_FORMATS:
            self.losses.add("running through days off, in the elapsed durations", task)
            minutes = (minutes or Fraction()) * self.time.day_minutes / 1440
        return self._whole(self.time.periods(minutes or Fraction()), "durations", task)

    def instance(self) -> Instance:
        resources, demands = read_resources(self.project, self.time, self.tasks, self.leaves, self.losses)
        activities = {
            uid: Activity(uid, (Mode(duration, demands[uid]),), name=unescape(self.tasks[uid].string("Name")))
            for uid, duration in self.durations.items()
        }
        for uid, task in self.tasks.items():
            for leaf in self.leaves[uid] if uid != "0" else ():
                activities[leaf] = self._dated(activities[leaf], task)
            self._note_unread(task)
        links = list(self._links())
        self.text.unread += self.losses.in_words()
        self.text.raise_faults()
        title = unescape(self.project.string("Title") or self.project.string("Name"))
        evening = [uid for uid, time in self.evenings if time == activities[uid].not_before]
        try:
            parts = resources, list(activities.values()), [link for link, _ in links]
            return Instance(*parts, title, self.time.calendar, evening_milestones=evening)
        except ModelError as error:
            for path, message in error.faults:
                (links[int(path[1])][1] if path[0] == "links" else self.project).fault(message)
            raise self.text.error() from None

    def _note_unread(self, task: Element) -> None:
        kinds = {
            "the notes": task.string("Notes"),
            "the costs": task.number("Cost") or task.number("FixedCost"),
            "the progress": task.number("PercentComplete") or task.moment("ActualStart"),
            "the levelling delays": task.number("LevelingDelay"),
            "the baselines": "Baseline" in task.children,
            "the custom fields": "ExtendedAttribute" in task.children,
            "the own calendars": task.string("CalendarUID") not in ("", "-1", self.time.uid),
            f"parts of a {self.time.calendar.unit} in the imposed dates": any(
                map(self.time.splits_a_period, _imposed_moments(task))
            ),
            "the rule 'as late as possible'": task.whole("ConstraintType") == _AS_LATE_AS_POSSIBLE,
        }
        for what in (what for what, present in kinds.items() if present and task.string("UID") != "0"):
            self.losses.add(what, task)

    def _dated(self, activity: Activity, task: Element) -> Activity:
        time, kind, duration = self.time, task.whole("ConstraintType"), self.durations[activity.id]
        earliest: list[tuple[datetime, int]] = []
        latest = [activity.finish_by]
        if moment := task.moment("ConstraintDate"):
            early, late = time.not_before(moment), time.not_after(moment)
            starts = {_MUST_START: early, _START_AFTER: early, _MUST_FINISH: late - duration}
            starts[_FINISH_AFTER] = early - duration
            finishes = {_MUST_START: early + duration, _START_BY: late + duration, _MUST_FINISH: late, _FINISH_BY: late}
            earliest += [(moment, starts[kind])] if kind in starts else []
            latest.append(finishes.get(kind))
        elif kind > _AS_LATE_AS_POSSIBLE:
            task.fault(f"task {task.string('UID')} has a constraint but no ConstraintDate", "ConstraintType")
        if deadline := task.moment("Deadline"):
            latest.append(time.not_after(deadline))
        if task.flag("Manual") and task.string("UID") == activity.id and (start := task.moment("Start")):
            earliest.append((start, time.not_before(start)))
        self.evenings.update((activity.id, held) for moment, held in earliest if time.follows_work(moment))
        return activity._replace(
            not_before=max([activity.not_before, *(held for _, held in earliest)]),
            finish_by=tightest(*latest),
        )

    def _links(self) -> Iterator[tuple[Link, Element]]:
        """A link to or from a summary stands for links to or from all of its tasks."""
        for uid, task in self.tasks.items():
            for link in task.all("PredecessorLink"):
                source, kind = link.string("PredecessorUID"), _LINK_TYPES.get(link.whole("Type", 1))
                if link.flag("CrossProject"):
                    self.losses.add("the links from other projects", task)
                elif source not in self.tasks or kind is None:
                    link.fault(
                        f"task {uid} has a link of unknown Type, or from an unknown task",
                        "Type" if kind is None else "PredecessorUID",
                    )
                elif not self.outline.can_spread(Link(source, uid, kind)):
                    self.losses.add("the links from a summary's start or to its finish", task)
                else:
                    for own in self.outline.spread(Link(source, uid, kind)):
                        yield own._replace(lag=self._lag(link, task, own.source)), link

    def _lag(self, link: Element, task: Element, source: str) -> int:
        """In tenths of a minute, or in per cent of the predecessor."""
        lag, form = link.number("LinkLag"), link.whole("LagFormat")
        if form in _PER_CENT_FORMATS:
            return self._whole(lag * self.durations[source] / 100, "lags", task)
        if lag and form in _ELAPSED_FORMATS:
            self.losses.add("running through days off, in the elapsed lags", task)
            lag *= self.time.day_minutes / 1440
        return self._whole(self.time.periods(lag / 10), "lags", task)
