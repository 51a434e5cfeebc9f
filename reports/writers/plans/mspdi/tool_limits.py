"""What the XML can hold but MS Project itself does not take. The file is written all the same, with a warning."""

from collections.abc import Iterator
from datetime import datetime

from .....engine.model.plan import Task
from ..fitting.draft import PlanDraft

_LONGEST_NAME = 255
_MOST_AVAILABILITY_PERIODS = 100
_LAST_YEAR = 2149
_MOST_UNITS = 60_000_000


def warn_of_limits(draft: PlanDraft) -> None:
    plan = draft.plan
    for noun, records in (("task", plan.tasks), ("resource", plan.resources)):
        long = [record.id for record in records if len(record.name) > _LONGEST_NAME]
        draft.note(noun, long, f"MS Project takes names of {_LONGEST_NAME} characters, so it will cut those of {{}}")

    changing = [resource.id for resource in plan.resources if len(resource.availability) > _MOST_AVAILABILITY_PERIODS]
    sentence = f"MS Project takes {_MOST_AVAILABILITY_PERIODS} availability periods, fewer than those of {{}}"
    draft.note("resource", changing, sentence)

    late = [task.id for task in plan.tasks if any(moment and moment.year > _LAST_YEAR for moment in _moments(task))]
    draft.note("task", late, f"MS Project takes dates up to the year {_LAST_YEAR}, and will refuse some of {{}}")

    units = [(assignment.resource or "none", assignment.units) for assignment in plan.assignments]
    units += [(resource.id, resource.units) for resource in plan.resources]
    units += [(resource.id, span.units) for resource in plan.resources for span in resource.availability]
    large = dict.fromkeys(resource for resource, amount in units if amount > _MOST_UNITS)
    draft.note("resource", large, f"MS Project takes up to {_MOST_UNITS:,} units, fewer than are given for {{}}")


def _moments(task: Task) -> Iterator[datetime | None]:
    yield from (task.deadline, task.manual_finish, task.stored.finish)
    yield from (constraint.moment for constraint in task.constraints)
