"""Try every row of docs/limits.md from both sides, each command within 2 GB.

An input at the limit must be read within the time cap. One just beyond it must be refused, sooner, with a message that
names the limit. Give words of some rows to try only those. It needs Linux and the `excel` extra.
"""

import gzip
import io
import json
import re
import subprocess
import sys
import tarfile
import tempfile
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import xlsxwriter

import punchplan

MEMORY = 2 * 2**30
SECONDS_TO_READ, SECONDS_TO_REFUSE = 180, 30
MB = 2**20
TINY = "id,duration\n1,1\n"
PAGE = Path(__file__).resolve().parent.parent / "docs/limits.md"
TRIALS = []


def row(title, limit, command="convert {} --to json -o out/"):
    """Register a function that makes, in a folder, an input of a given size. It returns the input's name."""

    def register(make):
        TRIALS.append((title, limit, command, make))
        return make

    return register


def saved(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def instance(folder, **members):
    one = [{"id": "1", "modes": [{"duration": 1}]}]
    document = {"format": "punchplan", "version": 1, "resources": [], "activities": one, **members}
    return saved(folder, "in.json", json.dumps(document))


def project(folder, calendars="", tasks="<Task><UID>1</UID><Duration>PT8H0M0S</Duration></Task>"):
    head = '<Project xmlns="http://schemas.microsoft.com/project"><StartDate>2027-07-05T08:00:00</StartDate>'
    return saved(folder, "in.xml", f"{head}<Calendars>{calendars}</Calendars><Tasks>{tasks}</Tasks></Project>")


def padded_instance(size):
    return b'{"format": "punchplan", "version": 1, "resources": [], "activities": []}'.ljust(size)


@row("A file", 256 * MB)
def file(folder, size):
    return saved(folder, "in.json", padded_instance(size))


@row("A file", 256 * MB)
def compressed_file(folder, size):
    return saved(folder, "in.json.gz", gzip.compress(padded_instance(size), 1))


@row("An archive", 1024 * MB)
def archive_bytes(folder, size):
    """All but one member are in a hidden folder, which counts but is not read."""
    with zipfile.ZipFile(folder / "in.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("a.csv", TINY)
        for first in range(len(TINY), size, 64 * MB):
            archive.writestr(f".hidden/{first}", bytes(min(64 * MB, size - first)))
    return "in.zip"


@row("An archive", 500_000)
def archive_members(folder, size):
    with zipfile.ZipFile(folder / "in.zip", "w") as archive:
        archive.writestr("a.csv", TINY)
        for number in range(size - 1):
            archive.writestr(f".hidden/{number}", "")
    return "in.zip"


@row("Archives within archives", 4)
def nested_archives(folder, size):
    name, content = "a.csv", TINY.encode()
    for _ in range(size):
        outer, member = io.BytesIO(), tarfile.TarInfo(name)
        member.size = len(content)
        with tarfile.open(fileobj=outer, mode="w") as archive:
            archive.addfile(member, io.BytesIO(content))
        name, content = "in.tar", outer.getvalue()
    return saved(folder, name, content)


@row("Folders", 100)
def folders(folder, size):
    deepest = folder.joinpath("in", *["d"] * size)
    deepest.mkdir(parents=True)
    saved(deepest, "a.csv", TINY)
    return "in"


@row("Activities", 1_000_000, "check {}")
def activities_in_a_table(folder, size):
    return saved(folder, "in.csv", "id,duration\n" + "".join(f"{number},1\n" for number in range(size)))


@row("Activities", 1_000_000, "check {}")
def activities_in_json(folder, size):
    return instance(folder, activities=[{"id": str(number), "modes": [{"duration": 1}]} for number in range(size)])


@row("Tasks of a plan", 250_000, "check {}")
def tasks(folder, size):
    rows = (f"<Task><UID>{number + 1}</UID><Duration>PT8H0M0S</Duration></Task>\n" for number in range(size))
    return project(folder, tasks="".join(rows))


@row("Tasks of a plan", 250_000, "check {}")
def rows_by_content(folder, size):
    rows = (f"T{number},2 days,{f'T{number - 1}' if number % 10 else ''}\n" for number in range(size))
    return saved(folder, "in.csv", "Tarea,Tiempo,Predecesoras\n" + "".join(rows))


@row("Resources", 10_000, "resources {} --to csv -o out.csv")
def resources(folder, size):
    return instance(folder, resources=[{"id": str(number), "capacity": 1} for number in range(size)])


def workbook(folder, far_row=3):
    """The second sheet has one cell, in column 20 of that row."""
    with xlsxwriter.Workbook(folder / "in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "duration"])
        sheet.write_row(1, 0, [1, 1])
        book.add_worksheet().write(far_row - 1, 19, "note")
    return "in.xlsx"


@row("A sheet", 20_000_000)
def sheet_cells(folder, size):
    return workbook(folder, (size + 19) // 20)


@row("A workbook", 1024 * MB)
def workbook_bytes(folder, size):
    with zipfile.ZipFile(folder / workbook(folder), "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for first in range(sum(member.file_size for member in archive.infolist()), size, 64 * MB):
            archive.writestr(f"xl/media/{first}.bin", bytes(min(64 * MB, size - first)))
    return "in.xlsx"


@row("Columns of a table", 1000)
def columns(folder, size):
    headings, cells = "".join(f",note {number}" for number in range(size - 3)), ",x" * (size - 3)
    return saved(folder, "in.csv", f"Tarea,Tiempo,Predecesoras{headings}\nA,2,{cells}\nB,3,A{cells}\n")


@row("Modes of an activity", 1000, "solve {} --time-limit 1")
def modes(folder, size):
    return instance(folder, activities=[{"id": "1", "modes": [{"duration": number + 1} for number in range(size)]}])


@row("A number", 15, "solve {}")
def digits(folder, size):
    return instance(folder, activities=[{"id": "1", "modes": [{"duration": 10**size - 1}]}])


@row("The last change of a capacity", 10_000_000, "solve {}")
def last_change(folder, size):
    return saved(folder, "in.csv", f"id,duration,crew\n1,1,2\n[capacity],,1; 2 from {size}\n")


@row("The values in an RCPSP/t file", 10_000_000, "convert {} --to rcpsp-t --allow-loss -o out.smt")
def listed_values(folder, size):
    """The one activity's period is a value too."""
    return instance(folder, resources=[{"id": "R1", "capacity": 1}], progen={"horizon": size - 1})


@row("Days on which", 1_000_000, "check {}")
def recurring_days(folder, size):
    """Every other day is off, in 100 calendars. The last has the odd day."""

    def calendar(number, count):
        first = date(2027, 7, 6)
        last = first + timedelta(2 * (count - 1))
        period = f"<TimePeriod><FromDate>{first}T00:00:00</FromDate><ToDate>{last}T23:59:00</ToDate></TimePeriod>"
        rule = f"<Occurrences>{count}</Occurrences><Type>1</Type><Period>2</Period><DayWorking>0</DayWorking>"
        exception = f"<Exception>{period}{rule}</Exception>"
        return f"<Calendar><UID>{number}</UID><Exceptions>{exception}</Exceptions></Calendar>"

    counts = {number: size // 100 + (size % 100 if number == 100 else 0) for number in range(1, 101)}
    task = "<Task><UID>{0}</UID><Duration>PT8H0M0S</Duration><CalendarUID>{0}</CalendarUID></Task>"
    return project(folder, "".join(calendar(*entry) for entry in counts.items()), "".join(map(task.format, counts)))


@row("Calendars based on calendars", 20, "check {}")
def based_calendars(folder, size):
    based = (
        f"<Calendar><UID>{n + 1}</UID><BaseCalendarUID>{n or -1}</BaseCalendarUID></Calendar>" for n in range(size)
    )
    return project(folder, "".join(based))


@row("Kept values within", 20, "check {}")
def nested_values(folder, size):
    punchplan.write(punchplan.read_plan(folder / project(folder)), folder / "in.json", to="plan")
    plan, kept = json.loads((folder / "in.json").read_text()), {"Own": "text"}
    for _ in range(size):
        kept = {"Own": [kept]}
    return saved(folder, "in.json", json.dumps(plan | {"kept": kept}))


@row("The horizon", 100_000, "select {} --time-limit 1")
def horizon(folder, size):
    activities = [{"id": "1", "project": "A", "modes": [{"duration": 1}]}]
    return instance(folder, activities=activities, projects=[{"id": "A", "returns": [1] * size}])


@row("Work that can be interrupted", 200_000, "solve {} --time-limit 1")
def work(folder, size):
    return instance(folder, activities=[{"id": "1", "work": size, "modes": [{"rate": 1}]}])


def deck(folder, statement):
    saved(folder, "own.layout", f"print {statement}")
    return saved(folder, "in.deck", f"{'ONE':51}    1 0\n    1 {'WALL':34}   1\n    1  0\n")


@row("Groups in a FORMAT", 20, "check {} --layout own.layout")
def nested_groups(folder, size):
    return deck(folder, "(" * size + "4I2" + ")" * size)


@row("Groups in a FORMAT", 10_000, "check {} --layout own.layout")
def descriptors(folder, size):
    return deck(folder, f"({size}I1)")


def attempt(trial, *, beyond):
    """A line of the report, and whether all is well."""
    _, limit, command, make = trial
    with tempfile.TemporaryDirectory() as folder:
        name = make(Path(folder), limit + 1 if beyond else limit)
        seconds, began = SECONDS_TO_REFUSE if beyond else SECONDS_TO_READ, time.monotonic()
        caps = ["prlimit", f"--as={MEMORY}", "timeout", str(seconds)]
        words = [*caps, sys.executable, "-m", "punchplan", *command.format(name).split()]
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
        status, said = done.returncode, done.stdout + done.stderr
    names_it = re.search(rf"(limit|up to|more than|1 to)\D+({limit:,}|{limit}|{limit // MB:,} MB)", said)
    passed = status == 1 and bool(names_it) if beyond else status == 0
    line = f"{make.__name__:22} {'beyond' if beyond else 'at':6} {time.monotonic() - began:5.1f} s"
    return (line if passed else f"{line}  FAILED with status {status}: {said[-400:]}"), passed


if __name__ == "__main__":
    documented = re.findall(r"^\| ([^|]+) \| [0-9]", PAGE.read_text(), re.MULTILINE)
    if untried := [title for title in documented if not title.startswith(tuple(trial[0] for trial in TRIALS))]:
        raise SystemExit(f"no trial for {untried}")
    chosen = [trial for trial in TRIALS if any(word in trial[0] for word in sys.argv[1:] or [""])]
    failures = 0
    with ThreadPoolExecutor(2) as pool:
        for future in [pool.submit(attempt, trial, beyond=beyond) for trial in chosen for beyond in (False, True)]:
            line, passed = future.result()
            print(line, flush=True)
            failures += not passed
    sys.exit(bool(failures))
