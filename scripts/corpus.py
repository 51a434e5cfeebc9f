"""The public instances and their published bounds, for the benchmarks."""

import csv
import os
from pathlib import Path

ROOT = Path(os.environ["PUNCHPLAN_CORPUS"])
with (ROOT / "known.csv").open() as table:
    # (lower, upper), or None for a file that is known to be infeasible
    KNOWN = {
        ROOT / row["file"]: (int(row["lower"]), int(row["upper"])) if row["upper"].isdigit() else None
        for row in csv.DictReader(table)
    }


def files(folder, count=None):
    """A set's files, or so many of them, evenly spread."""
    paths = sorted(path for path in KNOWN if path.parent == ROOT / folder)
    if not paths:
        raise SystemExit(f"known.csv lists no file in {folder}; name a set by its folder, as in psplib-sm/j120")
    count = min(count or len(paths), len(paths))
    return [paths[(2 * number + 1) * len(paths) // (2 * count)] for number in range(count)]


def require_consistent(path, result):
    known = KNOWN[path]
    if known is None:
        sound = result.makespan is None
    else:
        sound = (
            result.status != "infeasible"
            and result.lower_bound <= known[1]
            and (result.makespan or known[0]) >= known[0]
        )
    if not sound:
        raise SystemExit(
            f"{path} contradicts the published {known}: {result.status} {result.makespan} {result.lower_bound}"
        )
