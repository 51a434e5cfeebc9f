"""Program P1: early and late times, floats and logic checks."""

import re
from dataclasses import replace
from random import Random

from hypothesis import given
from hypothesis import strategies as st

import punchplan
from punchplan import Instance, Link

from support import TINY, all_schedules, corpus_files, job, needs_corpus, random_instance


def test_tiny_project_by_hand():
    result = punchplan.analyse(TINY)
    assert result.duration == 6
    # early start and finish, late start and finish, total, free and back float, step
    assert [times[1:9] for times in result.activities] == [
        (0, 2, 0, 2, 0, 0, 0, 1),
        (0, 3, 1, 4, 1, 1, 1, 2),
        (2, 5, 2, 5, 0, 0, 0, 2),
        (2, 4, 4, 6, 2, 2, 2, 2),
        (4, 6, 4, 6, 0, 0, 0, 3),
        (6, 6, 6, 6, 0, 0, 0, 4),
    ]


@given(st.integers(0, 10**9))
def test_early_and_late_times_are_the_extremes_of_all_schedules(seed):
    instance = random_instance(Random(seed), 4, {"lags", "types", "dates", "cycles", "projects"})
    instance = replace(instance, resources=[resource._replace(key=False) for resource in instance.resources])
    try:
        result = punchplan.analyse(instance, strict_dates=True)
    except punchplan.ModelError:
        assert next(all_schedules(instance, 12), None) is None
        return
    starts = [[start for _, start in placed] for placed in all_schedules(instance, result.duration)]
    assert bool(starts) == (result.reason is None)
    early = [times.early_start for times in result.activities]
    late = [times.late_start for times in result.activities]
    for node, times in enumerate(result.activities if starts else ()):
        assert (times.early_start, times.late_start) == (min(s[node] for s in starts), max(s[node] for s in starts))
        for others, slack, own in (
            (early, times.free_float, times.early_start),
            (late, times.back_float, times.late_start),
        ):
            alone = [s[node] for s in starts if s[:node] + s[node + 1 :] == others[:node] + others[node + 1 :]]
            assert max(abs(start - own) for start in alone) == slack


@needs_corpus
def test_duration_is_mpm_time_on_every_psplib_file():
    paths = corpus_files("psplib-*/*/*", "mista/*/*.mm")
    assert len(paths) > 400
    for path in paths:
        stated = re.search(r"MPM-Time\n.* (\d+)\n", path.read_text())[1]
        assert punchplan.analyse(path).duration == int(stated), path


def test_logic_warnings():
    instance = Instance([], [job("a", 2), job("b", 2), job("c", 1)], [Link("a", "c", lag=-3)])
    assert punchplan.analyse(instance).warnings == (
        "the network has 2 start activities: a and b",
        "the network has 2 end activities: b and c",
        "activity c overlaps a by 3, which is longer than that predecessor",
    )
