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
"""By measure, then by group."""


class Summary(NamedTuple):
    """The whiskers reach the last values within one and a half interquartile ranges of the box."""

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
    first: str
    second: str
    difference: float
    p: float | None


class Measure(NamedTuple):
    """`f` is None where nothing varies within the groups. A p-value also needs the stats extra."""

    name: str
    maximised: bool
    groups: tuple[Summary, ...]
    f: float | None
    p: float | None
    tukey: tuple[Contrast, ...]


@dataclass(frozen=True, slots=True)
class Comparison:
    source: str
    groups: tuple[str, ...]
    measures: tuple[Measure, ...]
    weights: tuple[float, ...]
    ranking: Ranking
    warnings: tuple[str, ...]


def compare_groups(
    source: str, samples: Samples, maximised: Collection[str], weights: Sequence[float], warnings: Sequence[str]
) -> Comparison:
    """Every measure must have a value in every group."""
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
    first, median, third = quantiles(values, method="inclusive") if values[1:] else [values[0]] * 3
    reach = 1.5 * (third - first)
    usual = [value for value in values if first - reach <= value <= third + reach]
    outliers = tuple(sorted(value for value in values if not first - reach <= value <= third + reach))
    deviation = stdev(values) if values[1:] else None
    return Summary(group, len(values), fmean(values), deviation, min(usual), first, median, third, max(usual), outliers)


def _measure(name: str, samples: Mapping[str, Sequence[float]], maximised: bool, has_scipy: bool) -> Measure:
    groups = tuple(_summary(group, values) for group, values in samples.items())
    count = sum(group.size for group in groups)
    freedom = count - len(groups)
    within = sum((group.size - 1) * (group.deviation or 0) ** 2 for group in groups) / max(1, freedom)
    if len(groups) < 2 or not within:
        return Measure(name, maximised, groups, None, None, ())
    overall = sum(group.size * group.mean for group in groups) / count
    f = sum(group.size * (group.mean - overall) ** 2 for group in groups) / (len(groups) - 1) / within
    p = None
    if has_scipy:
        from scipy import stats

        p = float(stats.f.sf(f, len(groups) - 1, freedom))
    return Measure(name, maximised, groups, f, p, tuple(_tukey(groups, within, freedom, has_scipy)))


def _tukey(groups: Sequence[Summary], within: float, freedom: int, has_scipy: bool) -> Iterator[Contrast]:
    """With Kramer's correction for groups of unequal size."""
    for first, second in combinations(groups, 2):
        difference, p = first.mean - second.mean, None
        if has_scipy:
            from scipy import stats

            error = math.sqrt(within / 2 * (1 / first.size + 1 / second.size))
            p = float(stats.studentized_range.sf(abs(difference) / error, len(groups), freedom))
        yield Contrast(first.group, second.group, difference, p)
