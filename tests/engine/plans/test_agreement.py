"""Our dates beside those that the planner's tool stored."""

import gzip
import re
from dataclasses import replace
from statistics import mean

import punchplan
from punchplan.engine.plans.agreement import days_of
from punchplan.engine.plans.schedule import PlanSchedule
from punchplan.parsers.plans.xer.codes import DATED_COLUMNS

from plan_support import DAY
from support import HALL, corpus_files, needs_corpus, run

# An activity of a project that was not exported has nothing but its planned dates to stand on.
P6_DATES = DATED_COLUMNS - {"target_start_date", "target_end_date"}
COMPUTED = re.compile(r"<(Start|Finish|(?:Early|Late)(?:Start|Finish)|\w+Slack|Critical)>[^<]*</\1>")


def without_computed_dates(text):
    """A manual task's dates are typed, so they stay."""

    def bare(task):
        typed = re.search("<(Manual|ExternalTask)>(1|true)<", task[0])
        return task[0] if typed else COMPUTED.sub("", task[0])

    return re.sub(r"<Task>.*?</Task>", bare, text, flags=re.DOTALL)


def share_of_stored(path, bare_path):
    stored = {
        task.id: task.stored
        for task in punchplan.read_plan(path).tasks
        if task.stored.start and not task.level_of_effort
    }
    ours = [own for own in punchplan.analyse(bare_path).activities if own.activity in stored]
    return mean(days_of(own.early_start_at, own.early_finish_at) == days_of(*stored[own.activity][:2]) for own in ours)


@needs_corpus
def test_real_ms_project_plans_get_their_dates_with_the_computed_ones_taken_out(tmp_path):
    shares = []
    for path in corpus_files("plans/ms-project/*"):
        (tmp_path / "bare.xml").write_text(without_computed_dates(gzip.decompress(path.read_bytes()).decode()))
        assert all(task.manual or not task.stored.start for task in punchplan.read_plan(tmp_path / "bare.xml").tasks)
        shares.append(share_of_stored(path, tmp_path / "bare.xml"))
        assert shares[-1] == punchplan.analyse(path).agreement.share, path
    assert mean(shares) >= 0.99
    assert shares.count(1) >= 34


def without_p6_dates(data):
    lines, computed = [], []
    for cells in (line.split(b"\t") for line in data.splitlines()):
        if cells[0] == b"%F":
            computed = [place for place, name in enumerate(cells) if name.decode() in P6_DATES]
        lines.append([b"" if cells[0] == b"%R" and place in computed else own for place, own in enumerate(cells)])
    return b"\n".join(map(b"\t".join, lines))


@needs_corpus
def test_real_primavera_plans_get_their_dates_and_floats_with_the_computed_ones_taken_out(tmp_path):
    shares, float_shares = [], []
    for path in corpus_files("plans/primavera/*"):
        (tmp_path / "bare.xer").write_bytes(without_p6_dates(gzip.decompress(path.read_bytes())))
        assert all(task.is_begun or not task.stored.start for task in punchplan.read_plan(tmp_path / "bare.xer").tasks)
        shares.append(share_of_stored(path, tmp_path / "bare.xer"))
        stored = {task.id: task.stored.total_float for task in punchplan.read_plan(path).tasks}
        ours = PlanSchedule(punchplan.read_plan(tmp_path / "bare.xer"))
        rows = [row for row in ours.activities if stored[ours.plan.tasks[row].id] is not None]
        float_shares.append(
            mean(abs(ours.total_float(row) / 60 - stored[ours.plan.tasks[row].id]) <= 1 for row in rows)
        )
    assert (shares.count(1), mean(float_shares) > 0.98) == (10, True)


def test_a_chain_of_differences_has_its_first_cause_on_top(tmp_path):
    hall = punchplan.read_plan(HALL)
    longer = [task._replace(duration=task.duration + DAY) if task.id == "17" else task for task in hall.tasks]
    punchplan.write(replace(hall, tasks=longer), tmp_path / "stale.xml")
    agreement = run("network", tmp_path / "stale.xml", "--to", "json").json["agreement"]
    assert (agreement["compared"], agreement["equal"]) == (20, 15)
    assert [own["activity"] for own in agreement["differing"]] == ["17", "18", "19", "20", "24"]
    assert {own["first_cause"] for own in agreement["differing"]} == {"17"}
    assert "72 hours" in agreement["differing"][0]["reason"]
    run("convert", tmp_path / "stale.xml", "-o", tmp_path / "out/", "--manifest", tmp_path / "log.csv")
    assert (tmp_path / "log.csv").read_text().splitlines()[1].endswith(",0.75,20,5,")
