"""`select`: from an instance to a checked portfolio, by any method."""

from collections.abc import Iterator

from ..model import Instance
from ..portfolios.pool import Pool
from ..portfolios.selection.best import Best
from ..portfolios.selection.enumeration import Enumeration, EnumerationOptions
from ..portfolios.selection.profits import Profits, candidate_pool
from ..portfolios.selection.result import ProjectOutcome, SelectResult
from ..portfolios.selection.strategy import Strategy
from ..search_tools.effort import Effort
from ..search_tools.method import Method, Progress, run_to_the_end


def most_profitable(
    instance: Instance,
    effort: Effort,
    *,
    method: str,
    seed: int,
    enumeration_options: EnumerationOptions,
    progress: Progress | None,
) -> SelectResult:
    """Search for the most profitable choice of projects and their schedule. Ctrl-C ends only the search."""
    pool = candidate_pool(instance)
    profits = Profits(pool)
    best = Best(profits, profits.upper_bound(pool), progress)
    enumeration = Enumeration(pool, best, effort, enumeration_options) if method == "enumeration" else None
    search: Method = enumeration or Strategy(pool, best, effort, seed)
    if method == "cpsat":
        from ..cpsat.selection import CpSatSelection

        search = CpSatSelection(pool, best, effort, seed)
    interrupted = bool(pool.parts) and run_to_the_end(search.run)
    if best.profit > best.bound:
        raise AssertionError(f"punchplan's {method} method has a bound of {best.bound} below {best.profit}")
    warnings = [*pool.warnings, *(enumeration.warnings if enumeration else ())]
    if not best.schedules:
        warnings.append("no project is selected: " + ("none pays" if best.settled else "none was found to pay in time"))
    outcomes = tuple(_outcomes(pool, best))
    return SelectResult(
        instance.source,
        "optimal" if best.settled else "feasible",
        profits.in_money(best.profit),
        profits.in_money(best.bound),
        tuple(outcome.project for outcome in outcomes if outcome.selected),
        search.nodes,
        effort.elapsed,
        pool.checked_schedule(best.schedules),
        outcomes,
        method,
        dict(enumeration.uses) if enumeration else {},
        tuple(enumeration.trace) if enumeration else (),
        interrupted,
        tuple(warnings),
    )


def _outcomes(pool: Pool, best: Best) -> Iterator[ProjectOutcome]:
    """An outcome for every project of the instance, whether it is selected or not."""
    numbers = {project.id: number for number, project in enumerate(pool.projects)}
    profits = best.profits
    for project in pool.instance.projects:
        number = numbers.get(project.id, -1)
        if (schedule := best.schedules.get(number)) is None:
            yield ProjectOutcome(project.id, False, reason=pool.excluded.get(project.id))
            continue
        part = pool.parts[number]
        pieces = part.pieces(schedule)
        modes = {piece.mode for piece, activity in zip(pieces, part.instance.activities) if len(activity.modes) > 1}
        if not modes:
            modes = {1}  # No activity has a choice.
        start = min((piece.start for piece in pieces if piece.finish > piece.start), default=schedule.makespan)
        earned = profits.at[number][schedule.makespan]
        lost = profits.from_on[number][part.critical_path] - earned
        common_mode = modes.pop() if len(modes) == 1 else None
        yield ProjectOutcome(
            project.id, True, common_mode, start, schedule.makespan, profits.in_money(earned), profits.in_money(lost)
        )
