"""A plan that gives a levelled schedule when it is scheduled again, and is otherwise as it was."""

from ..model.plan import Constraint, Plan, Task
from ..model.plan.plan import amend_plan
from ..model.plan.tasks import NOTHING_STORED
from ..model.plan.working_time import instant_of, moment_of
from ..plans.changes import undated
from ..plans.forward import Bounds, ForwardPass
from ..plans.levelling_terms import LevellingTerms
from ..plans.network import Span, Spans

# In Primavera an activity has a primary and a secondary constraint.
_CONSTRAINTS_IN_PRIMAVERA = 2


def levelled_plan(terms: LevellingTerms, linked: Spans) -> Plan:
    """The plan with the constraints that hold its activities at the `linked` spans."""
    plan, early = terms.plan, terms.unlevelled.linked
    moved = {plan.tasks[row].id for row in terms.movable if linked[row] != early[row]}
    if not moved:
        return plan
    constrained = _ConstrainingPass(terms, linked).run(terms.network.logic.order)
    # Late dates and floats have changed everywhere. What has begun and not moved keeps the dates that its tool gave it.
    tasks = (
        task if task.is_begun and not task.summary and task.id not in moved else _undated(task)
        for task in constrained.tasks
    )
    return amend_plan(
        plan,
        start=moment_of(terms.unlevelled.project_start),
        finish_by=None if plan.rules.from_finish else plan.finish_by,
        rules=plan.rules._replace(from_finish=False),
        tasks=tuple(tasks),
        assignments=tuple(
            own._replace(kept=undated(own.kept)) if own.task in moved else own for own in plan.assignments
        ),
        project_summary=plan.project_summary and _undated(plan.project_summary),
    )


def _undated(task: Task) -> Task:
    return task._replace(stored=NOTHING_STORED, kept=undated(task.kept))


class _ConstrainingPass(ForwardPass):
    """A forward pass that constrains each task that would not otherwise get its `wanted` span.

    The changed tasks are left in `tasks`.
    """

    def __init__(self, terms: LevellingTerms, wanted: Spans) -> None:
        super().__init__(terms.network, terms.unlevelled.project_start, {})
        self.wanted, self.fixed, self.tasks = wanted, terms.fixed, list(terms.plan.tasks)

    def place(self, row: int, task: Task, bounds: Bounds) -> None:
        wanted = None if row in self.fixed or task.is_finished else self.wanted[row]
        if wanted and task.as_late_as_possible:
            task = task._replace(constraints=tuple(own for own in task.constraints if own.moment))
        super().place(row, task, bounds)
        if wanted and self.linked[row] != wanted:
            task = self._held(row, task, bounds, wanted)
            super().place(row, task, bounds)
        self.tasks[row] = task

    def _is_held_by_its_finish(self, row: int, task: Task, bounds: Bounds) -> bool:
        """Whether to constrain the finish rather than the start. Either gives the same dates.

        The finish is chosen if it has such a constraint already. It is also chosen if a link leads to it under
        Primavera's rules, because MPXJ needs that in XER.
        """
        if len(self.network.work[row].parts) > 1:
            return False
        is_held = any(own.kind == "finish no earlier than" for own in task.constraints)
        return is_held or (bounds.finish is not None and self.network.data_date(row) is not None)

    def _held(self, row: int, task: Task, bounds: Bounds, wanted: Span) -> Task:
        """The task with a constraint, or for begun work a resume date, that puts it at the wanted span."""
        start = moment_of(wanted.start)
        if task.is_begun:
            stop = task.progress.stop or self.network.projects[row].status_date
            return task._replace(progress=task.progress._replace(stop=stop, resume=start))
        hold = Constraint("start no earlier than", start)
        if self._is_held_by_its_finish(row, task, bounds):
            hold = Constraint("finish no earlier than", moment_of(wanted.finish))
        others = [own for own in task.constraints if own.external or own.kind != hold.kind]
        if self.network.data_date(row) is not None:
            own = sorted((own for own in others if not own.external), key=lambda own: own.holds_back)
            outside = [own for own in others if own.external]
            return task._replace(constraints=(hold, *own[: _CONSTRAINTS_IN_PRIMAVERA - 1], *outside))
        # MS Project takes one constraint, so a limit that the task had becomes its deadline.
        work = self.network.work[row]
        limits = [(own.on_finish, instant_of(own.moment)) for own in others if own.moment and own.sets_limit]
        deadlines = [moment_of(limit if on_finish else work.finish_from(limit)) for on_finish, limit in limits]
        deadline = min(filter(None, [task.deadline, *deadlines]), default=None)
        return task._replace(constraints=(hold,), deadline=deadline, levelling_delay=0)
