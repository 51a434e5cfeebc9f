"""Program P1 in working time: both passes over a plan, and the floats. All times are instants and seconds."""

from collections.abc import Iterator
from functools import cached_property

from ..model.bulk import in_bulk
from ..model.plan import Plan
from ..model.plan.working_time import instant_of, seconds_in
from .backward import BackwardPass, Limits, earliest_of, inherited_limits, link_limits, within_free_float
from .forward import Bound, Bounds, ForwardPass, link_bounds
from .logic import Arc
from .network import PlanNetwork, Span, Spans, cover
from .stretching import stretch


class PlanSchedule:
    """A plan's dates and floats, with unlimited resources. Its lists go by row.

    - `early`, `late`: the dates to show. A task that is to start as late as possible has its late dates in `early` too,
      since that is when it runs.
    - `linked`, `linked_late`: the dates on which links act. After a data date they cover only the remaining work.
    - `drivers`: what set each row's early dates.
    - `activities`: the rows that are activities.
    - `start`, `finish`: the first and last instant of the whole plan.

    The backward pass and the floats are worked out when they are first asked for.
    """

    @in_bulk
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.network = network = PlanNetwork(plan)
        self.outline = network.outline
        self.activities = list(network.outline.activities())
        self.project_start = instant_of(plan.start)
        self._adopt_dates(ForwardPass(network, self.project_start, {}).run(network.logic.order))
        late_rows = [row for row in self.activities if plan.tasks[row].as_late_as_possible]
        if late_rows or plan.rules.from_finish:
            self._schedule_as_late_as_possible(late_rows)

    def _adopt_dates(self, forward: ForwardPass) -> None:
        """Take the early dates from a forward pass, and add those of the levels of effort."""
        self.early, self.linked, self.drivers = forward.spans, forward.linked, forward.drivers
        stretch(self.network, self.early)
        spans = [span for span in self.early if span]
        self.start = min([self.project_start, *(span.start for span in spans)])
        self.finish = max((span.finish for span in spans), default=self.project_start)

    def _schedule_as_late_as_possible(self, rows: list[int]) -> None:
        """Find how late `rows` can start, and run the forward pass again with them held there.

        A plan that is scheduled from its finish also gets its `project_start` here.
        """
        network = self.network
        if self.plan.rules.late_tasks_use == "free float":
            unbegun = {row for row in rows if not network.tasks[row].is_begun}
            held = within_free_float(network, self.linked, self._project_finishes(imposed=False), unbegun)
        else:
            late = self._backward()
            if self.plan.rules.from_finish:
                self.project_start = min((span.start for span in late if span), default=self.project_start)
            held = {row: span for row in rows if (span := late[row])}
        bounds = {row: Bound(span.start, "as late as possible") for row, span in held.items()}
        self._adopt_dates(ForwardPass(network, self.project_start, bounds).run(network.logic.order))

    def _project_finishes(self, *, imposed: bool) -> list[int]:
        """For each row, the last early finish of its project. With `imposed`, a required finish replaces that."""
        finishes = {}
        for project in (self.network.whole_plan, *self.plan.subprojects):
            span = self.early[self.outline.row_of[project.summary]] if project.summary else None
            own = span.finish if span else self.finish
            finishes[project.summary] = instant_of(project.finish_by) if imposed and project.finish_by else own
        return [finishes[project.summary] for project in self.network.projects]

    def _backward(self) -> Spans:
        return BackwardPass(self.network, self.linked, self._project_finishes(imposed=True)).spans

    @cached_property
    def linked_late(self) -> Spans:
        """After a data date, these are the late dates of the remaining work alone."""
        return self._backward()

    @cached_property
    def late(self) -> Spans:
        """The late dates to show, with actual dates and levels of effort put in."""
        if not self.network.has_data_date and not any(task.level_of_effort for task in self.plan.tasks):
            return self.linked_late
        late: Spans = [None] * len(self.early)
        for row in self.activities:
            if (span := self.linked_late[row]) is None:
                continue
            task, early = self.plan.tasks[row], self.early_span(row)
            if task.is_begun:
                span = early if task.is_finished else Span(early.start, span.finish)
            cover(self.outline, late, row, span)
        stretch(self.network, late)
        return late

    def early_span(self, row: int) -> Span:
        """The early dates of a row that is known to have some."""
        span = self.early[row]
        assert span is not None
        return span

    def late_span(self, row: int) -> Span:
        return self.late[row] or self.early_span(row)

    def total_float(self, row: int) -> int:
        """Working seconds from early to late dates. The rules say whether starts, finishes or the lesser count."""
        task, rules, time = self.plan.tasks[row], self.network.projects[row].rules, self.network.work[row].time
        if task.is_finished:
            return 0
        early, late = self.linked[row] or self.early_span(row), self.linked_late[row] or self.late_span(row)
        finish_float = time.between(early.finish, late.finish)
        kind = rules.total_float
        if kind == "finish" or (task.is_begun and not rules.has_data_date):
            return finish_float
        start_float = time.between(early.start, late.start)
        return start_float if kind == "start" else min(start_float, finish_float)

    def is_critical(self, row: int) -> bool:
        """Whether an activity is critical by its project's rule. Finished work and levels of effort never are."""
        task, rules = self.plan.tasks[row], self.network.projects[row].rules
        if task.is_finished or task.level_of_effort:
            return False
        if rules.critical == "longest path":
            return row in self.longest_path
        return self.total_float(row) <= seconds_in(rules.critical_float)

    @cached_property
    def longest_path(self) -> set[int]:
        """The activities that finish their project, and all that drive them."""
        finishes = self._project_finishes(imposed=False)
        waiting = [row for row in self.activities if (span := self.linked[row]) and span.finish >= finishes[row]]
        found = set(waiting)
        while waiting:
            drivers = set(self.driving_rows(waiting.pop())) - found
            found |= drivers
            waiting += drivers
        return found

    def free_floats(self) -> dict[int, int]:
        """For each activity, how far it can slip before any other must."""
        network = self.network
        asked = self._early_link_targets()
        finishes = self._project_finishes(imposed=False)
        allowed: dict[int, Limits] = {}
        floats = dict.fromkeys(self.activities, 0)
        for row, span in enumerate(self.linked):
            if span is None or network.tasks[row].level_of_effort:
                continue
            inherited = Limits()
            if (parent := self.outline.parents[row]) is not None:
                inherited = inherited_limits(allowed[parent], self.linked[parent], span)
            limits = link_limits(network, row, asked, inherited)
            if network.tasks[row].summary:
                allowed[row] = limits
                continue
            time = network.work[row].time
            gaps = [time.between(own, limit) for own, limit in zip(span, limits) if limit is not None]
            if network.tasks[row].is_finished or not network.has_data_date:
                gaps.append(self.total_float(row))
            else:
                gaps.append(time.between(span.finish, finishes[row]))  # It may be more than the total float.
            floats[row] = max(0, min(gaps))
        return floats

    def _early_link_targets(self) -> Spans:
        """For each row, the early span that the links into it must meet."""
        asked = [None if task.summary else span for task, span in zip(self.plan.tasks, self.linked)]
        for row in reversed(range(len(asked))):
            if (parent := self.outline.parents[row]) is not None and (span := asked[row]):
                asked[parent] = earliest_of(asked[parent], span)
        return asked

    def back_floats(self) -> dict[int, int]:
        """For each activity, how much sooner than its late start it can begin if all before it are at their latest."""
        network = self.network
        asked: dict[int | None, Bounds] = {None: Bounds()}
        floats = {}
        for row, span in enumerate(self.early):
            if span is None:
                continue
            bounds = link_bounds(network, row, self.linked_late, asked[self.outline.parents[row]])
            if network.tasks[row].summary:
                asked[row] = bounds
                continue
            time = network.work[row].time
            gaps = [time.between(bound.instant, own) for own, bound in zip(self.late_span(row), bounds) if bound]
            floats[row] = max(0, min([self.total_float(row), *gaps]))
        return floats

    def driving_rows(self, row: int) -> Iterator[int]:
        """The activities whose links set this one's dates. Where several ask for the same time, all of them do."""
        network, span = self.network, self.linked[row] or self.early_span(row)
        time = network.work[row].time
        for arc in self.arcs_into(row):
            source = None if network.is_spent(arc) else self.linked[arc.source]
            own = span.finish if arc.to_finish else span.start
            if source and time.between(network.after_lag(arc, source), own) <= 0:
                yield self.deciding_row(arc)

    def arcs_into(self, row: int) -> Iterator[Arc]:
        """The links to a row, and to the summaries above it."""
        above: int | None = row
        while above is not None:
            yield from self.network.logic.incoming[above]
            above = self.outline.parents[above]

    def deciding_row(self, arc: Arc) -> int:
        """The link's source. If that is a summary, the activity under it that sets the linked start or finish."""
        first, last = self._end_rows
        return (last if arc.from_finish else first).get(arc.source, arc.source)

    @cached_property
    def _end_rows(self) -> tuple[dict[int, int], dict[int, int]]:
        """For each summary, the activity under it that starts first, and the one that finishes last."""
        first: dict[int, int] = {}
        last: dict[int, int] = {}
        for row in self.activities:
            span, summary = self.early_span(row), self.outline.parents[row]
            while summary is not None:
                if summary not in first or span.start < self.early_span(first[summary]).start:
                    first[summary] = row
                if summary not in last or span.finish >= self.early_span(last[summary]).finish:
                    last[summary] = row
                summary = self.outline.parents[summary]
        return first, last
