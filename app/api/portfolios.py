"""Choosing among projects, and among methods."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial

from ..engine.decision.comparison import Comparison, compare_groups
from ..engine.model import Instance, OptionError
from ..engine.model.plan import Plan
from ..engine.network.imposed_dates import settle_dates
from ..engine.portfolios.selection.result import PRIORITIES, RULES, SIBLINGS, SelectResult
from ..engine.portfolios.tradeoff.result import APPROACHES, OBJECTIVES, TradeoffResult
from ..engine.search_tools.method import Progress
from ..files import PathLike, read_text
from ..parsers.tables.results_table import read_samples
from .options import check_method, check_weights, effort_of, one_of
from .storing import instance_of

_BETTER_IF_MORE = re.compile("npv|profit|hypervolume", re.IGNORECASE)


def select(
    instance: Instance | Plan | PathLike,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    schedules: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    strict_dates: bool = False,
    priority: str = PRIORITIES[0],
    fathoming: Collection[str] = RULES,
    trace: bool = False,
    progress: Progress | None = None,
) -> SelectResult:
    """The most profitable portfolio. `priority`, `fathoming` (the rules in use) and `trace` are the enumeration's."""
    from ..engine.commands.select import most_profitable
    from ..engine.portfolios.selection.enumeration import Fathoming

    effort = effort_of(time_limit, schedules, jobs)
    one_of("priority rule", priority, PRIORITIES)
    for rule in fathoming:
        one_of("fathoming rule", rule, (*RULES, SIBLINGS))
    check_method("select", method, priority == PRIORITIES[0], set(fathoming) == set(RULES), not trace)
    settled = settle_dates(instance_of(instance), strict_dates=strict_dates)
    return most_profitable(
        settled, effort, method=method, seed=seed, fathoming=Fathoming(priority, fathoming, trace), progress=progress
    )


def tradeoff(
    instance: Instance | Plan | PathLike,
    *,
    approach: str = "front",
    method: str = "auto",
    time_limit: float | None = None,
    schedules: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    strict_dates: bool = False,
    weights: Sequence[float] = (1, 1, 1),
    goals: Mapping[str, float] | None = None,
    grid: int = 5,
    primary: str = "makespan",
    level: Sequence[str] | None = None,
    vary: Sequence[str] = (),
) -> TradeoffResult:
    """The choices between makespan, NPV and variation; `weights` are in that order, and `goals` go by those names."""
    from ..engine.commands.tradeoff import trade_off
    from ..engine.portfolios.tradeoff.approaches import Preferences
    from ..engine.portfolios.tradeoff.sensitivity import with_sensitivity

    effort, goals = effort_of(time_limit, schedules, jobs), goals or {}
    check_method("tradeoff", method)
    one_of("approach", approach, APPROACHES)
    check_weights(weights, OBJECTIVES)
    for name in (primary, *goals):
        one_of("objective", name, OBJECTIVES)
    if grid < 2:
        raise OptionError("the grid needs 2 points or more")
    if goals and approach != "goal":
        raise OptionError("goals go only with --approach goal")
    targets = goals.get("makespan"), -goals["npv"] if "npv" in goals else None, goals.get("variation")
    preferences = Preferences(approach, (weights[0], weights[1], weights[2]), targets, grid, OBJECTIVES.index(primary))
    study = partial(trade_off, method=method, seed=seed, preferences=preferences, levelled=level)
    settled = settle_dates(instance_of(instance), strict_dates=strict_dates)
    return with_sensitivity(settled, vary, effort, study) if vary else study(settled, effort)


def compare(
    tables: PathLike | Sequence[PathLike],
    *,
    by: str = "method",
    measures: Sequence[str] | None = None,
    maximise: Collection[str] | None = None,
    weights: Sequence[float] | None = None,
    encoding: str | None = None,
) -> Comparison:
    """Compare the groups of one or more results tables. Less is better, but for NPV, profit and hypervolume."""
    paths = [tables] if isinstance(tables, str | os.PathLike) else list(tables)
    if not paths:
        raise OptionError("there is no table to compare")
    texts = [read_text(path, encoding) for path in paths]
    samples, warnings = read_samples(texts, by, measures)
    for name in maximise or ():
        one_of("measure to maximise", name, samples)
    weights = [1] * len(samples) if weights is None else weights
    check_weights(weights, list(samples))
    maximised = [name for name in samples if _BETTER_IF_MORE.search(name)] if maximise is None else maximise
    return compare_groups(", ".join(text.name for text in texts), samples, maximised, weights, warnings)
