"""A plan by Primavera's rules, restated by MS Project's."""

from collections import defaultdict

from .....engine.model.plan import Constraint, PlanLink, Progress, Task
from .....engine.model.plan.working_time import MINUTE, instant_of, moment_of
from .....engine.plans.schedule import PlanSchedule
from ..fitting.draft import PlanDraft
from ..fitting.lags import count_lags_on
from ..fitting.user_data import add_field


def restate_for_ms_project(draft: PlanDraft) -> None:
    plan, schedule = draft.plan, draft.needed_schedule()
    count_lags_on(draft, "successor")
    rows = schedule.outline.row_of
    draft.change_each("tasks", lambda task: task if task.summary else _restated(draft, schedule, rows[task.id]))
    planned = {old.id: old.duration for old, new in zip(plan.tasks, draft.plan.tasks) if old.duration != new.duration}
    add_field(
        draft, "Original duration", "task", lambda task: f"{planned[task.id] / 60:g} h" if task.id in planned else None
    )
    efforts = {task.id: None for task in plan.tasks if task.level_of_effort}
    draft.lose("the stretching, as a level of effort,", "task", efforts)
    draft.change(links=tuple(link for link in draft.plan.links if link.source not in efforts), subprojects=())


def _restated(draft: PlanDraft, schedule: PlanSchedule, row: int) -> Task:
    task, work = schedule.plan.tasks[row], schedule.network.work[row]
    span = schedule.early[row]
    plain = task._replace(marks=None, level_of_effort=False, spans_summary=False, expected_finish=None)
    if span is None:
        return plain
    if task.level_of_effort:
        plain = plain._replace(manual=True, manual_start=moment_of(span.start), manual_finish=moment_of(span.finish))
    progress = _progress(schedule, row)
    constraints, deadline = _constraints(draft, schedule, row)
    follows_resources = any(part.time is not work.time for part in work.parts)
    is_usual = follows_resources or task.calendar == schedule.plan.calendar
    return plain._replace(
        duration=(progress.actual_duration or 0) + (progress.remaining_duration or 0),
        calendar=None if is_usual else task.calendar,
        fixed="units" if follows_resources else "duration",
        constraints=constraints,
        deadline=deadline.moment if deadline else None,
        progress=progress,
    )


def _progress(schedule: PlanSchedule, row: int) -> Progress:
    """MS Project's duration is the actual one and the remaining one together, and begun work says where it resumes."""
    task, span, work = schedule.plan.tasks[row], schedule.early_span(row), schedule.network.work[row]
    progress, time = task.progress._replace(stop=None, resume=None), work.time
    if task.is_finished:
        return progress._replace(actual_duration=time.between(*span) / MINUTE, remaining_duration=0)
    data_date = schedule.network.data_date(row) or span.start
    stop = max(span.start, min(instant_of(task.progress.stop) if task.progress.stop else data_date, data_date))
    remaining = schedule.linked[row] or span
    if task.is_begun and (task.manual or task.level_of_effort):
        remaining = span._replace(start=min(stop, span.finish))
    stretched = task.expected_finish or task.manual or task.level_of_effort
    seconds = time.between(*remaining) if stretched else max(part.seconds for part in work.parts)
    progress = progress._replace(actual_duration=0, remaining_duration=seconds / MINUTE)
    if not task.is_begun:
        return progress
    done = time.between(span.start, stop) / MINUTE
    return progress._replace(actual_duration=done, stop=moment_of(stop), resume=moment_of(max(stop, remaining.start)))


def _constraints(
    draft: PlanDraft, schedule: PlanSchedule, row: int
) -> tuple[tuple[Constraint, ...], Constraint | None]:
    """One constraint and a deadline. A missed limit would pull the task ahead of its links, so it is a deadline."""
    task, span, work = schedule.plan.tasks[row], schedule.early_span(row), schedule.network.work[row]

    def is_met(limit: Constraint) -> bool:
        reached = span.finish if limit.on_finish else span.start
        return limit.moment is not None and work.time.between(instant_of(limit.moment), reached) <= 0

    def as_finish(constraint: Constraint) -> int:
        instant = instant_of(constraint.moment) if constraint.moment else span.finish
        return instant if constraint.on_finish else work.finish_from(instant)

    given = [rule._replace(external=False) for rule in task.constraints]
    if len(given) == 1 and (given[0].mandatory or not given[0].sets_limit or is_met(given[0])):
        firm = {"start on": Constraint("must start on"), "finish on": Constraint("must finish on")}
        return (firm.get(given[0].kind, given[0])._replace(moment=given[0].moment),), None
    mandatory = [rule for rule in given if rule.mandatory]
    holding = [
        Constraint("finish no earlier than" if rule.on_finish else "start no earlier than", rule.moment)
        for rule in given
        if rule.holds_back
    ]
    undated = [rule for rule in given if rule.moment is None]
    latest_holding = sorted(holding, key=as_finish)[-1:]
    chosen = mandatory[:1] or undated or latest_holding
    if len(holding) > 1 or (holding and task.as_late_as_possible):
        draft.lose("the weaker of two constraints", "task", [task.id])
    limits = [as_finish(rule) for rule in given if rule.sets_limit and not rule.mandatory]
    return tuple(chosen), Constraint("finish no later than", moment_of(min(limits))) if limits else None


def one_link_a_pair(draft: PlanDraft) -> None:
    """MS Project takes one link between two tasks, so any other goes by way of a milestone, to the same effect."""
    plan = draft.plan
    tasks = {task.id: task for task in plan.tasks}
    added: dict[str, list[Task]] = defaultdict(list)
    links: dict[tuple[str, str], PlanLink] = {}
    for link in dict.fromkeys(plan.links):
        if (link.source, link.target) in links:
            target = tasks[link.target]
            name = f"{link.type} link from {link.source} to {link.target}"
            relay = Task(f"{name} {len(added[target.id]) + 1}", name, target.parent, milestone=True)
            added[target.id].append(relay)
            links[link.source, relay.id] = PlanLink(link.source, relay.id, "SS" if link.type[0] == "S" else "FS")
            link = link._replace(source=relay.id)
        links[link.source, link.target] = link
    draft.note(
        "task", added, "MS Project takes one link between two tasks, so a milestone carries the second link to {}"
    )
    draft.change(
        tasks=tuple(row for task in plan.tasks for row in (*added.get(task.id, ()), task)), links=tuple(links.values())
    )
