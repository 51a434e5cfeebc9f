"""The Python API. Calls print nothing, and start no process unless given `jobs`."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import astuple
from datetime import date
from pathlib import Path
from typing import Any

from .conversion import Reading, convert, instance_from, open_input
from .engine import cpsat
from .engine.checking import CheckResult, find_violations
from .engine.effort import Effort
from .engine.model import Instance, ModelError, NoScheduleError, OptionError, Piece
from .engine.model.calendar import Unit
from .engine.model.cards import Layout
from .engine.model.parts import TIMINGS, Timing
from .engine.network.critical_path import NetworkResult, analyse_network, settle_dates
from .engine.network.usage import UsageResult, network_schedule, resource_usage
from .engine.scheduling.incumbent import Progress
from .engine.scheduling.result import SolveResult
from .files import PathLike, load_source, read_bytes, refuse_existing, write_atomically
from .parsers.decoding import decode
from .parsers.fortran.layout import read_layout
from .parsers.schedule import read_schedule
from .parsers.text import Text
from .reports.text import json_text
from .reports.writers.registry import BY_EXTENSION

DEFAULT_SECONDS = 10.0
SOLVE_METHODS = ("auto", "enumeration", "cpsat")


def load_layout(path: PathLike | None) -> Layout | None:
    return None if path is None else read_layout(decode(read_bytes(os.fspath(path)), os.fspath(path)))


def read(
    path: PathLike,
    *,
    format: str | None = None,
    encoding: str | None = None,
    layout: PathLike | None = None,
    resource_deck: PathLike | None = None,
    unit: Unit | None = None,
    start: date | None = None,
) -> Instance:
    """Read a file in any format, told by its content. What the reader noticed is in the instance's `warnings`."""
    reading = Reading(format, encoding, load_layout(layout), unit, start)
    return instance_from(open_input(load_source(path, encoding, resource_deck), reading), reading)


def write(
    instance: Instance,
    path: PathLike,
    *,
    to: str | None = None,
    allow_loss: bool = False,
    force: bool = False,
    layout: PathLike | None = None,
) -> tuple[str, ...]:
    """Write in the format `to`, or the one that the extension names. Return what was translated or lost.

    A deck written to a .net path puts its resource cards in a .res file beside it.
    """
    path = Path(path)
    to = to or BY_EXTENSION.get(path.suffix.lower())
    if to is None:
        raise OptionError(f"the extension of {path} names no format; give `to`")
    apart = path.suffix.lower() == ".net"
    output, warnings = convert(instance, to, allow_loss=allow_loss, layout=load_layout(layout), apart=apart)
    files = {path: output.text}
    if output.resource_deck is not None:
        files[resource_deck_path(path)] = output.resource_deck
    for target in files:
        refuse_existing(target, force=force)
    for target, text in files.items():
        write_atomically(target, text.encode())
    return warnings


def resource_deck_path(network_deck: Path) -> Path:
    return network_deck.with_suffix(".RES" if network_deck.suffix.isupper() else ".res")


def _instance(given: Instance | PathLike) -> Instance:
    return given if isinstance(given, Instance) else read(given)


def _one_of(name: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise OptionError(f"the {name} must be one of {', '.join(choices)}, not {value!r}")


def _check_method(method: str, choices: Iterable[str]) -> None:
    _one_of("method", method, choices)
    if method == "cpsat":
        cpsat.require()


def _effort(time_limit: float | None, schedules: int | None, jobs: int) -> Effort:
    """With a number of schedules and no time limit, the clock plays no part, so that the run repeats."""
    if time_limit is not None and not time_limit >= 0:
        raise OptionError(f"the time limit must be 0 seconds or more, not {time_limit}")
    if (schedules is not None and schedules < 1) or jobs < 1:
        raise OptionError("schedules and jobs must be 1 or more")
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if schedules is None else math.inf
    return Effort(time_limit, schedules, jobs)


def check_switches(method: str, *switches: bool) -> None:
    if method != "enumeration" and not all(switches):
        raise OptionError("the enumeration's rules can be switched off only with --method enumeration")


def analyse(instance: Instance | PathLike, *, strict_dates: bool = False) -> NetworkResult:
    """Program P1: check the logic, and find early and late times, floats and sequence steps."""
    return analyse_network(_instance(instance), strict_dates=strict_dates)


def solve(
    instance: Instance | PathLike,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    schedules: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    strict_dates: bool = False,
    lower_bound: bool = True,
    sort_activities: bool = True,
    sort_resources: bool = True,
    pruning: bool = True,
    progress: Progress | None = None,
) -> SolveResult:
    """The shortest schedule that can be found in the time limit, which is 10 seconds unless given.

    `lower_bound`, `sort_activities`, `sort_resources` and `pruning` switch the enumeration's accelerators.
    """
    from .engine.scheduling.enumeration import Accelerators
    from .engine.scheduling.solve import shortest_schedule

    _check_method(method, SOLVE_METHODS)
    effort = _effort(time_limit, schedules, jobs)
    accelerators = Accelerators(lower_bound, sort_activities, sort_resources, pruning)
    check_switches(method, *astuple(accelerators))
    settled = settle_dates(_instance(instance), strict_dates=strict_dates)
    return shortest_schedule(settled, effort, method=method, seed=seed, accelerators=accelerators, progress=progress)


def resources(
    instance: Instance | PathLike, *, timing: Timing | None = None, strict_dates: bool = False, **search: Any
) -> UsageResult:
    """Program P2: usage against production. The timing is the deck's own, or else early.

    For scheduled timing, further keywords go to `solve`, and NoScheduleError is raised if it finds nothing.
    """
    instance = _instance(instance)
    timing = timing or (instance.listing and instance.listing.timing) or "early"
    _one_of("timing", timing, TIMINGS)
    if timing == "scheduled":
        solved = solve(instance, strict_dates=strict_dates, **search)
        schedule, reason, warnings = solved.schedule, solved.reason, solved.warnings
        if solved.status == "feasible":
            warnings += (f"the schedule is not proven shortest; the lower bound is {solved.lower_bound}",)
    else:
        network = analyse(instance, strict_dates=strict_dates)
        schedule, warnings = network_schedule(network, late=timing == "late"), network.warnings
        reason = network.reason
    if reason:
        raise NoScheduleError(reason)
    duration = max((piece.finish for piece in schedule), default=0)
    return UsageResult(instance.source, timing, duration, resource_usage(instance, schedule), schedule, warnings)


def check(
    instance: Instance | PathLike,
    schedule: Iterable[Piece | Mapping[str, Any]] | SolveResult | PathLike | None = None,
    *,
    strict_dates: bool = False,
) -> CheckResult:
    """Check an instance's logic, or a schedule against it: rows, a result, or a JSON or CSV file."""
    instance = _instance(instance)
    if schedule is None:
        try:
            network = analyse_network(instance, strict_dates=strict_dates)
        except ModelError as error:
            return CheckResult(instance.source, (str(error),), warnings=instance.warnings)
        return CheckResult(instance.source, (network.reason,) if network.reason else (), warnings=network.warnings)
    if isinstance(schedule, str | os.PathLike):
        text = decode(read_bytes(os.fspath(schedule)), os.fspath(schedule))
    else:
        rows: Any = getattr(schedule, "schedule", schedule)
        text = Text("(schedule)", json_text([row._asdict() if isinstance(row, Piece) else row for row in rows]))
    return check_text(instance, text, strict_dates=strict_dates)


def check_text(instance: Instance, schedule: Text, *, strict_dates: bool) -> CheckResult:
    pieces = read_schedule(schedule, instance)
    settled = settle_dates(instance, strict_dates=strict_dates)
    makespan = max((piece.finish for piece in pieces), default=0)
    return CheckResult(instance.source, tuple(find_violations(settled, pieces)), makespan, settled.warnings)
