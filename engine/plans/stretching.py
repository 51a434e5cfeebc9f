"""Levels of effort. They are left out of the passes, and afterwards stretch over the work that they support."""

from collections import defaultdict

from ..model.plan.working_time import instant_of
from .network import PlanNetwork, Span, Spans, cover


def stretch(network: PlanNetwork, spans: Spans) -> None:
    """Give each level of effort its span among `spans`, and widen its summaries to hold it."""
    rows = [row for row in network.outline.activities() if network.tasks[row].level_of_effort]
    if not rows:
        return
    starts, finishes = _linked_instants(network, spans)
    dated = [span for span in spans if span]
    whole = Span(min(span.start for span in dated), max(span.finish for span in dated)) if dated else None
    stretched = {}
    for row in rows:
        if network.tasks[row].spans_summary:
            parent = network.outline.parents[row]
            covered = whole if parent is None else spans[parent]
            starts[row], finishes[row] = ([covered.start], [covered.finish]) if covered else ([], [])
        stretched[row] = _span(network, row, starts[row], finishes[row])
    for row, span in stretched.items():
        cover(network.outline, spans, row, span)


def _linked_instants(network: PlanNetwork, spans: Spans) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
    """For each level of effort, the instants that are linked to its start, and those linked to its finish."""
    starts: dict[int, list[int]] = defaultdict(list)
    finishes: dict[int, list[int]] = defaultdict(list)
    for arc in network.logic.stretching:
        source, target = spans[arc.source], spans[arc.target]
        time, lag = network.lag_time(arc), network.whole_lag(arc)
        if source:
            instant = time.add(source.finish if arc.from_finish else source.start, lag)
            instants = finishes if arc.to_finish else starts
            instants[arc.target].append(instant)
        elif target:
            instant = time.add(target.finish if arc.to_finish else target.start, -lag)
            instants = finishes if arc.from_finish else starts
            instants[arc.source].append(instant)
    return starts, finishes


def _span(network: PlanNetwork, row: int, starts: list[int], finishes: list[int]) -> Span:
    """A level of effort runs from the first of `starts` to the last of `finishes`, unless it has actual dates."""
    progress, work = network.tasks[row].progress, network.work[row]
    floor = max(network.data_date(row) or 0, instant_of(network.projects[row].start))
    if progress.actual_start:
        start = instant_of(progress.actual_start)
    else:
        start = work.time.next_start(min(starts, default=floor))
    if progress.actual_finish:
        finish = instant_of(progress.actual_finish)
    else:
        finish = work.time.last_finish(max(finishes)) if finishes else work.finish_from(max(start, floor))
    return Span(start, max(start, finish))
