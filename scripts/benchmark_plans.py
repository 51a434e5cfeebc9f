"""Planners' files beside MPXJ, in one run: python scripts/benchmark_plans.py [speed] [growth] [agreement]

Times are those of whole processes, from start-up to exit. It needs the packages mpxj and JPype1, and Java.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import date, datetime, timedelta
from pathlib import Path
from statistics import mean

import punchplan
from punchplan.engine.model.plan import (
    Amounts,
    Assignment,
    CalendarException,
    PlanLink,
    PlanResource,
    Task,
    WorkCalendar,
)
from punchplan.engine.model.plan.calendars import STANDARD_DAY

OURS = "import sys, punchplan; punchplan.analyse(sys.argv[1])"
MPXJ = """
import sys, jpype, mpxj
jpype.startJVM("-Dlog4j2.statusLoggerLevel=OFF")
project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(sys.argv[1])
scheduler = jpype.JClass("org.mpxj.cpm." + ("Primavera" if sys.argv[1].endswith("xer") else "Microsoft") + "Scheduler")
scheduler().schedule(project, project.getProjectProperties().getStartDate())
"""
DAY = 480


def building_plan(size):
    """Phases of twenty activities on two calendars with holidays, each with two links and a crew."""
    draw = random.Random(size)
    days_off = (date(2027, 1, 1) + timedelta(45 * number) for number in range(200))
    holidays = tuple(CalendarException(day, day) for day in days_off)
    six_days = WorkCalendar("2", "Six days", "1", (*[None] * 5, STANDARD_DAY, None))
    tasks, links, assignments = [], [], []
    for number in range(1, size + 1):
        phase = str(size + 1 + (number - 1) // 20)
        if number % 20 == 1:
            tasks.append(Task(phase, f"Phase {phase}", summary=True))
        minutes, calendar = DAY * draw.randint(1, 10), draw.choice([None, None, "2"])
        tasks.append(Task(str(number), f"Activity {number}", phase, duration=minutes, calendar=calendar))
        earlier = range(max(1, number - size // 20), number)
        for source in draw.sample(earlier, min(2, len(earlier))):
            kind, lag = draw.choice(["FS", "FS", "SS", "FF"]), DAY * draw.choice([0, 0, 2])
            links.append(PlanLink(str(source), str(number), kind, lag))
        assignments.append(Assignment(str(number), str(draw.randint(1, 50)), work=Amounts(minutes)))
    return punchplan.Plan(
        start=datetime(2027, 3, 1, 8),
        calendar="1",
        calendars=(WorkCalendar("1", "Five days", exceptions=holidays), six_days),
        tasks=tasks,
        links=links,
        resources=[PlanResource(str(number), f"Crew {number}") for number in range(1, 51)],
        assignments=assignments,
    )


def written(size, folder):
    """By another process, since a child's peak memory starts from its parent's."""
    path = Path(folder, f"{size}.xml")
    if not path.exists():
        subprocess.run([sys.executable, __file__, "write", str(size), path], check=True)
    return path


def measured(program, path):
    """Seconds, and peak memory in MB."""
    began = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen([sys.executable, "-c", program, path]).pid, 0)
    if status:
        raise SystemExit(f"the run on {path} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def race(title, path, programs):
    rounds = [[measured(program, path)[0] for program in programs] for _ in range(3)]
    ours, theirs = map(min, zip(*rounds))
    print(f"{title}: ours {ours:.2f} s, the peer {theirs:.2f} s, ratio {ours / theirs:.2f}")


def speed(folder):
    race("10,000 activities in MS Project XML, beside MPXJ", written(10_000, folder), (OURS, MPXJ))


def growth(folder):
    for size in (10_000, 30_000, 100_000):
        path = written(size, folder)
        seconds, memory = measured(OURS, path)
        print(f"{size:,} activities, {path.stat().st_size / 1e6:.0f} MB: {seconds:.1f} s, {memory:.0f} MB")


def agreement(_):
    for path in sorted(Path(os.environ["PUNCHPLAN_CORPUS"], "plans").glob("ms-project")):
        shares = [punchplan.analyse(plan).agreement.share for plan in sorted(path.iterdir())]
        print(f"{path.name}: {mean(shares):.1%}, and {shares.count(1)} of {len(shares)} plans wholly")


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        punchplan.write(building_plan(int(sys.argv[2])), sys.argv[3])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            for part in sys.argv[1:] or ("speed", "growth", "agreement"):
                {"speed": speed, "growth": growth, "agreement": agreement}[part](scratch)
