"""A plan's rows as table cells, for every report that shows them."""

from datetime import date, datetime

from ....engine.model.plan import Plan, Task
from ....engine.model.plan.tasks import TimeUnit
from ....engine.model.plan.working_time import DAY, MINUTE, finish_day, moment_of
from ....engine.plans.network import Span, Spans
from ....engine.plans.schedule import PlanSchedule
from ...document import Column, Facts, numbered_order
from ...plan_blocks import Outlined
from ..presentation import Order

_ABBREVIATIONS = {"minute": "min", "hour": "h", "day": "d", "week": "w", "month": "mo"}
NAME_COLUMNS = (Column("NO"), Column("TASK", kind="text"))


def brief_number(value: float) -> str:
    """At most two decimals, with no trailing zeros. Adding 0 turns -0.0 into 0.0."""
    return f"{round(value, 2) + 0:.2f}".rstrip("0").removesuffix(".")


def in_unit(plan: Plan, minutes: float, unit: TimeUnit, *, elapsed: bool = False) -> str:
    """As a planner writes it: "2.5 d", or "3 ed" for elapsed days."""
    amount = minutes / plan.minutes_in(unit, elapsed=elapsed)
    return f"{brief_number(amount)} {'e' if elapsed else ''}{_ABBREVIATIONS[unit]}"


def span_facts(start: datetime, finish: datetime, exact_duration: float, unit: str) -> Facts:
    total = f"{brief_number(exact_duration)} {unit.upper()}{'' if exact_duration == 1 else 'S'}"
    return [("START DATE:", start.date()), ("TOTAL DURATION =", total), ("FINISH DATE:", finish_day(start, finish))]


def iso_days(start: datetime, finish: datetime) -> list[str]:
    return [start.date().isoformat(), finish_day(start, finish).isoformat()]


class Rows:
    """The rows of a plan that a report shows, and their cells. A row is an index into `plan.tasks`.

    The orders "number" and "input" keep the outline. Any other order sorts the activities and leaves summaries out.
    """

    def __init__(self, schedule: PlanSchedule, spans: Spans, order: Order) -> None:
        self.schedule, self.plan, self.spans = schedule, schedule.plan, spans
        self.outlined = order in ("number", "input")
        if self.outlined:
            self.shown = [row for row, span in enumerate(spans) if span]
        else:
            self.shown = sorted(schedule.activities, key=lambda row: self._sort_key(row, order))
        self.show_hours = any(self._has_odd_hours(row) for row in schedule.activities)
        self.per_cents = self._per_cents()

    def span(self, row: int) -> Span:
        return self.spans[row] or self.schedule.early_span(row)

    def _sort_key(self, row: int, order: Order) -> tuple[int, object]:
        if order == "float":
            first = self.schedule.total_float(row)
        else:
            first = (self.schedule.late_span(row) if order == "late-start" else self.span(row)).start
        return first, numbered_order(self.plan.tasks[row].id)

    def _has_odd_hours(self, row: int) -> bool:
        """Whether an activity starts or ends within a day's work, so that its days alone would mislead."""
        time = self.schedule.network.work[row].time
        for instant in self.span(row):
            shifts = time.shifts_on(moment_of(instant).date())
            if shifts and shifts[0][0] < instant % DAY // MINUTE < shifts[-1][1]:
                return True
        return False

    def _per_cents(self) -> list[float]:
        """Each row's per cent complete. A summary has the mean of its activities, weighted by their durations."""
        tasks, parents = self.plan.tasks, self.schedule.outline.parents
        weights, done = [0.0] * len(tasks), [0.0] * len(tasks)
        for row in self.schedule.activities:
            weights[row] = tasks[row].duration or 1e-6  # Milestones count only where there is nothing else.
            done[row] = weights[row] * (100 if tasks[row].progress.actual_finish else tasks[row].progress.per_cent)
        for row in reversed(range(len(tasks))):
            if (parent := parents[row]) is not None:
                weights[parent] += weights[row]
                done[parent] += done[row]
        return [total / weight if weight else 0 for total, weight in zip(done, weights)]

    def name(self, row: int) -> Outlined:
        task = self.plan.tasks[row]
        return Outlined(task.name, self.schedule.outline.depths[row] if self.outlined else 0, task.summary)

    def duration(self, row: int) -> str:
        task: Task = self.plan.tasks[row]
        if not task.summary and not task.level_of_effort:
            return in_unit(self.plan, task.duration, task.unit, elapsed=task.elapsed)
        seconds = self.schedule.network.calendars.named(task.calendar).between(*self.span(row))
        return in_unit(self.plan, seconds / MINUTE, task.unit)

    def dates(self, span: Span) -> list[date]:
        start, finish = moment_of(span.start), moment_of(span.finish)
        return [start, finish] if self.show_hours else [start.date(), finish_day(start, finish)]

    def leading_columns(self) -> list[Column]:
        columns = [*NAME_COLUMNS, Column("DURATION")]
        if any(self.per_cents):
            columns.append(Column("DONE"))
        return columns

    def leading_cells(self, row: int, columns: int) -> list[object]:
        done = f"{self.per_cents[row]:.0f}%" if self.per_cents[row] else ""
        cells: list[object] = [self.plan.tasks[row].id, self.name(row), self.duration(row), done]
        return cells[:columns]
