"""Refusing a conversion that loses data or does not read back."""

import pytest

import punchplan
from punchplan import Instance, LossError, Resource
from punchplan.conversion import convert
from punchplan.engine.model.plan import StoredDates
from punchplan.reports.writers.draft import Output
from punchplan.reports.writers.registry import WRITERS

from plan_support import march, plan_with, task
from support import DAM, job, run


def test_a_refusal_lists_all_that_would_go():
    with pytest.raises(LossError) as caught:
        convert(punchplan.read(DAM), "psplib")
    assert [loss.split(" of ")[0].split(",")[0] for loss in caught.value.losses] == [
        "the names",
        "the names",
        "the calendar",
        "the imposed dates",
        "the lags and overlaps",
    ]


def test_a_file_that_reads_back_wrong_is_not_written(tmp_path, monkeypatch):
    def careless(draft, target):
        return Output(honest.write(draft, target).text.replace("2\t0\t1", "3\t0\t1"))

    honest = WRITERS["patterson"]
    monkeypatch.setitem(WRITERS, "patterson", honest._replace(write=careless))
    with pytest.raises(punchplan.WriteError, match="activities would read back differently"):
        punchplan.write(Instance([Resource("R1", 7)], [job("a", 2)]), tmp_path / "a.rcp")
    assert not list(tmp_path.iterdir())


def test_json_is_advised_only_where_it_would_keep_more(tmp_path):
    (tmp_path / "a.csv").write_text("id,duration,note\n1,2,wet\n")
    assert "or convert to json" not in run("convert", tmp_path / "a.csv", "--to", "csv").err
    assert "or convert to json" in run("convert", DAM, "--to", "psplib").err


def test_pinning_says_that_it_does_not_hold_stale_stored_dates():
    stale = plan_with([task("1", 1, stored=StoredDates(march(3), march(3, 17)))])
    assert convert(stale, "mspdi").warnings[-1].startswith("rescheduled, 1 of 1 activity")
    assert convert(stale, "mspdi", pin_dates=True).warnings[-1].endswith("not the stored ones")
