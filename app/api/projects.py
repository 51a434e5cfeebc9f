"""Analysing, scheduling and checking the activities of an instance."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import astuple, replace
from datetime import datetime
from typing import Any

from ..engine.checking import CheckResult, find_violations
from ..engine.levelling.result import PlanSolveResult
from ..engine.model import Instance, ModelError, NoScheduleError, OptionError, Piece
from ..engine.model.parts import TIMINGS, Timing, makespan_of
from ..engine.model.plan import Plan
from ..engine.network.critical_path import NetworkResult, analyse_network
from ..engine.network.imposed_dates import settle_dates
from ..engine.network.usage import UsageResult, network_schedule, resource_usage
from ..engine.plans.analysis import analyse_plan
from ..engine.plans.checking import check_moments
from ..engine.plans.usage import INTERVALS, Interval, plan_usage
from ..engine.preemption.added_ids import AddedIds
from ..engine.preemption.interruptible import Interruptible, interruptible
from ..engine.scheduling.result import SolveResult
from ..engine.search_tools.method import BEST_EFFORT_HINT, Progress
from ..files import PathLike, read_text
from ..parsers.own_formats.schedule import read_moments, read_schedule
from ..parsers.text_tools.text import Text
from ..reading import schedulable
from ..reports.text import json_text
from .options import check_method, effort_of, one_of
from .storing import document_of, instance_of


def analyse(instance: Instance | Plan | PathLike, *, strict_dates: bool = False) -> NetworkResult:
    """Program P1: check the logic, and find early and late times, floats and sequence steps. Resources are ignored.

    Args:
        instance: An `Instance`, a `Plan`, or the path of a file in any format.
        strict_dates: An imposed finish that the links cannot meet is normally moved to the early finish, with a
            warning. With this it binds as it stands.

    Returns:
        The project's `duration`, and the times of its `activities`. If links or dates cannot be met, `reason` says
        why. A plan is analysed in working time, and its result also has exact moments and the `agreement` with the
        dates that its file stores.

    Raises:
        ReadError: `instance` is a path, and the file cannot be read.
        ModelError: A plan's links form a loop.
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
    best_effort: bool = False,
    anneal_modes: bool = False,
) -> SolveResult:
    """Find the shortest schedule that the links, dates and resources allow, or the best that the time permits.

        result = punchplan.solve("fixtures/dam.net", time_limit=5)
        print(result.status, result.makespan)
        for activity, mode, start, finish in result.schedule:
            ...

    Args:
        instance: An `Instance`, a `Plan`, or the path of a file in any format.
        method: "auto" is our best and takes everything. "enumeration" is Eldosouky's exact search, "annealing"
            Afshar-Nadjafi's for work that may be interrupted, and "cpsat" needs the extra of that name.
        time_limit: Seconds of wall time. The default is 10, or no limit if `schedules` is given.
        schedules: Stop after building so many schedules. With the same `seed` the run then repeats exactly.
        seed: Starts the random numbers.
        jobs: How many processes search. More than 1 starts helper processes, unless `schedules` is given.
        strict_dates: An imposed finish that the links cannot meet is normally moved to the early finish, with a
            warning. With this it binds as it stands.
        best_effort: If dates or capacities cannot all be met, give the schedule that misses least.
        progress: Called with the best makespan so far, or None, and the lower bound, whenever either improves.
        preempt: Let ordinary activities be interrupted, as those with a work content may be.
        no_preemption: Interrupt no activity.
        no_mode_change: Resume an interrupted activity only in the mode that it began in.
        compare_freedoms: Also solve with fewer of those freedoms, and give each makespan in the result's `freedoms`.
        no_lower_bound: For the enumeration: do not stop on reaching the paper's lower bound.
        no_sort_activities: For the enumeration: take activities by number, and not by late start.
        no_sort_resources: For the enumeration: test resources as listed, and not the most strained first.
        no_pruning: For the enumeration: run the paper's algorithm alone, without our pruning.
        temperature: For the annealing: the temperature at the start.
        alpha: For the annealing: how fast it cools.
        ms_per_activity: For the annealing: it stops after so many milliseconds for each activity.
        anneal_modes: For the annealing: search the modes too, in place of the paper's rule for them.

    Returns:
        A result whose `status` is "optimal" or "infeasible" (both proven), "feasible" (a schedule, perhaps not the
        shortest), "relaxed" (with `best_effort`, a schedule that misses something) or "unknown" (no schedule yet).
        Its `schedule` has a `Piece` for each activity, in periods from 0, and has passed an independent check. With no
        schedule, `reason` says why. A plan is levelled in working time, and its result also has exact moments, the
        causes of its `delays`, and the levelled `plan`, which `write` takes.

    Raises:
        ReadError: `instance` is a path, and the file cannot be read.
        OptionError: A keyword's value makes no sense, or does not go with the method.
        UnsupportedError: The method cannot honour something in the instance, or needs an extra that is not installed.
        ModelError: A plan's links form a loop.
    """
    from ..engine.commands.best_effort import least_late_schedule
    from ..engine.commands.compare_freedoms import with_freedoms_compared
    from ..engine.commands.solve import Settings, shortest_schedule
    from ..engine.preemption.annealing import Cooling
    from ..engine.scheduling.enumeration import Accelerators

    effort = effort_of(time_limit, schedules, jobs)
    accelerators = Accelerators(not no_lower_bound, not no_sort_activities, not no_sort_resources, not no_pruning)
    check_method("solve", method, *astuple(accelerators))
    if not (temperature >= 0 and alpha >= 0 and ms_per_activity >= 0):
        raise OptionError("the annealing's temperature, alpha and milliseconds must be 0 or more")
    cooling = Cooling(temperature, alpha, ms_per_activity, anneal_modes)
    if cooling != Cooling() and method != "annealing":
        raise OptionError("the annealing's own options go only with --method annealing")
    settings = Settings(method, seed, preempt, not no_preemption, not no_mode_change, accelerators, cooling, progress)
    if best_effort and (method != "auto" or preempt or compare_freedoms):
        raise OptionError("--best-effort goes only with --method auto, and without interruptions")
    document = document_of(instance)
    if (
        method == "auto"
        and not preempt
        and not compare_freedoms
        and isinstance(document := schedulable(document), Plan)
    ):
        from ..engine.levelling.level import level

        return level(document, effort, seed, strict_dates=strict_dates, best_effort=best_effort, progress=progress)
    settled = settle_dates(instance_of(document), strict_dates=strict_dates, preempt=preempt)
    if best_effort:
        return least_late_schedule(settled, effort, settings)
    if compare_freedoms and not preempt and not any(activity.work for activity in settled.activities):
        raise OptionError("no activity can be interrupted, so there are no freedoms to compare; add --preempt")
    result = (with_freedoms_compared if compare_freedoms else shortest_schedule)(settled, effort, settings)
    return replace(result, reason=result.reason + BEST_EFFORT_HINT) if result.reason else result


def resources(
    instance: Instance | Plan | PathLike,
    *,
    timing: Timing | None = None,
    strict_dates: bool = False,
    by: Interval | None = None,
    **search: Any,
) -> UsageResult:
    """Program P2: what a schedule asks of each resource, against its capacity.

    Args:
        instance: An `Instance`, a `Plan`, or the path of a file in any format.
        timing: Activities start "early" or "late", whatever the resources, or as "scheduled" by `solve`. The default
            is what a deck's start card says, and else "early".
        strict_dates: An imposed finish that the links cannot meet is normally moved to the early finish, with a
            warning. With this it binds as it stands.
        by: For a plan, whether hours are summed by "day", "week" or "month". The default suits its length.
        **search: For scheduled timing, any keywords of `solve`.

    Returns:
        The `schedule` that was used, and the usage of each of the `resources` over time.

    Raises:
        ReadError: `instance` is a path, and the file cannot be read.
        NoScheduleError: There is no schedule, or `solve` found none.
        OptionError: A keyword's value makes no sense.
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
        spans = analysed.passes.late if timing == "late" else analysed.passes.early
        return plan_usage(analysed.passes, spans, timing, by, analysed.warnings)
    solved = solve(document, strict_dates=strict_dates, **search) if timing == "scheduled" else None
    if isinstance(solved, PlanSolveResult):
        usage = plan_usage(solved.levelled.terms.unlevelled, solved.levelled.spans, timing, by, _usage_warnings(solved))
        return replace(usage, interrupted=solved.interrupted)
    if by and not (solved and solved.reason):
        raise OptionError("--by goes with a plan; this project counts in periods")
    instance = instance_of(document)
    interrupted = False
    if solved:
        schedule, reason, interrupted = solved.schedule, solved.reason, solved.interrupted
        warnings = _usage_warnings(solved)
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


def _usage_warnings(solved: SolveResult) -> tuple[str, ...]:
    unproven = f"the schedule is not proven shortest; the lower bound is {solved.lower_bound}"
    warnings = (*solved.warnings, *(miss.message for miss in solved.missed))
    return (*warnings, unproven) if solved.status == "feasible" else warnings


def check(
    instance: Instance | Plan | PathLike,
    schedule: Iterable[Piece | Mapping[str, Any]] | SolveResult | PathLike | None = None,
    *,
    strict_dates: bool = False,
    preempt: bool = False,
) -> CheckResult:
    """Check an instance's logic, or a schedule against the instance.

    Args:
        instance: An `Instance`, a `Plan`, or the path of a file in any format.
        schedule: A result of `solve`; pieces, or mappings with a piece's fields; or the path of a JSON or CSV file of
            them. Without one, only the links and dates are checked.
        strict_dates: An imposed finish that the links cannot meet is normally moved to the early finish, with a
            warning. With this it binds as it stands.
        preempt: Allow ordinary activities to be interrupted.

    Returns:
        Whether all is `valid`, and a sentence for each of the `violations`.

    Raises:
        ReadError: The instance or the schedule cannot be read.
    """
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
        text = Text("(schedule)", json_text([_row_of(row) for row in rows]))
    return check_text(instance, text, strict_dates=strict_dates, preempt=preempt)


def _row_of(given: Piece | Mapping[str, Any]) -> Mapping[str, Any]:
    row = given._asdict() | getattr(given, "__dict__", {}) if isinstance(given, Piece) else given
    return {name: value.isoformat() if isinstance(value, datetime) else value for name, value in row.items()}


def check_text(document: Instance | Plan, schedule: Text, *, strict_dates: bool, preempt: bool) -> CheckResult:
    """A plan's schedule is checked to the minute if its rows have moments, and else in whole periods."""
    if isinstance(document, Plan) and not preempt and (moments := read_moments(schedule)):
        return check_moments(document, moments, strict_dates=strict_dates)
    instance = instance_of(document)
    pieces = read_schedule(schedule, instance)
    settled = settle_dates(instance, strict_dates=strict_dates, preempt=preempt)
    added_ids = AddedIds(settled)
    restated = interruptible(settled, added_ids) if preempt else Interruptible(settled, payers={})
    found = find_violations(restated.instance, restated.with_payers(pieces))
    violations = dict.fromkeys(map(added_ids.in_users_words, found))
    warnings = restated.instance.warnings
    if _counts_periods(instance, pieces):
        warnings += ("every activity is one period short; a start counts from 0, so it is a listing's SS less 1",)
    return CheckResult(instance.source, tuple(violations), makespan_of(pieces), warnings)


def _counts_periods(instance: Instance, pieces: Iterable[Piece]) -> bool:
    """Whether the rows give the first and last period of work, as listings do, in place of time points."""
    durations = {(a.id, number): mode.duration for a in instance.activities for number, mode in enumerate(a.modes, 1)}
    shortfalls = {own - (piece.finish - piece.start) for piece in pieces if (own := durations.get(piece[:2]))}
    return shortfalls == {1}
