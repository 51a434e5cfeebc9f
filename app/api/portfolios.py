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
    """Choose the projects, modes and times that bring most profit, where a project's return depends on when it ends.

    Args:
        instance: An `Instance`, a `Plan`, or the path of a file in any format. Each project needs `returns`.
        method: "auto" is our best, "enumeration" is Sajadi and Pourdehghan's, and "cpsat" needs that extra.
        time_limit: Seconds of wall time. The default is 10, or no limit if `schedules` is given.
        schedules: Stop after building so many schedules. With the same `seed` the run then repeats exactly.
        seed: Starts the random numbers.
        jobs: How many processes search. More than 1 starts helper processes, unless `schedules` is given.
        strict_dates: An imposed finish that the links cannot meet is normally moved to the early finish, with a
            warning. With this it binds as it stands.
        priority: For the enumeration, the order of projects: "profit", "duration", "profit-per-resource" or "none".
        fathoming: For the enumeration, the rules that drop branches: "FR1" to "FR4", "BOUND" and "SIBLINGS".
        trace: For the enumeration: list the tree's nodes in the result.
        progress: Called with the best profit so far and the upper bound, whenever either improves.

    Returns:
        The `selected` projects, their `profit` and their `schedule`. The `status` is "optimal" only with a proof;
        otherwise it is "feasible", and `upper_bound` says how much more might be earned.

    Raises:
        ReadError: `instance` is a path, and the file cannot be read.
        ModelError: A project has no returns.
        OptionError: A keyword's value makes no sense, or does not go with the method.
        UnsupportedError: Projects are linked to each other, or the method cannot honour something in the instance.
    """
    from ..engine.commands.select import most_profitable
    from ..engine.portfolios.selection.enumeration import EnumerationOptions

    effort = effort_of(time_limit, schedules, jobs)
    one_of("priority rule", priority, PRIORITIES)
    for rule in fathoming:
        one_of("fathoming rule", rule, (*RULES, SIBLINGS))
    check_method("select", method, priority == PRIORITIES[0], set(fathoming) == set(RULES), not trace)
    settled = settle_dates(instance_of(instance), strict_dates=strict_dates)
    return most_profitable(
        settled,
        effort,
        method=method,
        seed=seed,
        enumeration_options=EnumerationOptions(priority, fathoming, trace),
        progress=progress,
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
    """Find the choices between a short makespan, a high net present value (NPV) and little variation in resource use.

    Args:
        instance: An `Instance`, a `Plan`, or the path of a file in any format.
        approach: "front" gives every choice that no other beats in all three, "goal" the one nearest to `goals`, and
            "epsilon" and "augmecon" the best in `primary` under a grid of limits on the other two.
        method: "auto", or "cpsat", which needs that extra.
        time_limit: Seconds of wall time. The default is 10, or no limit if `schedules` is given.
        schedules: Stop after building so many schedules. With the same `seed` the run then repeats exactly.
        seed: Starts the random numbers.
        jobs: How many processes search. More than 1 starts helper processes, unless `schedules` is given.
        strict_dates: An imposed finish that the links cannot meet is normally moved to the early finish, with a
            warning. With this it binds as it stands.
        weights: Of makespan, NPV and variation, for the goals and for ranking the choices.
        goals: Targets under the names "makespan", "npv" and "variation". One that is left out is that objective's best.
        grid: How many levels each limit takes.
        primary: The name of the objective that "epsilon" and "augmecon" optimise.
        level: The ids of the resources whose variation counts. The default is the first renewable one.
        vary: Repeat the study for other inputs, such as "horizon=20,30" in periods or "renewable=80,120" in per cent.

    Returns:
        The `solutions`, each with its three values and its schedule, and the indices of the recommended `compromise`.
        The `status` is "optimal" only if every answer is proven.

    Raises:
        ReadError: `instance` is a path, and the file cannot be read.
        OptionError: A keyword's value makes no sense, or does not go with the approach.
        UnsupportedError: Projects are linked to each other, or the horizon is too long.
    """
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
    """Compare methods, or any other groups of runs, by their means, ANOVA, Tukey's test and a VIKOR ranking.

    Args:
        tables: The paths of one or more tables with a row for each run, such as manifests of batches.
        by: The column that tells the groups apart.
        measures: The columns to compare. The default is all that hold numbers.
        maximise: The measures in which more is better. The default is those named for NPV, profit or hypervolume.
        weights: For the ranking, one for each measure. By default they are equal.
        encoding: The tables' code page. By default that is told by their content.

    Returns:
        The `groups`, the statistics of each of the `measures`, and the `ranking`.

    Raises:
        ReadError: A table cannot be read.
        OptionError: A keyword's value makes no sense.
        UnsupportedError: The `stats` extra is not installed.
    """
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
