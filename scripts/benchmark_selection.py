"""`select` beside its own CP-SAT model, started cold, and the paper's enumeration, at equal wall time on two cores.

python scripts/benchmark_selection.py --seconds 1 --pools 4
"""

import argparse
from itertools import product
from statistics import mean

import punchplan
from punchplan.engine.cpsat.selection import CpSatSelection
from punchplan.engine.generation.selection import generate_selection
from punchplan.engine.portfolios.selection.best import Best
from punchplan.engine.portfolios.selection.profits import Profits, candidate_pool
from punchplan.engine.search_tools.effort import Effort

# The most activities in a project, and the decline: the paper's 0.2, and one so slow that many projects pay.
KINDS = list(product((0.2, 0.02), (14, 30)))


def cold_cpsat(instance, seconds):
    """Preparing the pool and building the model are not counted against it."""
    pool = candidate_pool(instance)
    profits = Profits(pool)
    best = Best(profits, profits.upper_bound(pool))
    search = CpSatSelection(pool, best, Effort(), 0)
    portfolio = search.build()
    search.effort = Effort(seconds, jobs=2)
    search.solve(portfolio)
    return profits.in_money(best.profit)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--pools", type=int, default=4, help="of each size")
    parser.add_argument("--projects", type=int, nargs="+", default=[10, 20, 50])
    options = parser.parse_args()
    for projects in options.projects:
        rows = []
        for seed in range(options.pools):
            decline, activities = KINDS[(3 * seed + projects // 20) % len(KINDS)]
            instance = generate_selection(seed, projects=projects, activities=activities, modes=3, decline=decline)
            ours, enumerated = (
                punchplan.select(instance, method=m, time_limit=options.seconds, jobs=2).profit
                for m in ("auto", "enumeration")
            )
            rows.append((ours, cold_cpsat(instance, options.seconds), enumerated))
        ours, cpsat, enumerated = map(mean, zip(*rows))
        print(
            f"{projects} projects, {options.seconds:g} s: ours {ours:.0f}, CP-SAT {cpsat:.0f}, "
            f"enumeration {enumerated:.0f}; "
            f"ours below CP-SAT on {sum(a < b for a, b, _ in rows)} and below the enumeration on "
            f"{sum(a < c for a, _, c in rows)} of {len(rows)}",
            flush=True,
        )
