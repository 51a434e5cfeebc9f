"""progen-pix files. Our sections stand before the availabilities, so that a file cut short always shows it."""

from collections.abc import Iterator, Mapping, Sequence

from ....engine.model import Instance, Link, Links
from ..draft import Draft, Output, Target
from ..link_forms import lags_by_row, split_plain
from ..numbering import successors
from . import psplib
from .rows import as_output, columns, demands

CARRIES = (
    *psplib.CARRIES,
    "imposed dates",
    "deadline",
    "work contents",
    "mode groups",
    "partially renewable resources",
    "maximum lags",
    "lags and link types",
)


def write(draft: Draft, target: Target) -> Output:
    psplib.fit(draft)
    instance = draft.instance
    plain, lagged = split_plain(instance)
    following = successors(plain)
    lines = [*psplib.head(instance, following), *psplib.requests(instance), *_extensions(instance, lagged)]
    return as_output([*lines, *psplib.availabilities(instance)])


def _section(name: str, headings: str, rows: Sequence[Sequence[object]]) -> Iterator[str]:
    if rows:
        yield from (f"{name}: {len(rows)}", headings, *(columns(6, row) for row in rows), psplib.RULE)


def _lag_row(link: Link, mode_counts: Mapping[str, int]) -> list[object]:
    if isinstance(link.lag, int):
        return [link.source, link.target, link.type, link.lag]
    return [link.source, link.target, link.type, *lags_by_row(link, mode_counts[link.source], mode_counts[link.target])]


def _extensions(instance: Instance, lagged: Links) -> Iterator[str]:
    jobs = instance.activities
    partials = [resource for resource in instance.resources if resource.kind == "partial"]
    modes = {job.id: len(job.modes) for job in jobs}
    yield from _section(
        "PARTIALLY RENEWABLE RESOURCES",
        "resnr. capacity #periods periods",
        [[r.id[1:], r.capacity, len(r.periods), *r.periods] for r in partials],
    )
    yield from _section(
        "PARTIALLY RENEWABLE REQUESTS",
        "jobnr.  mode" + psplib.labels(partials),
        [
            [job.id, number, *demands(mode, partials)]
            for job in jobs
            for number, mode in enumerate(job.modes, 1)
            if any(demands(mode, partials))
        ],
    )
    groups = [[number, len(group), *group] for number, group in enumerate(instance.mode_groups, 1)]
    yield from _section("MODE GROUPS", "groupnr. #jobs jobs", groups)
    yield from _section("TIME LAGS", "jobnr. successor type lags", [_lag_row(link, modes) for link in lagged])
    yield from _section(
        "TIME WINDOWS",
        "jobnr. not-before finish-by",
        [
            [job.id, job.not_before, "none" if job.finish_by is None else job.finish_by]
            for job in jobs
            if job.not_before or job.finish_by is not None
        ],
    )
    contents = [[job.id, job.work, *(mode.rate for mode in job.modes)] for job in jobs if job.work is not None]
    yield from _section("WORK CONTENTS", "jobnr.  work rates", contents)
    yield from _section("DEADLINE", "period", [] if instance.deadline is None else [[instance.deadline]])
