"""A workbook of ours whose table was changed: the changes are made in the whole plan that it stores."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ....engine.model.plan import Assignment, CustomField, FieldValue, Plan, PlanLink, PlanResource, Task
from ....engine.model.plan.tasks import TimeUnit

# These members of a task are taken from the table as they stand, if they were changed there.
_SHOWN = ("name", "parent", "summary", "milestone", "constraints", "deadline", "wbs")
_NOTES = "Notes"


class Edits:
    """Applies the changes made in a table to the `whole` plan.

    `before` is the plan read from the table as it was written, and `after` the plan read from the changed table.
    """

    def __init__(self, whole: Plan, before: Plan, after: Plan) -> None:
        self.whole, self.before, self.after = whole, before, after
        self.resources = list(whole.resources)
        self.custom_fields = list(whole.custom_fields)
        self._names_before = {field.id: field.name for field in before.custom_fields}
        self._names_after = {field.id: field.name for field in after.custom_fields}

    def applied(self) -> Plan:
        stored, shown = ({task.id: task for task in plan.tasks} for plan in (self.whole, self.before))
        tasks = []
        for task in self.after.tasks:
            if task.id in stored and task.id in shown:
                tasks.append(self._task(stored[task.id], shown[task.id], task))
            else:
                tasks.append(self._task(Task(task.id), Task(task.id), task))
        assignments = tuple(self._assignments())
        return replace(
            self.whole,
            tasks=tuple(tasks),
            links=tuple(self._links()),
            assignments=assignments,
            resources=tuple(self.resources),
            custom_fields=tuple(self.custom_fields),
        )

    def _minutes(self, minutes: float, unit: TimeUnit, elapsed: bool) -> float:
        """Convert minutes of the table, whose day has eight hours, to those of the plan, whose day may differ."""
        return minutes if elapsed else minutes / self.after.minutes_in(unit) * self.whole.minutes_in(unit)

    def _task(self, task: Task, before: Task, after: Task) -> Task:
        changed = {name: getattr(after, name) for name in _SHOWN if getattr(after, name) != getattr(before, name)}
        task = task._replace(**changed)
        progress = task.progress
        if after.progress.per_cent != before.progress.per_cent:
            progress = progress._replace(per_cent=after.progress.per_cent)
        length = after.duration / self.after.minutes_in(after.unit), after.elapsed
        if length != (before.duration / self.before.minutes_in(before.unit), before.elapsed):
            duration = self._minutes(after.duration, after.unit, after.elapsed)
            if progress.remaining_duration is not None and not task.is_finished:
                progress = progress._replace(remaining_duration=max(0, duration - (progress.actual_duration or 0)))
            task = task._replace(duration=duration, elapsed=after.elapsed)
        if after.stored != before.stored:
            task = task._replace(stored=after.stored)
        return self._with_fields(task._replace(progress=progress), before, after)

    def _with_fields(self, task: Task, before: Task, after: Task) -> Task:
        old = {self._names_before[own.field]: own.value for own in before.fields}
        new = {self._names_after[own.field]: own.value for own in after.fields}
        for name in [name for name in old | new if old.get(name) != new.get(name)]:
            if name == _NOTES:
                task = task._replace(notes=new.get(name, ""))
                continue
            field = self._field_called(name)
            others = tuple(own for own in task.fields if own.field != field)
            task = task._replace(fields=(*others, FieldValue(field, new[name])) if name in new else others)
        return task

    def _field_called(self, name: str) -> str:
        for field in self.custom_fields:
            if field.owner == "task" and name in (field.name, field.id):
                return field.id
        self.custom_fields.append(CustomField(name, name))
        return name

    def _links(self) -> Iterator[PlanLink]:
        stored = {_ends_and_type(link): link for link in self.whole.links}
        unchanged = set(self.before.links)
        for link in self.after.links:
            if link in unchanged and _ends_and_type(link) in stored:
                yield stored[_ends_and_type(link)]
            elif link.unit == "per cent":
                yield link
            else:
                yield link._replace(lag=self._minutes(link.lag, link.unit, link.elapsed))

    def _assignments(self) -> Iterator[Assignment]:
        stored, before, after = (_by_task(plan) for plan in (self.whole, self.before, self.after))
        shown = {resource.id for resource in self.whole.resources if resource.kind == "work"}
        for task in self.after.tasks:
            if after[task.id] == before[task.id]:
                yield from stored[task.id]
                continue
            yield from (own for own in stored[task.id] if own.resource not in shown)
            old = {own.resource: own for own in stored[task.id]}
            for own in after[task.id]:
                resource = self._resource_called(str(own.resource))
                yield old[resource] if own in before[task.id] and resource in old else own._replace(resource=resource)

    def _resource_called(self, name: str) -> str:
        for resource in self.resources:
            if name == (resource.name or resource.id):
                return resource.id
        self.resources.append(PlanResource(name, name))
        return name


def _ends_and_type(link: PlanLink) -> tuple[str, str, str]:
    return link[:3]


def _by_task(plan: Plan) -> dict[str, list[Assignment]]:
    assignments = defaultdict(list)
    for assignment in plan.assignments:
        assignments[assignment.task].append(assignment)
    return assignments
