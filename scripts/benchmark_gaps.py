"""How far `select` and `tradeoff` fall short of CP-SAT, when that starts from our answer and has minutes to better it.

python scripts/benchmark_gaps.py select
python scripts/benchmark_gaps.py tradeoff
"""

import argparse

from benchmark_tradeoff import hypervolumes

from punchplan.engine.cpsat.selection import CpSatSelection
from punchplan.engine.cpsat.tradeoff import CpSatSolver
from punchplan.engine.generation.selection import generate_selection
from punchplan.engine.generation.tradeoff import generate_tradeoff
from punchplan.engine.portfolios.selection.best import Best
from punchplan.engine.portfolios.selection.profits import Profits, candidate_pool
from punchplan.engine.portfolios.selection.strategy import Strategy
from punchplan.engine.portfolios.tradeoff.approaches import Preferences, Study
from punchplan.engine.portfolios.tradeoff.objectives import objectives_of
from punchplan.engine.portfolios.tradeoff.python_solver import PythonSolver
from punchplan.engine.search_tools.effort import Effort

# Projects, the most activities in one, and how fast a profit declines.
POOLS = ((8, 10, 0.02), (15, 14, 0.03))
CONFIGURATIONS = ("4-30-30-30-500-600-3-2", "8-35-50-70-600-900-4-2")


def select(options):
    for seed, (projects, activities, decline) in enumerate(POOLS):
        instance = generate_selection(seed, projects=projects, activities=activities, modes=3, decline=decline)
        pool = candidate_pool(instance)
        profits = Profits(pool)
        best = Best(profits, profits.upper_bound(pool))
        Strategy(pool, best, Effort(options.seconds, jobs=2), 0).run()
        ours, selected = best.profit, len(best.schedules)
        peer = CpSatSelection(pool, best, Effort(), 0)
        model = peer.build()
        peer.effort = Effort(options.peer_seconds, jobs=2)
        peer.solve(model)
        print(
            f"{projects} projects, {selected} selected: {100 * (1 - ours / best.profit):.2f}% below CP-SAT's, "
            f"{100 * (1 - ours / best.bound):.1f}% below the bound",
            flush=True,
        )


def tradeoff(options):
    for seed, code in enumerate(CONFIGURATIONS, 1):
        objectives = objectives_of(generate_tradeoff(code, seed))
        effort = Effort(options.seconds, jobs=2)
        solver = PythonSolver(objectives, effort, 0)
        solver.serve(Study(solver, effort, Preferences()).run)
        ours = [point.vector for point in solver.archive.points]
        peer = CpSatSolver(objectives, Effort(), 0)
        for point in solver.archive.points:
            peer.archive.add(point)
        peer.build()
        peer.effort = Effort(options.peer_seconds, jobs=2)
        Study(peer, peer.effort, Preferences("augmecon", grid=3)).run()
        theirs = [point.vector for point in peer.archive.points]
        our_volume, their_volume = hypervolumes([ours, theirs])
        print(
            f"{code}: hypervolume {100 * (1 - our_volume / their_volume):.2f}% below CP-SAT's; best of each objective "
            f"{[round(min(values)) for values in zip(*ours)]} and {[round(min(values)) for values in zip(*theirs)]}",
            flush=True,
        )


if __name__ == "__main__":
    parts = {"select": select, "tradeoff": tradeoff}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--peer-seconds", type=float, default=120)
    arguments = parser.parse_args()
    parts[arguments.part](arguments)
