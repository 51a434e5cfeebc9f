"""Levelling plans, against a brute force that counts days and knows nothing of the passes."""

from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

import punchplan
from punchplan.engine.model.plan import Assignment, Availability, Constraint, PlanResource, Progress

from plan_support import DAY, START, brief, link, march, plan_with, random_plan, task
from support import FIXTURES, HALL, corpus_files, needs_corpus, needs_mpxj, run, seen_by_mpxj

CREW = PlanResource("crew", "Crew")


def with_crew(tasks, links=(), crew=CREW, **more):
    assignments = [Assignment(own.id, "crew") for own in tasks if own.duration]
    return plan_with(tasks, links, resources=[crew], assignments=assignments, **more)


def starts(result):
    return {piece.activity: brief(piece.start_at)[:5] for piece in result.schedule}


def shortest_by_days(plan, last):
    """The least last day of a schedule that meets all deadlines and ends by day `last`, or None."""
    working = {}
    for calendar in plan.calendars:
        off = {own.first for own in calendar.exceptions}
        days = ((number, START.date() + timedelta(number)) for number in range(3 * last + 30))
        working[calendar.id] = [number for number, day in days if calendar.week[day.weekday()] and day not in off]
    capacities, best = {own.id: own.units for own in plan.resources}, [None]

    def keeps_links(own, days, placed):
        calendar = working[own.calendar or "1"]
        for source, _, kind, lag, *_ in (own_link for own_link in plan.links if own_link.target == own.id):
            leaves = placed[source][-1] + 1 if kind[0] == "F" else placed[source][0]
            later = [day for day in calendar if day >= leaves]
            asked = later[lag // DAY - 1] + 1 if lag else leaves
            if any(
                own_end <= day < asked for day in calendar for own_end in [days[-1] + 1 if kind[1] == "F" else days[0]]
            ):
                return False
        return True

    def extend(placed, usage):
        if len(placed) == len(plan.tasks):
            best[0] = max(days[-1] for days in placed.values())
            return
        own = plan.tasks[len(placed)]
        calendar, length = working[own.calendar or "1"], own.duration // DAY
        for first in range(len(calendar)):
            days = calendar[first : first + length]
            due = (own.deadline - START).days if own.deadline else last
            if days[-1] > min(due, last if best[0] is None else best[0] - 1):
                return
            more = {
                (a.resource, day): usage.get((a.resource, day), 0) + a.units
                for a in plan.assignments
                if a.task == own.id
                for day in days
            }
            if all(units <= capacities[name] for (name, _), units in more.items()) and keeps_links(own, days, placed):
                extend({**placed, own.id: days}, usage | more)

    extend({}, {})
    return best[0]


def leading_to_deadlines(plan):
    needed = {own.id for own in plan.tasks if own.deadline}
    for own in reversed(plan.links):
        needed |= {own.source} if own.target in needed else set()
    return replace(
        plan,
        tasks=[own for own in plan.tasks if own.id in needed],
        links=[own for own in plan.links if own.target in needed],
        assignments=[own for own in plan.assignments if own.task in needed],
    )


@pytest.mark.parametrize("seed", range(40))
def test_small_plans_agree_with_brute_force(seed):
    random = Random(seed)
    plan = random_plan(
        random, 5, ["resources", *(name for name in ("calendars", "types", "lags") if random.random() < 0.7)]
    )
    tasks = [
        own._replace(deadline=march(random.randint(4, 19), 17)) if random.random() < 0.25 else own for own in plan.tasks
    ]
    plan = replace(plan, tasks=tasks)
    result = punchplan.solve(plan, strict_dates=True)
    if not result.schedule:
        assert (result.status, shortest_by_days(leading_to_deadlines(plan), 22)) == ("infeasible", None)
    else:
        last_day = (result.finish_at - START).days
        assert (result.status, shortest_by_days(plan, last_day)) == ("optimal", last_day)
        rescheduled = punchplan.analyse(result.plan).activities
        assert [own.early_start_at for own in rescheduled] == [piece.start_at for piece in result.schedule]
        assert result.makespan == punchplan.check(plan, result, strict_dates=True).makespan


@pytest.mark.parametrize("seed", range(12))
def test_larger_plans_of_every_kind_stay_levelled_and_repeat(seed):
    features = ("calendars", "hours", "types", "lags", "elapsed", "dates", "summaries", "milestones")
    random = Random(seed)
    plan = random_plan(random, 30, ["resources", *(name for name in features if random.random() < 0.7)])
    result, again = (punchplan.solve(plan, schedules=150, seed=seed) for _ in range(2))
    assert result.schedule == again.schedule
    assert result.finish_at <= result.rule_finish_at
    assert punchplan.check(plan, result).valid
    assert [own.early_start_at for own in punchplan.analyse(result.plan).activities] == [
        p.start_at for p in result.schedule
    ]


def test_a_resource_is_free_on_an_activitys_days_off():
    tasks = [task("1", 10), task("2", 2, calendar="3", constraints=(Constraint("start no earlier than", march(3)),))]
    result = punchplan.solve(with_crew([own._replace(fixed="duration") for own in tasks]))
    assert (starts(result), result.status) == ({"1": "03-01", "2": "03-06"}, "optimal")


def test_the_lower_priority_waits_and_nothing_else_moves():
    for first, second in (("1", "2"), ("2", "1")):
        tasks = [task(name, 1 + int(name), priority=700 if name == first else 500) for name in "12"]
        plan = with_crew(tasks)
        result = punchplan.solve(replace(plan, tasks=[*tasks, task("3", 20)]))
        assert [(own.activity, own.resource, own.waited_for) for own in result.delays] == [(second, "crew", first)]


def test_what_keeps_its_dates_and_what_waits_for_the_status_date():
    tasks = [
        task("done", 2, progress=Progress(march(1), march(2, 17))),
        task("begun", 4, progress=Progress(march(4), None, DAY, 3 * DAY)),
        task("manual", 1, manual=True, manual_start=march(10), manual_finish=march(10, 17)),
        task("must", 1, constraints=(Constraint("must start on", march(12)),)),
        task("new", 2),
    ]
    result = punchplan.solve(with_crew(tasks, status_date=march(4, 17)))
    assert starts(result) == {"done": "03-01", "begun": "03-04", "manual": "03-10", "must": "03-12", "new": "03-15"}


def test_changing_availability():
    crew = CREW._replace(availability=(Availability(1, None, march(3, 0)), Availability(1, march(10, 0))))
    result = punchplan.solve(with_crew([task("1", 3), task("2", 2)], crew=crew))
    assert (starts(result), result.delays[0].waited_for) == ({"1": "03-10", "2": "03-01"}, None)


def test_an_activity_that_needs_too_much_runs_with_the_resource_to_itself():
    plan = replace(
        with_crew([task("1", 2), task("2", 2)]), assignments=[Assignment("1", "crew", 3), Assignment("2", "crew", 0.5)]
    )
    refused, result = punchplan.solve(plan), punchplan.solve(plan, best_effort=True)
    assert (refused.status, "needs 3 of resource crew" in refused.reason, "--best-effort" in refused.reason) == (
        "infeasible",
        True,
        True,
    )
    assert (result.status, result.lateness, result.makespan) == ("relaxed", 0, 4)
    assert [miss[:4] for miss in result.missed] == [("overload", "1", "crew", 2)]


def test_a_missed_limit_is_exported_as_a_deadline_so_that_the_plan_stays_levelled():
    limit = (Constraint("finish no later than", march(4, 17)),)
    result = punchplan.solve(with_crew([task(name, 3, constraints=limit) for name in "12"]), best_effort=True)
    assert (result.status, result.lateness) == ("relaxed", 2)
    assert punchplan.analyse(result.plan).finish_at == march(8, 17)


def test_a_link_into_a_manual_task_is_a_date_to_meet():
    tasks = [task("1", 2), task("2", 1), task("3", 0, manual=True, manual_start=march(3), manual_finish=march(3))]
    assert starts(punchplan.solve(with_crew(tasks, [link("1", "3")])))["1"] == "03-01"


def test_the_checker_finds_each_kind_of_fault():
    plan = with_crew([task("1", 2), task("2", 2, deadline=march(4, 17)), task("3", 0)], [link("2", "3")])

    def violations(**spans):
        rows = {"1": (1, 2), "2": (3, 4), "3": (5, 4)} | {name[1:]: span for name, span in spans.items()}
        rows = [
            {"activity": name, "start_at": march(a), "finish_at": march(b, 17) if b >= a else march(a)}
            for name, (a, b) in rows.items()
        ]
        return " ".join(punchplan.check(plan, rows).violations)

    assert violations() == ""
    assert "is short by 1 on 2027-03-03" in violations(_1=(2, 3))
    assert "would finish 2027-03-08" in violations(_1=(5, 6))
    assert "breaks its link from 2" in violations(_3=(4, 3))
    assert "the deadline of 2" in violations(_2=(4, 5), _3=(8, 7))


def test_the_report_says_why(tmp_path):
    result = run("solve", HALL, "--to", "json").json
    assert (result["status"], result["unlevelled_finish_at"], result["finish_at"]) == (
        "optimal",
        "2027-06-04T17:00",
        "2027-06-10T17:00",
    )
    assert result["delays"][0] == {"activity": "15", "delay": 4, "resource": "3", "waited_for": "9"}
    assert {"activity": "15", "resource": "3"} in result["critical_chain"]
    assert 'class="link waits"' in run("solve", HALL, "--to", "html").out
    assert run("solve", HALL, "-o", tmp_path / "rows.csv").status == 0
    assert run("check", HALL, "--schedule", tmp_path / "rows.csv").status == 0


@pytest.mark.parametrize("path", [HALL, FIXTURES / "formats/depot.xer"], ids=["xml", "xer"])
def test_the_levelled_plan_goes_back_with_all_else_intact(path, tmp_path):
    assert run("solve", path, "-o", tmp_path / f"levelled{path.suffix}").status == 0
    before, after = punchplan.read_plan(path), punchplan.read_plan(tmp_path / f"levelled{path.suffix}")
    assert not any(load.over_hours for _, loads in punchplan.resources(after).workloads for load in loads)
    assert punchplan.analyse(after).agreement.share == 1
    assert [
        own._replace(stored=(), kept=()) == other._replace(stored=(), kept=())
        for own, other in zip(before.tasks, after.tasks)
    ].count(False) == 1


@needs_corpus
@needs_mpxj
def test_real_plans_are_levelled_and_mpxj_keeps_them_so(tmp_path):
    jobs = []
    for path in corpus_files("plans/ms-project/*", "plans/primavera/plan-0[36]*"):
        result = punchplan.solve(path, schedules=4, best_effort=True)
        assert result.status in ("optimal", "feasible", "relaxed")
        if result.delays:
            extension, scheduler = (".xer", "Primavera") if ".xer" in path.name else (".xml", "Microsoft")
            files = [tmp_path / f"{path.stem}-{stage}{extension}" for stage in ("before", "after")]
            punchplan.write(path, files[0])
            punchplan.write(result.plan, files[1])
            jobs += [{"path": own, "scheduler": scheduler} for own in files]
    seen = seen_by_mpxj(jobs)
    shares = [agreeing_share(job["path"], own) for job, own in zip(jobs, seen)]
    after = {
        job["path"].name: share for job, share, before in zip(jobs[1::2], shares[1::2], shares[::2]) if before == 1
    }
    assert len(after) >= 5
    assert set(after.values()) == {1}, after


def agreeing_share(path, seen):
    if "error" in seen:
        return 0
    activities = [own for own in punchplan.analyse(path).activities if own.activity.rpartition(":")[2] in seen["tasks"]]
    theirs = [seen["tasks"][own.activity.rpartition(":")[2]] for own in activities]
    same = [
        (str(own.early_start_at.date()), str(own.early_finish_at.date())) == (facts["start"][:10], facts["finish"][:10])
        for own, facts in zip(activities, theirs)
    ]
    return sum(same) / len(same)
