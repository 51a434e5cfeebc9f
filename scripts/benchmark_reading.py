"""Reading and batch speed, each as a ratio measured in one run. Needs PUNCHPLAN_CORPUS and the psplib package."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psplib

import punchplan

CORPUS = Path(os.environ["PUNCHPLAN_CORPUS"])
SETS = {
    "psplib-sm/j30": "psplib",
    "psplib-sm/j120": "psplib",
    "psplib-mm/j20": "psplib",
    "patterson/RG300": "patterson",
}


def least_seconds(calls, rounds):
    """The calls take turns, so that a slow spell of the machine falls on all of them."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            began = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - began)
    return best


def read_all(read, paths):
    for path in paths:
        read(path)


def reading():
    for name, kind in SETS.items():
        paths = sorted((CORPUS / name).iterdir())
        readers = punchplan.read, partial(psplib.parse, instance_format=kind)
        ours, theirs = least_seconds([partial(read_all, read, paths) for read in readers], 25)
        print(f"{name}: {1e6 * ours / len(paths):.0f} us a file, {ours / theirs:.2f} times psplib.parse")


def copies(folder, count):
    for copy in range(count):
        shutil.copytree(CORPUS / "psplib-sm", folder / str(copy), copy_function=shutil.copyfile)
    return folder


def convert(folder, scratch, jobs):
    """Returns the peak memory of the largest process, in MB."""
    output = tempfile.mkdtemp(dir=scratch)
    command = [sys.executable, "-m", "punchplan", "convert", folder, "-o", output, "-j", str(jobs), "-q"]
    _, status, usage = os.wait4(subprocess.Popen([*command, "--manifest", f"{output}.csv"]).pid, 0)
    if status:
        sys.exit("the conversion failed")
    return usage.ru_maxrss / 1024


def batches(scratch):
    few, many = copies(scratch / "few", 2), copies(scratch / "many", 20)
    count = sum(path.is_file() for path in many.rglob("*"))
    one, two = least_seconds([partial(convert, many, scratch, jobs) for jobs in (1, 2)], 2)
    with ThreadPoolExecutor(2) as pool:
        (both,) = least_seconds([lambda: list(pool.map(convert, [many] * 2, [scratch] * 2, [1, 1]))], 1)
    print(f"two unrelated one-job runs at once get {2 * one / both:.2f} times the work of one from this machine")
    print(f"{count} files: {one:.1f} s with one job, {two:.1f} s with two, {one / two:.2f} times as fast")
    small, large = (convert(folder, scratch, 2) for folder in (few, many))
    print(f"memory: {small:.0f} MB for {count // 10} files, {large:.0f} MB for {count}")


def growth(scratch):
    calls = []
    for size in (10_000, 100_000):
        after = [[n for n in (job + 1 + job % 7, job + 40) if n <= size] for job in range(1, size + 1)]
        rows = (f"{job % 9 + 1} {job % 5} {job % 3} {len(s)} {' '.join(map(str, s))}\n" for job, s in enumerate(after))
        path = scratch / f"{size}.rcp"
        path.write_text(f"{size} 2\n9 9\n{''.join(rows)}")
        calls += [partial(punchplan.read, path), partial(punchplan.analyse, punchplan.read(path))]
    seconds = least_seconds(calls, 5)
    for name, small, large in zip(("reading", "CPM"), seconds[:2], seconds[2:]):
        print(f"{name}: {small:.3f} s for 10,000 activities, {large:.2f} s for 100,000, {large / small:.1f} times")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for part in sys.argv[1:] or ("batches", "reading", "growth"):
            {"reading": reading, "batches": partial(batches, Path(folder)), "growth": partial(growth, Path(folder))}[
                part
            ]()
