"""Which calendar a task, and each resource on it, works by."""

from .calendar_set import CalendarSet
from .plan import Plan
from .tasks import Task
from .working_time import ELAPSED, WorkingTime


class TaskCalendars:
    """Finds the working time of each task and assignment of a plan.

    Nothing can be scheduled on a calendar that has no working time. The project calendar is used in its place, and
    its id is added to `never_working`, a dict that serves as an ordered set.
    """

    def __init__(self, plan: Plan) -> None:
        self.all = CalendarSet(plan.calendars)
        self.project = self.all[plan.calendar]
        self.never_working: dict[str, None] = {}
        self._resource_calendars = {r.id: r.calendar for r in plan.resources if r.kind == "work"}

    def named(self, calendar_id: str | None) -> WorkingTime:
        if calendar_id is None:
            return self.project
        if not self.all[calendar_id].ever_works:
            self.never_working[calendar_id] = None
            return self.project
        return self.all[calendar_id]

    def of_task(self, task: Task) -> WorkingTime:
        """The calendar on which the task's duration is counted, leaving its resources aside."""
        return ELAPSED if task.elapsed else self.named(task.calendar)

    def is_work_resource(self, resource_id: str | None) -> bool:
        """Whether it is a resource that works, and so has a calendar: not a material or a cost."""
        return resource_id in self._resource_calendars

    def of_assignment(self, task: Task, resource_id: str | None) -> WorkingTime:
        """The resource's calendar. If the task has its own too, the time that they share, if there is any."""
        calendar_id = self._resource_calendars.get(resource_id or "")
        if calendar_id is None or task.elapsed or (task.calendar is not None and task.ignores_resource_calendars):
            return self.of_task(task)
        if task.calendar is None:
            return self.named(calendar_id)
        common = self.all.common(self.of_task(task), self.named(calendar_id))
        return common if common.ever_works else self.of_task(task)
