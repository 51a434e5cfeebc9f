"""How the time and memory for reading a table grow with its rows, beside Python's csv module and python-calamine."""

import csv
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import xlsxwriter

SIZES = (10_000, 100_000)
MEASURE = """
import resource, sys, time
{imports}
began = time.perf_counter()
{statement}
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""
OURS = ("from punchplan import read_plan", "read_plan(sys.argv[1])")
PEERS = {
    ".csv": ("import csv", "list(csv.reader(open(sys.argv[1])))"),
    ".xlsx": ("import python_calamine as c", "c.load_workbook(sys.argv[1]).get_sheet_by_index(0).to_python()"),
}


def rows(count):
    draw = random.Random(1)
    yield ["Stap", "Wat", "Werk", "Na", "Kosten"]
    for row in range(count):
        before = {draw.randrange(max(0, row - 2000), row) for _ in range(2)} if row else ()
        links = ", ".join(f"T{own}" for own in sorted(before))
        yield [f"T{row}", f"Work on part {row}", draw.randint(2, 20) / 2, links, draw.randint(100, 9000)]


def write(path, count):
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows(count))
        return
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows(count)):
            sheet.write_row(number, 0, row)


def measure(reader, path):
    script = MEASURE.format(imports=reader[0], statement=reader[1])
    return map(float, subprocess.check_output([sys.executable, "-c", script, path]).split())


def main():
    with tempfile.TemporaryDirectory() as folder:
        for extension, peer in PEERS.items():
            for count in SIZES:
                path = Path(folder, f"table{extension}")
                write(path, count)
                (seconds, megabytes), (bare, _) = measure(OURS, path), measure(peer, path)
                print(f"{extension} {count:,} rows: {seconds:.2f} s, {megabytes:.0f} MB, {seconds / bare:.0f} x bare")


if __name__ == "__main__":
    main()
