"""Levelling: python scripts/benchmark_levelling.py calendars | real | dates | huge. Needs PUNCHPLAN_CORPUS."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from datetime import date, datetime, timedelta
from itertools import pairwise, product
from pathlib import Path
from random import Random
from statistics import mean

import corpus
from planted import planted_instance

import punchplan
from punchplan.engine.model.plan import Assignment, CalendarException, PlanLink, PlanResource, Task, WorkCalendar
from punchplan.engine.model.plan.calendars import STANDARD_DAY

FIRST_DAY = date(2027, 3, 1)
HOLIDAYS = [FIRST_DAY + timedelta(day) for day in range(11, 1000, 23)]
DAY = 480


def on_calendars(instance, seed):
    """Each activity works five, six or seven days a week. The first two kinds stop for holidays."""
    draw, holidays = Random(seed), tuple(CalendarException(day, day) for day in HOLIDAYS)
    calendars = [
        WorkCalendar(
            str(days), week=(*[STANDARD_DAY] * days, *[()] * (7 - days)), exceptions=holidays if days < 7 else ()
        )
        for days in (5, 6, 7)
    ]
    return punchplan.Plan(
        start=datetime(2027, 3, 1, 8),
        calendar="7",
        calendars=calendars,
        tasks=[
            Task(own.id, duration=DAY * own.modes[0].duration, calendar=draw.choice("567"))
            for own in instance.activities
        ],
        links=[PlanLink(link.source, link.target) for link in instance.links],
        resources=[PlanResource(own.id, units=own.capacity) for own in instance.resources],
        assignments=[Assignment(own.id, *need) for own in instance.activities for need in own.modes[0].demand.items()],
    )


def days_by_cpsat(plan, by_rule, seconds):
    """An interval for each activity, whose end follows from its start by a table.

    On a day of rest, the activities that span it use nothing. So there is a cumulative constraint for each kind of day,
    on an axis of that kind's days alone, over the activities that work on it. Left to itself it seldom finds a
    schedule, so it starts from that of the priority rule, whose length is its horizon.
    """
    from ortools.sat.python import cp_model

    def weeks_that_work(day):
        moment = FIRST_DAY + timedelta(day)
        return "7" if moment in HOLIDAYS or moment.weekday() == 6 else "67" if moment.weekday() == 5 else "567"

    hints = {piece.activity: (piece.start_at.date() - FIRST_DAY).days for piece in by_rule.schedule}
    horizon = by_rule.makespan
    kinds = [weeks_that_work(day) for day in range(horizon)]
    counts = {kind: [kinds[:day].count(kind) for day in range(horizon + 1)] for kind in set(kinds)}
    model, starts, ends, intervals = cp_model.CpModel(), {}, {}, defaultdict(dict)
    for task in plan.tasks:
        length, days = task.duration // DAY, [day for day in range(horizon) if task.calendar in kinds[day]]
        if not length:
            starts[task.id] = ends[task.id] = model.new_int_var(0, horizon, "")
            continue
        spans = [(first, last + 1) for first, last in zip(days, days[length - 1 :])]
        index = model.new_int_var(0, len(spans) - 1, "")
        model.add_hint(index, days.index(hints[task.id]))

        def looked_up(values, index=index, hinted=days.index(hints[task.id])):  # noqa: B008
            steps = {after - before for before, after in pairwise(values)}
            if steps <= {0} or steps == {1}:
                return values[0] + index * max(steps, default=0)
            variable = model.new_int_var(min(values), max(values), "")
            model.add_element(index, values, variable)
            model.add_hint(variable, values[hinted])
            return variable

        starts[task.id], ends[task.id] = (looked_up(list(column)) for column in zip(*spans))
        for kind, count in counts.items():
            if task.calendar in kind:
                columns = zip(*((count[first], count[end] - count[first], count[end]) for first, end in spans))
                intervals[kind][task.id] = model.new_interval_var(*(looked_up(list(own)) for own in columns), "")
    for link in plan.links:
        model.add(ends[link.source] <= starts[link.target])
    for resource, own in product(plan.resources, intervals.values()):
        users = [a for a in plan.assignments if a.resource == resource.id and a.task in own]
        model.add_cumulative([own[a.task] for a in users], [a.units for a in users], resource.units)
    finish = model.new_int_var(0, horizon, "")
    model.add_max_equality(finish, ends.values())
    model.minimize(finish)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solver.parameters.cp_model_probing_level = 0  # Probing the tables would take all of its time.
    return solver.value(finish) if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None


def calendars(options):
    over_cpsat, over_rule = [], []
    for seed, path in enumerate(corpus.files("psplib-sm/j120", options.files)):
        plan = on_calendars(punchplan.read(path), seed)
        ours = punchplan.solve(plan, time_limit=2, jobs=2)
        first = punchplan.solve(plan, schedules=1)
        by_rule, theirs = first.makespan, days_by_cpsat(plan, first, 10)
        print(f"{path.name}: ours {ours.makespan}, the rule {by_rule}, CP-SAT {theirs}", flush=True)
        over_rule.append(1 - ours.makespan / by_rule)
        over_cpsat += [1 - ours.makespan / theirs] if theirs else []
    print(f"Shorter than the rule's by {mean(over_rule):.1%}")
    print(f"Shorter than CP-SAT's by {mean(over_cpsat or [0]):.1%}, on the {len(over_cpsat)} files where it has one")


def real(options):
    saved = []
    for path in sorted((corpus.ROOT / "plans").glob("*/plan-*")):
        began, result = time.monotonic(), punchplan.solve(path, best_effort=True, jobs=2, time_limit=options.seconds)
        if result.delays or result.missed:
            saved.append((result.rule_finish_at.date() - result.finish_at.date()).days)
            facts = f"{result.status}, {len(result.delays)} delayed, lateness {result.lateness}, {saved[-1]} days saved"
            print(f"{path.parent.name}/{path.name}: {facts}, {time.monotonic() - began:.1f} s", flush=True)
    print(f"{len(saved)} plans: {sum(saved)} days saved, on {sum(days > 0 for days in saved)} of them")


def dates(_):
    found = []
    for seed, (size, slack, lags) in enumerate(product((1000, 1500, 2000, 3000, 5000), (0.02, 0.1), (False, True))):
        for holidays in (False, True):
            result = punchplan.solve(planted_instance(size, seed, slack, lags, holidays), time_limit=2, jobs=2)
            found.append(result.makespan is not None)
            if not found[-1]:
                print(
                    f"None for {size} activities, {slack:.0%} slack, maximum lags {lags}, holidays {holidays}",
                    flush=True,
                )
    print(f"{sum(found)} of {len(found)} have a schedule within 2 s")


def huge(_):
    """The seconds that the process runs beyond those in which it only reads the file."""
    with tempfile.TemporaryDirectory() as folder:
        for name, size in (("instance", 50_000), ("plan", 20_000), ("plan", 50_000)):
            document = planted_instance(size, 1, None, maximum_lags=False, holidays=False)
            document = on_calendars(document, 1) if name == "plan" else document
            punchplan.write(
                document, path := Path(folder, f"{name}{size}.json"), to="plan" if name == "plan" else "json"
            )
            reading = timed("-c", f"import punchplan.api.storing as s; s.document_of({str(path)!r})")[0]
            for limit in (3, 10, 20):
                seconds, output = timed("-m", "punchplan", "solve", path, "--time-limit", str(limit), "--to", "json")
                print(f"{name} of {size:,}, limit {limit} s: {seconds - reading:.1f} s, {json.loads(output)['status']}")


def timed(*arguments):
    began = time.monotonic()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, check=False)
    return time.monotonic() - began, done.stdout


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("calendars", "real", "dates", "huge"))
    parser.add_argument("--files", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    {"calendars": calendars, "real": real, "dates": dates, "huge": huge}[arguments.part](arguments)
