"""Fronts for the 30 configurations of Davari-Ardakani and Dehghani's Table 2, beside AUGMECON on cold CP-SAT.

Both get two cores and the same wall time. CP-SAT is credited with every point that it meets on its way.
"""

import argparse
from itertools import pairwise
from statistics import mean

import punchplan
from punchplan.engine.cpsat.tradeoff import CpSatSolver
from punchplan.engine.generation.tradeoff import generate_tradeoff
from punchplan.engine.portfolios.tradeoff.approaches import Preferences, Study
from punchplan.engine.portfolios.tradeoff.objectives import objectives_of
from punchplan.engine.search_tools.effort import Effort

CODES = """
4-30-30-30-500-600-3-2 5-33-40-35-600-600-4-2 6-30-40-30-700-800-4-2 6-45-60-80-2000-2000-5-3
7-30-100-100-700-1000-4-2 7-40-150-150-1000-1100-5-3 8-32-100-100-700-1000-4-2 8-35-50-70-600-900-4-2
8-40-30-50-500-800-4-2 9-32-100-100-700-1000-4-2 9-34-50-35-500-600-4-3 9-45-150-150-1000-1000-5-3
9-70-250-250-2000-2000-6-3 10-40-50-48-500-600-5-2 10-50-200-200-1500-2000-5-4 11-45-60-60-600-700-5-2
11-80-200-190-2000-2000-7-5 12-100-220-200-2300-2300-8-4 12-75-160-180-2000-1900-5-3 13-40-120-120-2000-2200-4-2
13-50-80-110-1500-1200-4-3 13-70-180-180-2600-2500-6-3 13-100-250-230-2000-2000-7-4 14-60-100-20-1800-1800-5-3
14-80-180-190-2000-2100-7-3 15-70-80-100-1200-1500-4-2 15-70-80-120-1700-1800-5-3 16-60-150-150-2500-2300-5-3
17-45-100-80-1500-1800-5-3 18-40-80-100-1500-1800-4-2
"""
REFERENCE = 1.1


def hypervolume(points):
    """Of points in the unit cube, less being better, up to the reference point: slices along the first axis."""
    volume = 0
    for begin, end in pairwise(sorted({point[0] for point in points} | {REFERENCE})):
        lowest = REFERENCE
        for second, third in sorted(point[1:] for point in points if point[0] <= begin):
            volume += (end - begin) * (REFERENCE - second) * max(0, lowest - third)
            lowest = min(lowest, third)
    return volume


def hypervolumes(fronts):
    """Each objective is scaled to the range of all the fronts together."""
    spans = [(min(column), max(column) - min(column) or 1) for column in zip(*(p for front in fronts for p in front))]
    return [
        hypervolume([[(v - least) / size for v, (least, size) in zip(p, spans)] for p in front]) for front in fronts
    ]


def cold_augmecon(instance, seconds):
    """Building the model is not counted against it."""
    solver = CpSatSolver(objectives_of(instance), Effort(), 0)
    solver.build()
    solver.effort = Effort(seconds, jobs=2)
    Study(solver, solver.effort, Preferences("augmecon", grid=3)).run()
    return [point.vector for point in solver.archive.points]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--every", type=int, default=1, help="take every so many configurations")
    options = parser.parse_args()
    rows = []
    for seed, code in list(enumerate(CODES.split(), 1))[:: options.every]:
        instance = generate_tradeoff(code, seed)
        result = punchplan.tradeoff(instance, time_limit=options.seconds, jobs=2)
        fronts = [(c.makespan, -c.npv, c.variation) for c in result.solutions], cold_augmecon(instance, options.seconds)
        rows.append((*hypervolumes(fronts), *map(len, fronts), result.seconds))
        print(code, *(f"{value:.3g}" for value in rows[-1]), flush=True)
    ours, theirs, our_points, their_points, seconds = zip(*rows)
    print(f"mean hypervolume: ours {mean(ours):.3f}, CP-SAT {mean(theirs):.3f}")
    print(f"ours is higher on {sum(a > b for a, b in zip(ours, theirs))} of {len(rows)}")
    print(f"points: ours {min(our_points)} to {max(our_points)}, in {max(seconds):.2f} s at most")
    print(f"CP-SAT finds none on {their_points.count(0)}")
