"""`solve` on a plan: from the plan to a checked result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..checking import Miss
from ..model.bulk import in_bulk
from ..model.plan import Plan
from ..model.plan.working_time import moment_of
from ..plans.analysis import Scale
from ..plans.checking import ScheduleCheck, shortages
from ..plans.conflicts import logic_warnings, missed_dates
from ..plans.levelling_terms import LevellingTerms
from ..plans.network import Spans
from ..plans.schedule import PlanSchedule
from ..plans.stretching import stretch
from ..plans.usage import dated_pieces
from ..scheduling.result import SolveResult
from ..search_tools.effort import Effort
from ..search_tools.method import BEST_EFFORT_HINT, Progress, Status, run_to_the_end
from .candidates import Candidate, Candidates
from .causes import Causes
from .result import ChainLink, Delay, Levelled, PlanSolveResult
from .search import LevellingSearch
from .supply import Supply

# Kept back from the search for each task, because checking and printing the schedule must fit the time limit too.
_SECONDS_TO_REPORT = 7e-5
# A message gives this many reasons in full, and counts the rest.
_MOST_REASONS = 3


@in_bulk
def level(
    plan: Plan, effort: Effort, seed: int, *, strict_dates: bool, best_effort: bool, progress: Progress | None
) -> SolveResult:
    """Level a plan within the effort, and check the schedule. Ctrl-C ends the search, and the call still returns.

    The result is a `PlanSolveResult` if there is a schedule, and otherwise a `SolveResult` with the reason.
    """
    effort.ends -= _SECONDS_TO_REPORT * len(plan.tasks)
    terms = LevellingTerms(PlanSchedule(plan), strict=strict_dates)
    leveller = _Leveller(terms, effort, progress, best_effort=best_effort)
    return leveller.result(seed, strict_dates=strict_dates)


class _Leveller:
    """Runs the search on one plan, and turns its outcome into a result."""

    def __init__(self, terms: LevellingTerms, effort: Effort, progress: Progress | None, *, best_effort: bool) -> None:
        self.terms, self.effort, self.progress, self.best_effort = terms, effort, progress, best_effort
        self.scale, self.supply = Scale(terms.unlevelled), Supply(terms)
        self.candidates = Candidates(self.supply, effort, self.scale.periods.seconds, self._report)

    def _report(self, candidates: Candidates) -> None:
        if self.progress and (best := candidates.best):
            makespan = self._in_periods(best.score.finish) if best.score.is_feasible else None
            self.progress(makespan, self._in_periods(candidates.bound))

    def _in_periods(self, position: int) -> int:
        """A finish position on the axis as a time point, rounded up."""
        finish = self.supply.axis.time.finish_of(position)
        _, time_point = self.scale.periods.around(finish - 1, finish)
        return max(0, time_point)

    def result(self, seed: int, *, strict_dates: bool) -> SolveResult:
        terms, candidates = self.terms, self.candidates
        moved_dates = [] if strict_dates else missed_dates(terms.unlevelled)
        warnings = (*terms.plan.warnings, *logic_warnings(terms.unlevelled), *moved_dates, *terms.warnings)
        base = SolveResult(terms.plan.source, "infeasible", None, None, 0, warnings=warnings)
        unavoidable = list(self._unavoidable_misses())
        if unavoidable and not self.best_effort:
            return self._infeasible_result(base, unavoidable)
        search = LevellingSearch(candidates, seed, accepts_lateness=self.best_effort)
        interrupted = run_to_the_end(search.run)
        base = replace(base, interrupted=interrupted, schedules=self.effort.schedules)
        if (best := candidates.best) is None or search.by_rule is None:
            return self._unknown_result(base, [])
        spans = list(best.dates.spans)
        stretch(terms.network, spans)
        check = ScheduleCheck(terms, spans, self.scale.periods)
        self._assert_valid(best, check, expects_misses=bool(unavoidable))
        if check.misses and not self.best_effort:
            reasons = list(self._with_causes(best, check.misses))
            return (
                self._infeasible_result(base, reasons)
                if candidates.is_infeasible
                else self._unknown_result(base, reasons)
            )
        return self._levelled_result(base, best, search.by_rule, spans, check.misses)

    def _unavoidable_misses(self) -> Iterator[str]:
        """The overloads and missed dates that no delay can remove, in words."""
        terms, tasks = self.terms, self.terms.plan.tasks
        for row, resource, wanted, most in self.supply.oversized:
            need = f"needs {wanted:.4g} of resource {resource.label}"
            yield f"activity {tasks[row].label} {need}, but there are never more than {most:.4g}"
        for limit in terms.limits:
            if terms.overrun(limit, self.candidates.earliest):
                yield f"whatever the resources, {terms.in_words(limit, self.candidates.earliest)} at the earliest"
        fixed = [span if row in terms.fixed else None for row, span in enumerate(terms.unlevelled.early)]
        for miss in shortages(terms, fixed):
            cause = ", among activities that keep their dates because they are manual, begun or must start then"
            yield miss.message + cause if miss.activity else miss.message

    def _assert_valid(self, best: Candidate, check: ScheduleCheck, *, expects_misses: bool) -> None:
        """Raise AssertionError if the checker or a proof contradicts the search, which would be a bug."""
        faults = list(check.faults)
        if best.score.is_feasible and not expects_misses:
            faults += [miss.message for miss in check.misses]
        if best.score.is_feasible and (self.candidates.is_infeasible or best.score.finish < self.candidates.bound):
            faults.append("it contradicts what was proven")
        if faults:
            raise AssertionError(f"punchplan's levelling made a wrong schedule: {faults[0]}")

    def _with_causes(self, best: Candidate, misses: Sequence[Miss]) -> Iterator[str]:
        """Each miss, with the nearest resource on the chain that leads to it."""
        causes, rows = Causes(self.supply, best), self.terms.network.outline.row_of
        labels = {resource.id: resource.label for resource in self.terms.plan.resources}
        for miss in misses:
            chain = causes.critical_chain(rows.get(miss.activity or "")) if miss.kind == "date" else ()
            resource = next((cause.resource for _, cause in chain if cause and cause.resource), None)
            yield miss.message + (f" for want of resource {labels[resource]}" if resource else "")

    def _infeasible_result(self, base: SolveResult, reasons: Sequence[str]) -> SolveResult:
        lead = (
            "no schedule meets all dates; in the least late that was found, " if self.candidates.is_infeasible else ""
        )
        return replace(base, reason=lead + _briefly(reasons) + BEST_EFFORT_HINT, seconds=self.effort.elapsed)

    def _unknown_result(self, base: SolveResult, misses: Sequence[str]) -> SolveResult:
        stop = "it was interrupted" if base.interrupted else "its limit"
        reason = f"the search found no schedule before {stop}, and has not proven that none exists"
        if misses:
            reason += f"; in the least late, {_briefly(misses)}{BEST_EFFORT_HINT}"
        bound = self._in_periods(self.candidates.bound) if self.candidates.bound else None
        return replace(base, status="unknown", lower_bound=bound, reason=reason, seconds=self.effort.elapsed)

    def _levelled_result(
        self, base: SolveResult, best: Candidate, by_rule: Candidate, spans: Spans, misses: Sequence[Miss]
    ) -> PlanSolveResult:
        terms, scale, tasks = self.terms, self.scale, self.terms.plan.tasks
        pieces, finish = dated_pieces(terms.unlevelled, spans, scale.periods), self._finish(spans)
        makespan = max([self._in_periods(best.score.finish), *(piece.finish for piece in pieces)]) if pieces else 0
        status: Status
        if misses:
            status, lower_bound = "relaxed", None
        elif self.candidates.is_shortest:
            status, lower_bound = "optimal", makespan
        else:
            status, lower_bound = "feasible", min(makespan, self._in_periods(self.candidates.bound))
        causes = Causes(self.supply, best)
        chain = [ChainLink(tasks[row].id, cause.resource if cause else None) for row, cause in causes.critical_chain()]
        return PlanSolveResult(
            terms.plan.source,
            status,
            makespan,
            lower_bound,
            schedule=pieces,
            schedules=base.schedules,
            interrupted=base.interrupted,
            warnings=base.warnings,
            lateness=round(sum(miss.amount for miss in misses if miss.kind == "date")) if self.best_effort else None,
            missed=tuple(misses),
            exact_duration=scale.exact_until(finish),
            exact_unit=scale.exact_unit,
            start_at=moment_of(terms.unlevelled.start),
            finish_at=moment_of(finish),
            unlevelled_finish_at=moment_of(terms.unlevelled.finish),
            rule_finish_at=moment_of(self._finish(by_rule.dates.spans)),
            delays=tuple(self._delays(best, causes)),
            critical_chain=tuple(reversed(chain)),
            levelled=Levelled(terms, spans, best.dates.linked),
            seconds=self.effort.elapsed,
        )

    def _finish(self, spans: Spans) -> int:
        return max((span.finish for span in spans if span), default=self.terms.unlevelled.finish)

    def _delays(self, best: Candidate, causes: Causes) -> Iterator[Delay]:
        terms, tasks = self.terms, self.terms.plan.tasks
        for row in sorted(terms.movable):
            early = terms.unlevelled.linked[row]
            if early is None or tasks[row].is_finished:
                continue
            if seconds := terms.network.work[row].time.between(early.start, best.span(row).start):
                source, resource = causes.of(row) or (None, None)
                waited_for = None if source is None else tasks[source].id
                yield Delay(tasks[row].id, self.scale.exact(seconds), resource, waited_for)


def _briefly(reasons: Sequence[str]) -> str:
    shown = list(reasons[:_MOST_REASONS])
    if len(reasons) > _MOST_REASONS:
        shown.append(f"and {len(reasons) - _MOST_REASONS:,} more")
    return "; ".join(shown)
