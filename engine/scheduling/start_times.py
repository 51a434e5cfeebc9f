"""The times at which an activity of a left-justified schedule can start."""

from .problem import Problem

_MOST_TIMES = 30_000  # a longer list is given up, since it takes long to build
_SHORT_HORIZON = 1_000  # up to this, the search simply tries every time


def possible_starts(problem: Problem, last: int) -> list[int] | None:
    """Sorted start times, up to `last`, that suffice for a shortest schedule. None if no list is worth making.

    In a schedule where no set of activities can move left, each start is tied by a chain of finishes and lags
    to a release or a change in capacity, and no activity is on the chain twice. With durations in the
    millions this leaves a search a few hundred times to try.
    """
    level = all(option.is_level for options in problem.options for option in options)
    if last <= _SHORT_HORIZON or problem.partials or not level:
        return None
    offsets_by_activity = [{option.duration for option in options} for options in problem.options]
    for arc in problem.arcs:
        before, after = problem.options[arc.source], problem.options[arc.target]
        offsets_by_activity[arc.source].update(arc.gap(one, other) for one in before for other in after)
    times = {*problem.releases, *(time for steps in problem.capacities for time, _ in steps)}
    # A sum may pass `last` by the total of the negative lags, and still come back.
    ceiling = last - sum(min(0, *offsets) for offsets in offsets_by_activity)
    for offsets in offsets_by_activity:
        times |= {time + offset for time in times for offset in offsets if time + offset <= ceiling}
        if len(times) > min(_MOST_TIMES, ceiling // 2):
            return None
    return sorted(time for time in times if 0 <= time <= last)
