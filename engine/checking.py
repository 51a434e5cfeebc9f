"""The checker. It reads the instance as given, shares no logic with a solver, and sweeps events."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from .model import Activity, Instance, Piece, Resource
from .model.arithmetic import ceil_div
from .model.wording import enumerate_some

Pieces = dict[str, list[Piece]]


class Miss(NamedTuple):
    """A date that a schedule misses by `amount` periods, or a resource that it overloads by `amount` units."""

    kind: Literal["date", "overload"]
    activity: str | None
    resource: str | None
    amount: float
    message: str


@dataclass(frozen=True, slots=True)
class CheckResult:
    """What `check` found. In a condition it counts as true if there is no violation.

    It is a plain immutable record, and building one raises nothing.

    Attributes:
        source: Where the instance or plan was read.
        violations: A sentence for each rule that is broken.
        makespan: The last finish in the schedule, or None if no schedule was given.
        warnings: Remarks that do not make the schedule invalid, such as those of the reader.
    """

    source: str
    violations: tuple[str, ...]
    makespan: int | None = None
    warnings: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        """Whether there is no violation."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


def find_violations(instance: Instance, schedule: Iterable[Piece]) -> list[str]:
    """Every way in which the schedule breaks the instance's rules. Imposed dates are taken as they stand."""
    activities = {activity.id: activity for activity in instance.activities}
    violations: list[str] = []
    pieces: Pieces = defaultdict(list)
    listed = set()
    for piece in sorted(schedule, key=lambda piece: (piece.start, piece.finish)):
        listed.add(piece.activity)
        if problem := _malformed(activities.get(piece.activity), piece):
            violations.append(problem)
        else:
            pieces[piece.activity].append(piece)
    pieces = dict(pieces)
    violations += _missing(instance, listed)
    for identifier, own in pieces.items():
        violations += _piece_rules(activities[identifier], own)
    violations += _dates(instance, pieces)
    violations += _links(instance, activities, pieces)
    violations += _mode_groups(instance, pieces)
    users: dict[str, list[tuple[Activity, Piece]]] = defaultdict(list)
    for identifier, own in pieces.items():
        for piece in own:
            for resource_id in activities[identifier].modes[piece.mode - 1].demand:
                users[resource_id].append((activities[identifier], piece))
    for resource in instance.resources:
        if resource.key:
            violations += _resource(resource, users[resource.id])
    violations += _portfolio(instance, pieces)
    return violations


def _malformed(activity: Activity | None, piece: Piece) -> str | None:
    if activity is None:
        return f"the schedule has activity {piece.activity}, which the instance does not"
    if not 1 <= piece.mode <= len(activity.modes):
        return f"activity {activity.label} has no mode {piece.mode}"
    if piece.start < 0 or piece.finish < piece.start:
        return f"activity {activity.label} cannot run from {piece.start} to {piece.finish}"
    duration = activity.modes[piece.mode - 1].duration
    if duration is not None and piece.finish - piece.start != duration:
        return (
            f"activity {activity.label} runs from {piece.start} to {piece.finish}, "
            f"but its duration in mode {piece.mode} is {duration}"
        )
    return None


def _missing(instance: Instance, listed: set[str]) -> Iterator[str]:
    """Only a candidate project, one with returns or an NPV, may be left out, and only as a whole."""
    begun = {activity.project for activity in instance.activities if activity.id in listed}
    rejected = {
        project.id
        for project in instance.projects
        if project.id not in begun and (project.returns is not None or project.npv is not None)
    }
    for activity in instance.activities:
        if activity.id not in listed and activity.project not in rejected:
            yield f"activity {activity.label} is missing from the schedule"


def _piece_rules(activity: Activity, own: Sequence[Piece]) -> Iterator[str]:
    if activity.work is None:
        if len(own) > 1:
            yield f"activity {activity.label} is listed {len(own)} times, but may not be interrupted"
        return
    done = sum((piece.finish - piece.start) * (activity.modes[piece.mode - 1].rate or 0) for piece in own)
    if done < activity.work:
        yield f"activity {activity.label} gets {done} of its {activity.work} units of work"
    for before, after in pairwise(own):
        if after.start < before.finish:
            yield f"activity {activity.label} overlaps itself in period {after.start + 1}"
        elif after.start == before.finish and after.mode != before.mode:
            yield f"activity {activity.label} changes mode at {after.start} without an idle period"


def _dates(instance: Instance, pieces: Pieces) -> Iterator[str]:
    projects = {project.id: project for project in instance.projects}
    for activity in instance.activities:
        if activity.id not in pieces:
            continue
        start, finish = pieces[activity.id][0].start, pieces[activity.id][-1].finish
        earliest = [(activity.not_before, "its imposed start")]
        latest = [(activity.finish_by, "its imposed finish"), (instance.deadline, "the deadline")]
        if activity.project is not None:
            project = projects[activity.project]
            earliest.append((project.release, f"the release of project {project.id}"))
            if project.returns is not None:
                latest.append((len(project.returns), f"the last return of project {project.id}"))
        for time, what in earliest:
            if start < time:
                yield f"activity {activity.label} starts at {start}, before {what} at {time}"
        for limit, what in latest:
            if limit is not None and finish > limit:
                yield f"activity {activity.label} finishes at {finish}, after {what} at {limit}"


def _links(instance: Instance, activities: dict[str, Activity], pieces: Pieces) -> Iterator[str]:
    def end(activity: str, letter: str) -> tuple[int, int, str]:
        if letter == "S":
            return pieces[activity][0].start, pieces[activity][0].mode, "starts"
        return pieces[activity][-1].finish, pieces[activity][-1].mode, "finishes"

    for source, target, kind, lags in instance.links:
        if source in pieces and target in pieces:
            source_time, source_mode, source_verb = end(source, kind[0])
            target_time, target_mode, target_verb = end(target, kind[1])
            if kind[1] == "F" and (done := _time_done(activities[target], pieces[target])) < target_time:
                target_time, target_verb = done, "has done its work"
            lag = lags if isinstance(lags, int) else lags[source_mode - 1][target_mode - 1]
            if target_time < source_time + lag:
                yield (
                    f"the {kind} link from {source} to {target} with lag {lag} is broken: "
                    f"{source} {source_verb} at {source_time} and {target} {target_verb} at {target_time}"
                )


def _time_done(activity: Activity, own: Sequence[Piece]) -> int:
    """The time at which the work content is done, or the last finish if there is none.

    A link to the finish is measured to this time, so that needless extra periods cannot satisfy it.
    """
    left = activity.work or 0
    if not left:
        return own[-1].finish
    for piece in own:
        rate = activity.modes[piece.mode - 1].rate or 1
        if left <= rate * (piece.finish - piece.start):
            return piece.start + ceil_div(left, rate)
        left -= rate * (piece.finish - piece.start)
    return own[-1].finish


def _mode_groups(instance: Instance, pieces: Pieces) -> Iterator[str]:
    for group in instance.mode_groups:
        modes = {piece.mode for member in group for piece in pieces.get(member, ())}
        if len(modes) > 1:
            yield (
                f"activities {enumerate_some(group)} are a mode group, but run in modes {enumerate_some(sorted(modes))}"
            )


def _resource(resource: Resource, users: Sequence[tuple[Activity, Piece]]) -> Iterator[str]:
    stretches: list[tuple[int, int, int, str]] = []
    consumed = 0
    for activity, piece in users:
        amount = activity.modes[piece.mode - 1].demand[resource.id]
        if isinstance(amount, int):
            stretches.append((piece.start, piece.finish, amount, activity.id))
            consumed += amount if activity.work is None else amount * (piece.finish - piece.start)
        else:
            stretches += [(t, t + 1, units, activity.id) for t, units in enumerate(amount, piece.start)]
            consumed += sum(amount)
    if resource.budget is not None and consumed > resource.budget:
        yield f"resource {resource.label}: {consumed} units are used in all, but there are {resource.budget}"
    if resource.per_period:
        yield from _overloads(resource, stretches)
    elif resource.kind == "partial" and isinstance(resource.capacity, int):
        used = sum(units for p in resource.periods for start, end, units, _ in stretches if start < p <= end)
        if used > resource.capacity:
            yield (
                f"resource {resource.label}: {used} units are used in its periods, but there are {resource.capacity}"
            )


def _overloads(resource: Resource, stretches: Sequence[tuple[int, int, int, str]]) -> Iterator[str]:
    """Sweep over the times at which use or capacity changes. A stretch is (start, finish, units, activity id)."""
    levels = dict(resource.capacity_steps())
    changes: dict[int, list[tuple[str, int]]] = {time: [] for time in levels}
    for start, finish, units, activity in stretches:
        if finish > start and units:
            changes.setdefault(start, []).append((activity, units))
            changes.setdefault(finish, []).append((activity, -units))
    working: dict[str, int] = {}
    used, capacity = 0, levels[0]
    for time, following in pairwise(sorted(changes)):
        for activity, units in changes[time]:
            used += units
            working[activity] = working.get(activity, 0) + units
            if not working[activity]:
                del working[activity]
        capacity = levels.get(time, capacity)
        if used > capacity:
            when = f"period {following}" if following == time + 1 else f"periods {time + 1} to {following}"
            yield (
                f"resource {resource.label} is over its capacity of {capacity} in {when}: "
                f"{used} units go to {enumerate_some(working)}"
            )


def _portfolio(instance: Instance, pieces: Pieces) -> Iterator[str]:
    if instance.selection is None:
        return
    most_selected, most_at_once, _ = instance.selection
    selected = set()
    changes: dict[int, list[tuple[str, int]]] = defaultdict(list)
    for activity in instance.activities:
        if activity.project is not None:
            for piece in pieces.get(activity.id, ()):
                selected.add(activity.project)
                changes[piece.start].append((activity.project, 1))
                changes[piece.finish].append((activity.project, -1))
    if most_selected is not None and len(selected) > most_selected:
        yield f"{len(selected)} projects are selected, but max_selected is {most_selected}"
    if most_at_once is None:
        return
    running: dict[str, int] = defaultdict(int)
    for time in sorted(changes):
        for project, change in changes[time]:
            running[project] += change
        working = sorted(project for project, count in running.items() if count)
        if len(working) > most_at_once:
            yield (
                f"projects {enumerate_some(working)} all work in period {time + 1}, "
                f"but max_concurrent is {most_at_once}"
            )
