"""Planners' files beside MPXJ, in one run: python scripts/benchmark_plans.py [speed] [growth] [agreement]

Times are those of whole processes, from start-up to exit. It needs the `mpp` extra, Java and xerparser.
"""

import gzip
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from statistics import mean

import xerparser
from benchmark_reading import least_seconds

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
PLANS = Path(os.environ["PUNCHPLAN_CORPUS"], "plans")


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


def with_matching_root_codes(data):
    """xerparser refuses a root WBS code that is not its project's name, and the public plans' texts were replaced."""
    lines, names = [], {}
    for cells in (line.split(b"\t") for line in data.split(b"\r\n")):
        if cells[0] == b"%F":
            columns = cells
        elif cells[0] == b"%R":
            row = dict(zip(columns, cells))
            if b"proj_short_name" in row:
                names[row[b"proj_id"]] = row[b"proj_short_name"]
            if row.get(b"proj_node_flag") == b"Y":
                cells[columns.index(b"wbs_short_name")] = names[row[b"proj_id"]]
        lines.append(b"\t".join(cells))
    return b"\r\n".join(lines)


def speed(folder):
    race("10,000 activities in MS Project XML, beside MPXJ", written(10_000, folder), (OURS, MPXJ))
    largest = Path(folder, "largest.xer")
    largest.write_bytes(max((gzip.decompress(path.read_bytes()) for path in (PLANS / "primavera").iterdir()), key=len))
    race("The largest XER, beside MPXJ", largest, (OURS, MPXJ))
    largest.write_bytes(with_matching_root_codes(largest.read_bytes()))
    readers = punchplan.read_plan, xerparser.Xer.reader
    ours, theirs = least_seconds([partial(read, largest) for read in readers], 10)
    print(f"Reading it alone, in one process: ours {ours:.2f} s, xerparser {theirs:.2f} s, ratio {ours / theirs:.2f}")


def growth(folder):
    for size in (10_000, 30_000, 100_000):
        path = written(size, folder)
        seconds, memory = measured(OURS, path)
        print(f"{size:,} activities, {path.stat().st_size / 1e6:.0f} MB: {seconds:.1f} s, {memory:.0f} MB")


def agreement(_):
    for name in ("ms-project", "primavera"):
        results = [punchplan.analyse(path) for path in sorted((PLANS / name).iterdir())]
        shares = [result.agreement.share for result in results]
        floats = [share for result in results if (share := float_agreement(result.passes)) is not None]
        print(f"{name}: {mean(shares):.1%}, {shares.count(1)} of {len(shares)} wholly; total float {mean(floats):.1%}")


def float_agreement(schedule):
    """The share of the unfinished activities whose total float is within a minute of the stored one."""
    tasks = ((row, schedule.plan.tasks[row]) for row in schedule.activities)
    stored = {row: task.stored.total_float for row, task in tasks if not task.is_finished and not task.level_of_effort}
    gaps = [abs(schedule.total_float(row) / 60 - minutes) for row, minutes in stored.items() if minutes is not None]
    return mean(gap <= 1 for gap in gaps) if gaps else None


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        punchplan.write(building_plan(int(sys.argv[2])), sys.argv[3])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            for part in sys.argv[1:] or ("speed", "growth", "agreement"):
                {"speed": speed, "growth": growth, "agreement": agreement}[part](scratch)
