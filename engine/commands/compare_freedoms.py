"""`solve --compare-freedoms`: how much preemption and mode change each shorten the schedule."""

from dataclasses import replace

from ..model import Instance
from ..scheduling.result import Freedom, SolveResult
from ..search_tools.effort import Effort
from ..search_tools.method import Status
from .solve import Settings, shortest_schedule


def with_freedoms_compared(instance: Instance, effort: Effort, settings: Settings) -> SolveResult:
    """Solve without preemption, then with it, then with mode change too, in equal parts of the effort.

    Each may use the schedule of the one before, so a freedom never seems to cost time.
    """
    # Each stage's name, with whether it allows preemption and mode change.
    stages = {"no preemption": (False, False), "preemption": (True, False), "preemption and mode change": (True, True)}
    results: list[SolveResult] = []
    for position, (preemption, mode_change) in enumerate(stages.values()):
        method = settings.method if preemption or settings.method == "cpsat" else "auto"
        with effort.part(1 / (len(stages) - position)) as part:
            result = shortest_schedule(
                instance, part, replace(settings, method=method, preemption=preemption, mode_change=mode_change)
            )
        known = results[-1].makespan if results else None
        if known is not None and (result.makespan is None or known < result.makespan):
            status: Status = "optimal" if result.lower_bound == known else "feasible"
            result = replace(result, status=status, makespan=known, schedule=results[-1].schedule, reason=None)
        results.append(result)
        if result.interrupted:
            break
    freedoms = tuple(_freedom(name, result) for name, result in zip(stages, results))
    last = replace(results[-1], freedoms=freedoms, seconds=effort.elapsed)
    if len(results) == len(stages):
        return last
    # What was proven with fewer freedoms says nothing of the problem with all of them.
    if last.makespan is None:
        return replace(last, status="unknown", lower_bound=None, reason="it was interrupted before it had a schedule")
    return replace(last, status="feasible", lower_bound=None)


def _freedom(allowed: str, result: SolveResult) -> Freedom:
    interruptions = len(result.schedule) - len({piece.activity for piece in result.schedule})
    return Freedom(allowed, result.status, result.makespan, result.lower_bound, interruptions)
