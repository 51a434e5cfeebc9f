"""Primavera and SDEF link, constrain and assign only activities, so what a summary has goes to those under it."""

from collections.abc import Iterator

from .....engine.model.plan import Constraint, Outline, PlanLink, Task
from .....engine.model.plan.working_time import moment_of
from .draft import PlanDraft

# With more than this many pairs of activities, a link between two summaries goes through a milestone.
_MOST_PAIRS = 1000


def drop_inactive(draft: PlanDraft) -> None:
    plan = draft.plan
    inactive = {task.id: None for task, active in zip(plan.tasks, Outline(plan.tasks).active) if not active}
    draft.lose("all that is inactive", "task", inactive)
    draft.change(
        tasks=tuple(task for task in plan.tasks if task.id not in inactive),
        links=tuple(link for link in plan.links if link.source not in inactive and link.target not in inactive),
        assignments=tuple(assignment for assignment in plan.assignments if assignment.task not in inactive),
    )


def hand_down(draft: PlanDraft) -> None:
    """Move the summaries' dates and links to the activities under them, and drop the summaries' assignments."""
    summaries = {task.id: task for task in draft.plan.tasks if task.summary}
    _hand_down_dates(draft, summaries)
    if linked := [link for link in draft.plan.links if link.source in summaries or link.target in summaries]:
        ends = dict.fromkeys(end for link in linked for end in (link.source, link.target) if end in summaries)
        draft.note("task", ends, "the links of the summaries went to the activities under them: {}")
        _hand_down_links(draft)
    assignments = draft.plan.assignments
    draft.lose(
        "the assignments to summaries",
        "task",
        {assignment.task: None for assignment in assignments if assignment.task in summaries and assignment.resource},
    )
    draft.change(assignments=tuple(assignment for assignment in assignments if assignment.task not in summaries))


def _hand_down_dates(draft: PlanDraft, summaries: dict[str, Task]) -> None:
    dated = [name for name, task in summaries.items() if task.manual or task.constraints or task.deadline]
    if not dated:
        return
    schedule = draft.needed_schedule()
    tasks = list(schedule.plan.tasks)
    for row in schedule.activities:
        if schedule.drivers[row] == "summary":
            held = Constraint("start no earlier than", moment_of(schedule.early_span(row).start))
            tasks[row] = tasks[row]._replace(
                constraints=(held, *(c for c in tasks[row].constraints if not c.holds_back))
            )
    for row, task in enumerate(tasks):
        if task.summary:
            tasks[row] = task._replace(
                manual=False, manual_start=None, manual_finish=None, constraints=(), deadline=None
            )
    draft.change(tasks=tuple(tasks))
    draft.lose("the summaries' own dates, beyond holding back their activities,", "task", dated)


def _hand_down_links(draft: PlanDraft) -> None:
    """A summary starts with its first activity, and finishes when all have."""
    schedule = draft.needed_schedule()
    outline, tasks = schedule.outline, schedule.plan.tasks
    junctions: list[Task] = []

    def expanded(link: PlanLink) -> Iterator[PlanLink]:
        source, target = outline.row_of[link.source], outline.row_of[link.target]
        if outline.is_under(source, target) or outline.is_under(target, source):
            return
        rows = list(outline.activities(source))
        if link.type[0] == "S" and rows:
            rows = [min(rows, key=lambda row: schedule.early_span(row).start)]
        sources, targets = [tasks[row].id for row in rows], [tasks[row].id for row in outline.activities(target)]
        if min(len(sources), len(targets)) > 1 and len(sources) * len(targets) > _MOST_PAIRS:
            junction = Task(f"{link.source} to {link.target}", f"End of {tasks[source].name}", milestone=True)
            junctions.append(junction)
            yield from (PlanLink(one, junction.id) for one in sources)
            sources = [junction.id]
        yield from (link._replace(source=one, target=other) for one in sources for other in targets)

    links = tuple(dict.fromkeys(new_link for link in schedule.plan.links for new_link in expanded(link)))
    draft.change(tasks=(*tasks, *junctions), links=links)
