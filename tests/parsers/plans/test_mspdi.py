"""Reading MS Project XML as it is really saved."""

from datetime import date, timedelta

import pytest

import punchplan
from punchplan.engine.model.plan.calendar_set import CalendarSet

from support import FIXTURES, HALL, corpus_files, needs_corpus, needs_mpxj, seen_by_mpxj


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("unassigned-minus1", ""),
        ("long-decimal-rate", ""),
        ("dangling-assign", "resource 77 on task 1"),
        ("blank-row-no-isnull", "task 2 has no name"),
    ],
)
def test_an_odd_row_is_read_and_named(name, warning):
    warnings = " ".join(punchplan.read_plan(FIXTURES / f"plans/{name}.xml").warnings)
    assert warning in warnings if warning else not warnings


def edited_hall(tmp_path, old, new):
    assert old in HALL.read_text()
    (tmp_path / "hall.xml").write_text(HALL.read_text().replace(old, new, 1))
    return punchplan.read_plan(tmp_path / "hall.xml")


def test_an_odd_value_refuses_a_file_only_if_it_sets_dates(tmp_path):
    plan = edited_hall(tmp_path, "<IsNull>0</IsNull>", "<IsNull>0</IsNull><CreateDate>soon</CreateDate><Cost>x</Cost>")
    assert "'soon' is no value for CreateDate" in " ".join(plan.warnings)
    with pytest.raises(punchplan.ReadError, match=r"hall.xml:\d+:\d+: expected a number in LinkLag"):
        edited_hall(tmp_path, "<LinkLag>0<", "<LinkLag>soon<")


@needs_corpus
def test_every_sample_reads():
    paths = corpus_files("plans/samples/*mspdi.xml*")
    assert len([punchplan.analyse(path) for path in paths]) >= 20


@needs_corpus
@needs_mpxj
def test_recurring_exceptions_fall_where_mpxj_has_them():
    (path,) = corpus_files("plans/samples/calendar-recurring*")
    plan = punchplan.read_plan(path)
    theirs = set()
    for first, last, _ in seen_by_mpxj([path])[0]["calendars"][plan.calendar]["exceptions"]:
        first, last = date.fromisoformat(first), date.fromisoformat(last)
        theirs |= {first + timedelta(day) for day in range((last - first).days + 1)}
    time = CalendarSet(plan.calendars)[plan.calendar]
    days = [min(theirs) + timedelta(day) for day in range((max(theirs) - min(theirs)).days + 400)]
    weekdays = [day for day in days if day.weekday() < 5]
    assert [day for day in weekdays if not time.shifts_on(day)] == [day for day in weekdays if day in theirs]
    assert len(theirs) > 20


def test_a_document_type_is_refused(tmp_path):
    text = '<?xml version="1.0"?><!DOCTYPE Project [<!ENTITY a "b">]><Project xmlns="http://schemas.microsoft.com/project"/>'
    (tmp_path / "plan.xml").write_text(text)
    with pytest.raises(punchplan.ReadError, match=r"(?i)doc.*type"):
        punchplan.read(tmp_path / "plan.xml")
