"""Repairs that all readers of planners' files make in the same way. The user is always told of them."""

from collections.abc import Collection, Iterable, Sequence

from ...engine.model.plan import Assignment, Plan, PlanLink, PlanResource, Task
from ...engine.model.plan.outline import parents_by_level
from ...engine.model.plan.plan import amend_plan
from ...engine.model.plan.task_calendars import TaskCalendars
from ...engine.model.plan.working_time import MINUTE, instant_of
from ...engine.model.wording import counted, enumerate_some, some
from ..text_tools.text import Text


def known_calendar(text: Text, calendar_id: str | None, known: Collection[str]) -> str | None:
    """None for a calendar that is not in the file, so that the project's stands in for it."""
    if calendar_id is not None and calendar_id not in known:
        text.warn_once(f"calendar {calendar_id}", f"calendar {calendar_id} is named, but is not in the file")
        return None
    return calendar_id


def outlined(tasks: Sequence[Task], levels: Sequence[int]) -> list[Task]:
    """A row is a summary if rows of a deeper level follow it, whatever the file calls it."""
    parents = parents_by_level(levels)
    summaries = set(parents)
    return [
        task._replace(parent=None if parent is None else tasks[parent].id, summary=row in summaries)
        for row, (task, parent) in enumerate(zip(tasks, parents))
    ]


def links_within(text: Text, tasks: Sequence[Task], links: Iterable[PlanLink]) -> tuple[PlanLink, ...]:
    """The links whose ends are in the file. Any other may once have set dates, so it is a loss."""
    task_ids = {task.id for task in tasks}
    valid, dangling = [], []
    for link in links:
        if link.source in task_ids and link.target in task_ids:
            valid.append(link)
        else:
            dangling.append(f"{link.source} -> {link.target}")
    if dangling:
        count = counted(len(dangling), "link")
        text.unread.append(f"{count} with an end that is no task of this file ({enumerate_some(dangling, 5)})")
    return tuple(valid)


def assignments_within(
    text: Text, tasks: Sequence[Task], resources: Sequence[PlanResource], assignments: Iterable[Assignment]
) -> tuple[Assignment, ...]:
    """The assignments whose task and resource are in the file."""
    task_ids = {task.id for task in tasks}
    resource_ids = {None, *(resource.id for resource in resources)}
    valid, dangling = [], []
    for assignment in assignments:
        if assignment.task in task_ids and assignment.resource in resource_ids:
            valid.append(assignment)
        elif assignment.resource is not None:
            dangling.append(f"resource {assignment.resource} on task {assignment.task}")
    if dangling:
        count, named = counted(len(dangling), "assignment"), enumerate_some(dangling, 5)
        text.warnings.append(f"{count} left out, whose task or resource is not in the file: {named}")
    return tuple(valid)


def with_durations_from_dates(text: Text, plan: Plan, lacking: Collection[str]) -> Plan:
    """An activity that gives no duration lasts from its start to its finish. Without those it takes no time."""
    if not lacking:
        return plan
    calendars = TaskCalendars(plan)
    tasks, undated = [], []
    for task in plan.tasks:
        if task.id in lacking and not task.summary:
            start, finish = task.manual_start or task.stored.start, task.manual_finish or task.stored.finish
            if start and finish:
                seconds = calendars.of_task(task).between(instant_of(start), instant_of(finish))
                task = task._replace(duration=max(0, seconds) / MINUTE)
            elif not task.milestone:
                undated.append(task.id)
        tasks.append(task)
    if undated:
        text.warnings.append(f"with no duration and no dates in the file, no time is given to {some('task', undated)}")
    return amend_plan(plan, tasks=tuple(tasks))
