"""Tasks, links, resources and assignments. What the model has no place for is listed as unread."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction

from ...engine.model import Activity, Instance, Link, Mode, ModelError, Resource, limits
from ...engine.model.escapes import unescape
from ...engine.model.links import LinkType
from ...engine.model.normal_form import levels_from_steps
from ...engine.model.parts import PerPeriod
from ...engine.model.wording import counted, enumerate_some
from ..context import Context
from ..text import Text
from .elements import Element, parse_xml
from .working_time import WorkingTime, exceptions_of

_LINK_TYPES: dict[int, LinkType] = {0: "FF", 1: "FS", 2: "SF", 3: "SS"}
_WEEK_FORMATS, _PER_CENT_FORMATS, _ELAPSED_FORMATS = (9, 41), (19, 20, 51, 52), (4, 6, 8, 10, 12, 36, 38, 40, 42, 44)
_AS_LATE_AS_POSSIBLE, _MUST_START, _MUST_FINISH, _START_AFTER, _START_BY, _FINISH_AFTER, _FINISH_BY = range(1, 8)
_MATERIAL = 0


def read_project(text: Text, context: Context) -> Instance:
    return _Reader(parse_xml(text), context).instance()


def _imposed_moments(task: Element) -> Iterator[datetime]:
    constrained = task.whole("ConstraintType") > _AS_LATE_AS_POSSIBLE
    names = ["Deadline", *["ConstraintDate"] * constrained, *["Start"] * task.flag("Manual")]
    return filter(None, map(task.moment, names))


class _Reader:
    def __init__(self, project: Element, context: Context) -> None:
        self.project, self.text = project, project.file
        self.losses: dict[tuple[str, str], list[str]] = defaultdict(list)
        self.tasks: dict[str, Element] = {}
        self.leaves: dict[str, list[str]] = {}
        self._outline()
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
        if not project.flag("ScheduleFromStart", default=True):
            self.text.unread.append("scheduling backwards from the project's finish date")
        self.durations = {task.string("UID"): self._duration(task) for task in leaves}

    def _lose(self, what: str, element: Element) -> None:
        self.losses[what, element.name.lower()].append(element.string("UID"))

    def _outline(self) -> None:
        """File order makes the outline. `leaves` maps each task to the plain tasks that it stands for."""
        listed = [task for task in self.project.all("Tasks", "Task") if not task.flag("IsNull")]
        levels = [task.whole("OutlineLevel", 1) for task in listed]
        above: list[tuple[int, str]] = []
        for position, (task, level) in enumerate(zip(listed, levels)):
            uid = task.string("UID")
            if not uid or self.tasks.setdefault(uid, task) is not task:
                task.fault("expected a UID that no other task has", "UID")
                continue
            above = [entry for entry in above if entry[0] < level]
            heads_others = position + 1 < len(listed) and levels[position + 1] > level
            self.leaves[uid] = []
            if not task.flag("Active", default=True):
                self._lose("all that is inactive", task)
            elif uid == "0" or heads_others:
                above.append((level, uid))
                if uid != "0":
                    self._lose("the outline and the summaries", task)
            else:
                for owner in (uid, *(summary for _, summary in above)):
                    self.leaves[owner].append(uid)

    def _whole(self, periods: Fraction, what: str, task: Element) -> int:
        if periods.denominator != 1:
            self._lose(f"parts of a {self.time.calendar.unit}, rounded up, in the {what}", task)
        return math.ceil(periods)

    def _duration(self, task: Element) -> int:
        minutes, start, finish = task.minutes("Duration"), task.moment("Start"), task.moment("Finish")
        if minutes is None and start and finish:
            return max(0, self.time.not_before(finish) - self.time.not_after(start))
        if minutes is None and not task.flag("Milestone"):
            task.fault(f"task {task.string('UID')} has no Duration")
        if task.whole("DurationFormat") in _ELAPSED_FORMATS:
            self._lose("running through days off, in the elapsed durations", task)
            minutes = (minutes or Fraction()) * self.time.day_minutes / 1440
        return self._whole(self.time.periods(minutes or Fraction()), "durations", task)

    def instance(self) -> Instance:
        resources, demands = self._resources()
        activities = {
            uid: Activity(uid, (Mode(duration, demands[uid]),), name=unescape(self.tasks[uid].string("Name")))
            for uid, duration in self.durations.items()
        }
        for uid, task in self.tasks.items():
            for leaf in self.leaves[uid] if uid != "0" else ():
                activities[leaf] = self._dated(activities[leaf], task)
            self._note_unread(task)
        self._note_redated(activities)
        links = list(self._links())
        for (what, noun), ids in self.losses.items():
            ids = list(dict.fromkeys(ids))
            self.text.unread.append(f"{what} of {counted(len(ids), noun)} (UID {enumerate_some(ids, 5)})")
        self.text.raise_faults()
        title = unescape(self.project.string("Title") or self.project.string("Name"))
        try:
            return Instance(
                resources, list(activities.values()), [link for link, _ in links], title, self.time.calendar
            )
        except ModelError as error:
            for path, message in error.faults:
                (links[int(path[1])][1] if path[0] == "links" else self.project).fault(message)
            raise self.text.error() from None

    def _note_redated(self, activities: dict[str, Activity]) -> None:
        """A milestone that waits for its imposed start is dated at a day's opening, wherever the file had it."""

        def redated(milestone: Activity) -> bool:
            held = milestone.not_before
            moments = [m for m in _imposed_moments(self.tasks[milestone.id]) if self.time.not_before(m) == held]
            return bool(held and moments) and all(map(self.time.closes_a_day, moments))

        if ids := [uid for uid, activity in activities.items() if not self.durations[uid] and redated(activity)]:
            self.text.warnings.append(
                "the end of a working day and the opening of the next are one moment here, so reports may date "
                f"{counted(len(ids), 'milestone')} (UID {enumerate_some(ids, 5)}) a working day after the file's date"
            )

    def _note_unread(self, task: Element) -> None:
        kinds = {
            "the notes": task.string("Notes"),
            "the costs": task.number("Cost") or task.number("FixedCost"),
            "the progress": task.number("PercentComplete"),
            "the baselines": "Baseline" in task.children,
            "the custom fields": "ExtendedAttribute" in task.children,
            "the own calendars": task.string("CalendarUID") not in ("", "-1", self.time.uid),
            f"parts of a {self.time.calendar.unit} in the imposed dates": any(
                map(self.time.splits_a_period, _imposed_moments(task))
            ),
            "the rule 'as late as possible'": task.whole("ConstraintType") == _AS_LATE_AS_POSSIBLE,
        }
        for what in (what for what, present in kinds.items() if present and task.string("UID") != "0"):
            self._lose(what, task)

    def _dated(self, activity: Activity, task: Element) -> Activity:
        time, kind, duration = self.time, task.whole("ConstraintType"), self.durations[activity.id]
        earliest, latest = [activity.not_before], [activity.finish_by]
        if moment := task.moment("ConstraintDate"):
            early, late = time.not_before(moment), time.not_after(moment)
            earliest += {
                _MUST_START: [early],
                _START_AFTER: [early],
                _MUST_FINISH: [late - duration],
                _FINISH_AFTER: [early - duration],
            }.get(kind, [])
            latest += {
                _MUST_START: [early + duration],
                _START_BY: [late + duration],
                _MUST_FINISH: [late],
                _FINISH_BY: [late],
            }.get(kind, [])
        elif kind > _AS_LATE_AS_POSSIBLE:
            task.fault(f"task {task.string('UID')} has a constraint but no ConstraintDate", "ConstraintType")
        if deadline := task.moment("Deadline"):
            latest.append(time.not_after(deadline))
        if task.flag("Manual") and task.string("UID") == activity.id and (start := task.moment("Start")):
            earliest.append(time.not_before(start))
        return activity._replace(
            not_before=max(earliest), finish_by=min((t for t in latest if t is not None), default=None)
        )

    def _links(self) -> Iterator[tuple[Link, Element]]:
        """A link to or from a summary stands for links to or from all of its tasks."""
        for uid, task in self.tasks.items():
            for link in task.all("PredecessorLink"):
                source, kind = link.string("PredecessorUID"), _LINK_TYPES.get(link.whole("Type", 1))
                if link.flag("CrossProject"):
                    self._lose("the links from other projects", task)
                elif source not in self.tasks or kind is None:
                    link.fault(
                        f"task {uid} has a link of unknown Type, or from an unknown task",
                        "Type" if kind is None else "PredecessorUID",
                    )
                elif (kind[0] == "S" and self.leaves[source][1:]) or (kind[1] == "F" and self.leaves[uid][1:]):
                    self._lose("the links from a summary's start or to its finish", task)
                else:
                    pairs = ((before, after) for before in self.leaves[source] for after in self.leaves[uid])
                    yield from (
                        (Link(before, after, kind, self._lag(link, task, before)), link) for before, after in pairs
                    )

    def _lag(self, link: Element, task: Element, source: str) -> int:
        """In tenths of a minute, or in per cent of the predecessor."""
        lag, form = link.number("LinkLag"), link.whole("LagFormat")
        if form in _PER_CENT_FORMATS:
            return self._whole(lag * self.durations[source] / 100, "lags", task)
        if lag and form in _ELAPSED_FORMATS:
            self._lose("running through days off, in the elapsed lags", task)
            lag *= self.time.day_minutes / 1440
        return self._whole(self.time.periods(lag / 10), "lags", task)

    def _resources(self) -> tuple[list[Resource], dict[str, dict[str, PerPeriod]]]:
        listed = (
            r for r in self.project.all("Resources", "Resource") if not r.flag("IsNull") and r.string("UID") != "0"
        )
        elements = {resource.string("UID"): resource for resource in listed}
        units: dict[str, dict[str, Fraction]] = {uid: defaultdict(Fraction) for uid in elements}
        for assignment in self.project.all("Assignments", "Assignment"):
            task, resource = assignment.string("TaskUID"), assignment.string("ResourceUID")
            if resource in ("", "0", "-65535"):
                continue
            if task not in self.tasks or resource not in elements:
                assignment.fault("this assignment's task or resource is not in the file")
                continue
            for leaf in self.leaves[task]:
                units[resource][leaf] += assignment.number("Units", 1)
            if assignment.whole("WorkContour") or assignment.number("Delay"):
                self._lose("the work contours and delays", assignment)
        resources, demands = [], defaultdict[str, dict[str, PerPeriod]](dict)
        for uid, element in elements.items():
            built, scale = self._resource(element, list(units[uid].values()))
            resources.append(built)
            for task, amount in units[uid].items():
                demands[task][uid] = math.ceil(amount * scale)
        return resources, demands

    def _resource(self, element: Element, amounts: list[Fraction]) -> tuple[Resource, int]:
        """A resource with parts of a unit anywhere is counted in per cent."""
        material, limit = (
            element.whole("Type", 1) == _MATERIAL,
            re.fullmatch(r"Limit: ([0-9]{1,15})", element.string("Notes")),
        )
        steps = (
            [(1, Fraction(limit[1]) if limit else sum(amounts, Fraction()))]
            if material
            else self._availability(element)
        )
        scale = 1 if all(amount.denominator == 1 for amount in (*amounts, *(level for _, level in steps))) else 100
        if scale > 1:
            self.text.warn(
                element.line, f"resource {element.string('UID')} has parts of a unit, so it is counted in per cent"
            )
        if element.number("StandardRate") or element.number("CostPerUse") or element.flag("IsCostResource"):
            self._lose("the costs", element)
        calendars = (
            c
            for c in self.project.all("Calendars", "Calendar")
            if c.string("UID") == element.string("CalendarUID") != self.time.uid
        )
        if any(exceptions_of(c) or any(c.all("WeekDays", "WeekDay")) for c in calendars):
            self._lose("the own calendars", element)
        key = element.string("Group") != "secondary" and (not material or limit is not None)
        capacity = levels_from_steps([(period, math.floor(level * scale)) for period, level in steps])
        return Resource(
            element.string("UID"),
            capacity,
            "nonrenewable" if material else "renewable",
            unescape(element.string("Name")),
            key,
        ), scale

    def _availability(self, element: Element) -> list[tuple[int, Fraction]]:
        """Availability periods override MaxUnits, and outside them there is nothing."""
        spans = list(element.all("AvailabilityPeriods", "AvailabilityPeriod"))
        levels = {0: Fraction() if spans else element.number("MaxUnits", 1)}
        for span in sorted(spans, key=lambda span: span.moment("AvailableFrom") or datetime.min):
            since, until = span.moment("AvailableFrom"), span.moment("AvailableTo")
            levels[self.time.not_before(since) if since else 0] = span.number("AvailableUnits", 1)
            # MS Project writes the last day that it knows for "no end".
            if until and (until.year, until.month, until.day) not in ((2049, 12, 31), (2149, 12, 31)):
                levels[self.time.not_after(until)] = Fraction()
        return [(time + 1, level) for time, level in sorted(levels.items()) if time < limits.PERIODS]
