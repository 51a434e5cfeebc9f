"""Afshar-Nadjafi's Tables 5 and 6 on a seeded sample, with our default beside the annealing and cold CP-SAT.

Each method gets the paper's 70 ms an activity on two cores; the annealing, as in the paper, uses one.
"""

import argparse
import os
from itertools import product
from random import Random
from statistics import mean

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command does; numpy reads it on import.

import punchplan
from punchplan.engine.cpsat.makespan import CpSatSearch
from punchplan.engine.cpsat.preemptive import TimeIndexedModel
from punchplan.engine.generation.preemptive import generate_preemptive
from punchplan.engine.preemption.problem import preemptive_problem
from punchplan.engine.scheduling.compiling import compile_problem
from punchplan.engine.scheduling.incumbent import Incumbent
from punchplan.engine.search_tools.effort import Effort

SECONDS_AN_ACTIVITY = 0.07
OTHERS = ("annealing", "annealing of modes", "CP-SAT", "optimum", "no mode change")
SETTINGS = list(product((1, 2, 3), (0.5, 1), (0.25, 0.5)))


def cold_cpsat(instance, seconds, longest):
    """It gets no schedule, but a short horizon for nothing, and building the model is not counted against it."""
    built, incumbent = (
        TimeIndexedModel(preemptive_problem(compile_problem(instance), mode_change=True), longest),
        Incumbent(longest),
    )
    CpSatSearch(lambda _: built, None, incumbent, Effort(seconds, jobs=2), 0).run()
    return incumbent.best and incumbent.best.makespan, incumbent.settled


def measure(activities, modes, seed):
    resources, factor, strength = Random(seed).choice(SETTINGS)
    instance = generate_preemptive(
        seed,
        activities=activities,
        modes=modes,
        resources=resources,
        resource_factor=factor,
        resource_strength=strength,
    )
    seconds = SECONDS_AN_ACTIVITY * activities
    ours = punchplan.solve(instance, time_limit=seconds, jobs=2)
    if ours.makespan is None:
        return None
    annealed = punchplan.solve(instance, time_limit=seconds, method="annealing").makespan
    with_modes = punchplan.solve(instance, time_limit=seconds, method="annealing", anneal_modes=True).makespan
    cpsat, proven = cold_cpsat(instance, seconds, round(1.3 * ours.makespan))
    unchanged = punchplan.solve(instance, time_limit=seconds, jobs=2, no_mode_change=True).makespan
    return {
        "ours": ours.makespan,
        "annealing": annealed,
        "annealing of modes": with_modes,
        "CP-SAT": cpsat,
        "optimum": cpsat if proven else None,
        "no mode change": unchanged,
    }


def against(rows, other):
    pairs = [(row["ours"], row[other]) for row in rows if row[other]]
    if not pairs:
        return f"{other}: none"
    ours, theirs = map(mean, zip(*pairs))
    better, worse = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
    excess = mean(100 * (b / a - 1) for a, b in pairs)
    counts = f"on {len(pairs)}, we are shorter on {better} and longer on {worse}"
    return f"{other}: {theirs:.2f} to our {ours:.2f} ({excess:+.2f}%) {counts}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sample", nargs="+", default=["20:10", "30:6", "40:4", "60:2", "90:2"], metavar="ACTIVITIES:COUNT"
    )
    everything = []
    for activities, count in (map(int, entry.split(":")) for entry in parser.parse_args().sample):
        measured = [measure(activities, 2 + number % 2, 1000 * activities + number) for number in range(count)]
        rows = list(filter(None, measured))
        everything += rows
        print(
            f"{activities} activities, {len(rows)} of {count} with a schedule: {[list(row.values()) for row in rows]}"
        )
        print(
            *(against(rows, other) for other in OTHERS),
            sep="\n",
            flush=True,
        )
    print("all", *(against(everything, other) for other in OTHERS), sep="\n")
