"""What all readers of benchmark formats must do."""

import pytest

import punchplan
from punchplan import ReadError

from support import corpus_files, needs_corpus, parsed


@pytest.mark.parametrize(
    "text", ["99999999999 1\n1\n", "9\n99999999999\n1:1\n", "999999999 1 0 0\n0 1 1 1 [0]\n", "2 1\n" + "9" * 5000]
)
def test_counts_beyond_the_limits_are_refused(text):
    with pytest.raises(ReadError, match="beyond the limit"):
        parsed(text)


@needs_corpus
@pytest.mark.parametrize(
    ("pattern", "kind"),
    [
        ("psplib-*/*/*", "psplib"),
        ("mista/*/*", "psplib"),
        ("mmlib/*/*", "psplib"),
        ("patterson/*/*", "patterson"),
        ("progen-max/*/*", "rcpsp_max"),
        ("mplib/**/*", "mplib"),
    ],
)
def test_corpus_agrees_with_the_psplib_package(pattern, kind):
    psplib = pytest.importorskip("psplib")
    paths = [path for path in corpus_files(pattern) if path.parent.name != "multi-mode"]
    assert paths
    for path in paths:
        ours, theirs = punchplan.read(path), psplib.parse(path, kind)
        assert [(r.capacity, r.kind == "renewable") for r in ours.resources] == [
            (r.capacity, r.renewable) for r in theirs.resources
        ]
        assert [
            [(m.duration, [m.demand.get(r.id, 0) for r in ours.resources]) for m in a.modes] for a in ours.activities
        ] == [[(m.duration, m.demands) for m in a.modes] for a in theirs.activities]
        position = {activity.id: index for index, activity in enumerate(ours.activities)}
        assert sorted((position[k.source], position[k.target], k.lag) for k in ours.links) == sorted(
            (source, target, a.delays[nth] if a.delays else 0)
            for source, a in enumerate(theirs.activities)
            for nth, target in enumerate(a.successors)
        )
        if kind == "mplib":
            assert [p.release for p in ours.projects] == [p.release_date for p in theirs.projects]


@pytest.mark.parametrize(
    "text", ["3 1\n4\n0 0 1 7\n2 1 1 9\n0 0 0\n", "1\n1\n4\n3 0\n1\n0 0 1 1:7\n2 1 1 1:9\n0 0 0\n"]
)
def test_every_unknown_successor_is_reported(text):
    with pytest.raises(punchplan.ReadError, match=r"(?s)successor.*7.*successor.*9"):
        parsed(text)
