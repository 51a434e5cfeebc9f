"""Reading MPX."""

from datetime import datetime, time

import pytest

import punchplan
from punchplan.parsers.plans.mpx.records import Spelling

from plan_support import early_dates
from support import FIXTURES, HALL, corpus_files, needs_corpus, needs_mpxj, seen_by_mpxj

DEPOT = FIXTURES / "formats/depot.mpx"


def test_all_parts_are_read():
    plan = punchplan.read_plan(DEPOT)
    assert [(task.parent, task.duration) for task in plan.tasks[1:]] == [
        ("1", 1440),
        ("1", 1920),
        ("1", 720),
        (None, 480),
    ]
    assert (plan.tasks[2].notes, plan.tasks[2].fields[0].value) == ("Rock at 2 m, and below", "Civil")
    assert (plan.resources[0].rate.standard, plan.assignments[0].units) == (30.5, 3)
    assert plan.tasks[1].progress.actual_finish == datetime(2027, 3, 3, 17)
    assert punchplan.analyse(plan).agreement.share == 1


@pytest.mark.parametrize(
    ("order", "cell", "expected"),
    [
        ("dmy", "Di 07.01.03", "2003-01-07 08:00"),
        ("dmy", "07.01.2003 14:30", "2003-01-07 14:30"),
        ("mdy", "1/7/98 5:00 PM", "1998-01-07 17:00"),
        ("mdy", "January 7, 2003 12:15 AM", "2003-01-07 00:15"),
        ("dmy", "mar. 7 juil. 03", "2003-07-07 08:00"),
        ("ymd", "03-01-07", "2003-01-07 08:00"),
    ],
)
def test_dates(order, cell, expected):
    assert Spelling(date_order=order).moment(cell, time(8)) == datetime.fromisoformat(expected)


def test_a_bad_duration_is_placed(tmp_path):
    (tmp_path / "plan.mpx").write_text(DEPOT.read_text().replace(",4d,", ",4 moons,"))
    with pytest.raises(punchplan.ReadError, match=r"plan.mpx:17:17: expected a duration"):
        punchplan.read_plan(tmp_path / "plan.mpx")


@needs_corpus
def test_real_files_get_their_stored_dates():
    assert {punchplan.analyse(path).agreement.share for path in corpus_files("plans/mpx/*")} == {1, None}


@needs_mpxj
def test_every_language_gives_the_same_dates(tmp_path):
    languages = ("en", "de", "fr", "es", "pt", "it", "sv")
    jobs = [{"path": HALL, "write": tmp_path / f"{own}.mpx", "language": own} for own in languages]
    seen_by_mpxj(jobs, format="MPX")
    english, *others = (punchplan.read_plan(job["write"]) for job in jobs)
    assert len(english.links) == 24
    assert english.tasks[11].constraints == punchplan.read_plan(HALL).tasks[11].constraints
    for plan in others:
        assert (early_dates(plan), plan.links, plan.warnings) == (early_dates(english), english.links, ())
