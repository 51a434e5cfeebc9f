"""What the period view has no place for, gathered so that each kind is named once."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from ...model.plan import Assignment, Plan, PlanResource, Task
from ...model.plan.resources import SECONDARY_GROUP
from ...model.plan.tasks import NORMAL_PRIORITY
from ...model.wording import enumerate_some, some
from .conventions import LIMIT_NOTE, original_id_fields


class Losses:
    """Collects what is lost: `add` for the plan as a whole, and `add_for` for one task, resource or assignment."""

    def __init__(self) -> None:
        self._of_the_plan: list[str] = []
        self._ids: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def __bool__(self) -> bool:
        return bool(self._of_the_plan or self._ids)

    def add(self, what: str) -> None:
        self._of_the_plan.append(what)

    def add_for(self, what: str, noun: str, identifier: str) -> None:
        self._ids[what, noun][identifier] = None

    def in_words(self) -> list[str]:
        return [*self._of_the_plan, *(f"{what} of {some(noun, ids)}" for (what, noun), ids in self._ids.items())]


def lost_with(task: Task, project_calendar: str, id_fields: Collection[str]) -> Iterator[str]:
    """The kinds of data on a task that an instance cannot hold. The custom fields `id_fields` do not count."""
    progress = task.progress
    present = {
        "the notes": task.notes,
        "the costs": task.cost.total or task.fixed_cost,
        "the progress": progress.per_cent or progress.actual_start or progress.actual_finish,
        "the levelling delays": task.levelling_delay,
        "the baselines": task.baselines,
        "the custom fields": any(own.field not in id_fields for own in task.fields),
        "the own calendars": task.calendar not in (None, project_calendar),
        "the rule 'as late as possible'": task.as_late_as_possible,
        "the stretching, as a level of effort,": task.level_of_effort,
    }
    return (what for what, value in present.items() if value)


def left_behind(plan: Plan) -> str | None:
    """A sentence on the data that the view leaves out but does not count as a loss, because it sets no date.

    None if the plan has no such data.
    """
    resources = plan.resources
    with_notes: list[PlanResource | Assignment] = [*resources, *plan.assignments]
    with_details: list[Task | PlanResource | Assignment] = [*plan.tasks, *with_notes]
    present = {
        "priorities": any(task.priority != NORMAL_PRIORITY for task in plan.tasks),
        "the marks of manual tasks": any(task.manual for task in plan.tasks),
        "the ids from before renumbering": original_id_fields(plan),
        "the status date": plan.status_date,
        "other calendars": any(own.id != plan.calendar and not own.only_inherits for own in plan.calendars),
        "the names of holidays": any(exception.name for own in plan.calendars for exception in own.exceptions),
        "resource groups": any(resource.group not in ("", SECONDARY_GROUP) for resource in resources),
        "the notes, fields and baselines of resources and assignments": any(
            (row.notes and not LIMIT_NOTE.fullmatch(row.notes)) or row.fields or row.baselines for row in with_notes
        ),
        "the project's notes": plan.project_summary and plan.project_summary.notes,
        "details such as the author and initials": plan.details or any(row.details for row in with_details),
    }
    kinds = [*(what for what, value in present.items() if value), *plan.only_in_origin]
    return f"periods leave out {enumerate_some(kinds, len(kinds))}; --to plan keeps them" if kinds else None
