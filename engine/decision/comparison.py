"""Methods compared over many instances: summaries, one-way ANOVA, Tukey's test and VIKOR."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import combinations
from statistics import fmean, quantiles, stdev
from typing import NamedTuple

from ..model.errors import missing_extra
from .vikor import Ranking, vikor

Samples = Mapping[str, Mapping[str, Sequence[float]]]
"""The observed values, by measure and then by group."""

_WHISKER_REACH = 1.5  # in interquartile ranges, as is usual in a box plot


class Summary(NamedTuple):
    """One group's values of one measure, with what a box plot needs.

    Attributes:
        group: The group's name.
        size: The number of values.
        mean: Their mean.
        deviation: Their sample standard deviation, or None for a single value.
        low: The end of the lower whisker: the least value within 1.5 interquartile ranges of the box.
        first_quartile: The lower edge of the box.
        median: The middle value.
        third_quartile: The upper edge of the box.
        high: The end of the upper whisker: the greatest value within 1.5 interquartile ranges of the box.
        outliers: The values beyond the whiskers, in increasing order.
    """

    group: str
    size: int
    mean: float
    deviation: float | None
    low: float
    first_quartile: float
    median: float
    third_quartile: float
    high: float
    outliers: tuple[float, ...]


class Contrast(NamedTuple):
    """Tukey's test of one pair of groups.

    Attributes:
        first: The name of one group.
        second: The name of the other.
        difference: The mean of the first minus the mean of the second.
        p: The p-value of that difference, or None without the `stats` extra.
    """

    first: str
    second: str
    difference: float
    p: float | None


class Measure(NamedTuple):
    """The groups compared in one measure, such as makespan.

    Attributes:
        name: The measure's name.
        maximised: Whether more is better.
        groups: A summary of each group.
        f: The F statistic of one-way ANOVA. None if there is only one group, or nothing varies within the groups.
        p: The p-value of `f`. None if `f` is None, or without the `stats` extra.
        tukey: Tukey's test of each pair of groups. Empty if `f` is None.
    """

    name: str
    maximised: bool
    groups: tuple[Summary, ...]
    f: float | None
    p: float | None
    tukey: tuple[Contrast, ...]


@dataclass(frozen=True, slots=True)
class Comparison:
    """What `compare` returns: groups of runs, usually one for each method, compared in several measures.

    Attributes:
        source: The names of the tables that were read, joined by commas.
        groups: The names of the groups, in the order that `ranking` uses.
        measures: The statistics of each measure.
        weights: The weight of each measure in the ranking, in the order of `measures`.
        ranking: The VIKOR ranking of the groups by their means.
        warnings: Remarks on the tables, and on p-values that could not be computed.
    """

    source: str
    groups: tuple[str, ...]
    measures: tuple[Measure, ...]
    weights: tuple[float, ...]
    ranking: Ranking
    warnings: tuple[str, ...]


def compare_groups(
    source: str, samples: Samples, maximised: Collection[str], weights: Sequence[float], warnings: Sequence[str]
) -> Comparison:
    """Summarise, test and rank the groups. Every measure must have a value in every group."""
    has_scipy = find_spec("scipy") is not None
    measures = tuple(_measure(name, groups, name in maximised, has_scipy) for name, groups in samples.items())
    if not has_scipy and any(measure.f is not None for measure in measures):
        warnings = [*warnings, str(missing_extra("the p-value of ANOVA and of Tukey's test", "stats"))]
    costs = zip(
        *([-group.mean if measure.maximised else group.mean for group in measure.groups] for measure in measures)
    )
    names = tuple(group.group for group in measures[0].groups)
    return Comparison(source, names, measures, tuple(weights), vikor(list(costs), weights), tuple(warnings))


def _summary(group: str, values: Sequence[float]) -> Summary:
    first, median, third = quantiles(values, method="inclusive") if len(values) > 1 else [values[0]] * 3
    reach = _WHISKER_REACH * (third - first)
    usual = [value for value in values if first - reach <= value <= third + reach]
    outliers = tuple(sorted(value for value in values if not first - reach <= value <= third + reach))
    deviation = stdev(values) if len(values) > 1 else None
    return Summary(group, len(values), fmean(values), deviation, min(usual), first, median, third, max(usual), outliers)


def _measure(name: str, samples: Mapping[str, Sequence[float]], maximised: bool, has_scipy: bool) -> Measure:
    """One-way ANOVA: F is the variance between the groups over the pooled variance within them."""
    groups = tuple(_summary(group, values) for group, values in samples.items())
    count = sum(group.size for group in groups)
    degrees_of_freedom = count - len(groups)
    within_variance = sum((group.size - 1) * (group.deviation or 0) ** 2 for group in groups) / max(
        1, degrees_of_freedom
    )
    if len(groups) < 2 or not within_variance:
        return Measure(name, maximised, groups, None, None, ())
    overall = sum(group.size * group.mean for group in groups) / count
    f = sum(group.size * (group.mean - overall) ** 2 for group in groups) / (len(groups) - 1) / within_variance
    p = None
    if has_scipy:
        from scipy import stats

        p = float(stats.f.sf(f, len(groups) - 1, degrees_of_freedom))
    return Measure(name, maximised, groups, f, p, tuple(_tukey(groups, within_variance, degrees_of_freedom, has_scipy)))


def _tukey(
    groups: Sequence[Summary], within_variance: float, degrees_of_freedom: int, has_scipy: bool
) -> Iterator[Contrast]:
    """Tukey's test of each pair, with Kramer's correction for groups of unequal size."""
    for first, second in combinations(groups, 2):
        difference, p = first.mean - second.mean, None
        if has_scipy:
            from scipy import stats

            error = math.sqrt(within_variance / 2 * (1 / first.size + 1 / second.size))
            p = float(stats.studentized_range.sf(abs(difference) / error, len(groups), degrees_of_freedom))
        yield Contrast(first.group, second.group, difference, p)
