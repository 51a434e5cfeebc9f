"""Analysing, scheduling and checking the activities of an instance."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import astuple
from typing import Any

from ..engine.checking import CheckResult, find_violations
from ..engine.method import Progress
from ..engine.model import Instance, ModelError, NoScheduleError, OptionError, Piece
from ..engine.model.parts import TIMINGS, Timing, makespan_of
from ..engine.model.plan import Plan
from ..engine.network.critical_path import NetworkResult, analyse_network
from ..engine.network.imposed_dates import settle_dates
from ..engine.network.usage import UsageResult, network_schedule, resource_usage
from ..engine.plans.analysis import analyse_plan
from ..engine.plans.usage import INTERVALS, Interval, plan_usage
from ..engine.preemption.interruptible import in_users_words, interruptible, with_payers
from ..engine.scheduling.result import SolveResult
from ..files import PathLike, read_text
from ..parsers.schedule import read_schedule
from ..parsers.text import Text
from ..reading import schedulable
from ..reports.text import json_text
from .options import check_method, effort_of, one_of
from .storing import document_of, instance_of


def analyse(instance: Instance | Plan | PathLike, *, strict_dates: bool = False) -> NetworkResult:
    """Program P1: check the logic, and find early and late times, floats and sequence steps.

    A plan is analysed in working time, and its result also has exact moments and the `agreement` with stored dates.
    """
    document = schedulable(document_of(instance))
    if isinstance(document, Plan):
        return analyse_plan(document, strict_dates=strict_dates)
    return analyse_network(document, strict_dates=strict_dates)


def solve(
    instance: Instance | Plan | PathLike,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    schedules: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    strict_dates: bool = False,
    preempt: bool = False,
    no_preemption: bool = False,
    no_mode_change: bool = False,
    compare_freedoms: bool = False,
    no_lower_bound: bool = False,
    no_sort_activities: bool = False,
    no_sort_resources: bool = False,
    no_pruning: bool = False,
    temperature: float = 17,
    alpha: float = 0.0055,
    ms_per_activity: float = 70,
    progress: Progress | None = None,
) -> SolveResult:
    """The shortest schedule that can be found in the time limit, which is 10 seconds unless given.

    From `no_lower_bound` to `no_pruning` the keywords are the enumeration's, and the next three the annealing's.
    """
    from ..engine.freedoms import with_freedoms_compared
    from ..engine.preemption.annealing import Cooling
    from ..engine.scheduling.enumeration import Accelerators
    from ..engine.solving import Settings, shortest_schedule

    effort = effort_of(time_limit, schedules, jobs)
    accelerators = Accelerators(not no_lower_bound, not no_sort_activities, not no_sort_resources, not no_pruning)
    check_method("solve", method, *astuple(accelerators))
    if not (temperature >= 0 and alpha >= 0 and ms_per_activity >= 0):
        raise OptionError("the annealing's temperature, alpha and milliseconds must be 0 or more")
    cooling = Cooling(temperature, alpha, ms_per_activity)
    if cooling != Cooling() and method != "annealing":
        raise OptionError("the annealing's own options go only with --method annealing")
    settings = Settings(method, seed, preempt, not no_preemption, not no_mode_change, accelerators, cooling, progress)
    settled = settle_dates(instance_of(instance), strict_dates=strict_dates, preempt=preempt)
    if compare_freedoms and not preempt and not any(activity.work for activity in settled.activities):
        raise OptionError("no activity can be interrupted, so there are no freedoms to compare; add --preempt")
    return (with_freedoms_compared if compare_freedoms else shortest_schedule)(settled, effort, settings)


def resources(
    instance: Instance | Plan | PathLike,
    *,
    timing: Timing | None = None,
    strict_dates: bool = False,
    by: Interval | None = None,
    **search: Any,
) -> UsageResult:
    """Program P2: usage against production. The timing is the deck's own, or else early.

    For scheduled timing, further keywords go to `solve`, and NoScheduleError is raised if it finds nothing.
    For a plan the result also has each resource's hours `by` "day", "week" or "month".
    """
    if unknown := sorted(search.keys() - (solve.__kwdefaults__ or {}).keys()):
        raise TypeError(f"resources() got an unexpected keyword argument {unknown[0]!r}")
    document = schedulable(document_of(instance))
    carded = document.listing and document.listing.timing if isinstance(document, Instance) else None
    timing = timing or carded or "early"
    one_of("timing", timing, TIMINGS)
    one_of("interval", by or "day", INTERVALS)
    if isinstance(document, Plan) and timing != "scheduled":
        analysed = analyse_plan(document, strict_dates=strict_dates)
        if analysed.reason:
            raise NoScheduleError(analysed.reason)
        return plan_usage(analysed.passes, timing, by, analysed.warnings)
    if by:
        raise OptionError("--by goes with a plan; this project counts in periods")
    instance = instance_of(document)
    interrupted = False
    if timing == "scheduled":
        solved = solve(instance, strict_dates=strict_dates, **search)
        schedule, reason, warnings, interrupted = solved.schedule, solved.reason, solved.warnings, solved.interrupted
        if solved.status == "feasible":
            warnings += (f"the schedule is not proven shortest; the lower bound is {solved.lower_bound}",)
    else:
        network = analyse(instance, strict_dates=strict_dates)
        schedule, warnings = network_schedule(network, late=timing == "late"), network.warnings
        reason = network.reason
    if reason:
        raise NoScheduleError(reason)
    duration = makespan_of(schedule)
    return UsageResult(
        instance.source, timing, duration, resource_usage(instance, schedule), schedule, warnings, interrupted
    )


def check(
    instance: Instance | Plan | PathLike,
    schedule: Iterable[Piece | Mapping[str, Any]] | SolveResult | PathLike | None = None,
    *,
    strict_dates: bool = False,
    preempt: bool = False,
) -> CheckResult:
    """Check an instance's logic, or a schedule against it: rows, a result, or a JSON or CSV file."""
    instance = document_of(instance)
    if schedule is None:
        try:
            network = analyse(instance, strict_dates=strict_dates)
        except ModelError as error:
            return CheckResult(instance.source, (str(error),), warnings=instance.warnings)
        return CheckResult(instance.source, (network.reason,) if network.reason else (), warnings=network.warnings)
    if isinstance(schedule, str | os.PathLike):
        text = read_text(schedule)
    else:
        rows: Any = getattr(schedule, "schedule", schedule)
        text = Text("(schedule)", json_text([row._asdict() if isinstance(row, Piece) else row for row in rows]))
    return check_text(instance_of(instance), text, strict_dates=strict_dates, preempt=preempt)


def check_text(instance: Instance, schedule: Text, *, strict_dates: bool, preempt: bool) -> CheckResult:
    pieces = read_schedule(schedule, instance)
    settled = settle_dates(instance, strict_dates=strict_dates, preempt=preempt)
    settled = interruptible(settled) if preempt else settled
    violations = dict.fromkeys(map(in_users_words, find_violations(settled, with_payers(settled, pieces))))
    warnings = settled.warnings
    if _counts_periods(instance, pieces):
        warnings += ("every activity is one period short; a start counts from 0, so it is a listing's SS less 1",)
    return CheckResult(instance.source, tuple(violations), makespan_of(pieces), warnings)


def _counts_periods(instance: Instance, pieces: Iterable[Piece]) -> bool:
    """Whether the rows give the first and last period of work, as listings do, in place of time points."""
    durations = {(a.id, number): mode.duration for a in instance.activities for number, mode in enumerate(a.modes, 1)}
    shortfalls = {own - (piece.finish - piece.start) for piece in pieces if (own := durations.get(piece[:2]))}
    return shortfalls == {1}
