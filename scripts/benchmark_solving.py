"""Makespans at equal wall time beside two peers, as mean per cent above the best known.

Needs PUNCHPLAN_CORPUS, and the packages ortools, pyjobshop and psplib.

    python scripts/benchmark_solving.py peers --seconds 1
    python scripts/benchmark_solving.py peers --seconds 10 --files 6
    python scripts/benchmark_solving.py proofs
    python scripts/benchmark_solving.py schedules
"""

import argparse
import os
from statistics import mean

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command does; numpy reads it on import.

import corpus

import punchplan

RACES = ("psplib-sm/j120", "patterson/RG300", "mmlib/MMLIB100", "mmlib/MMLIB50")
PROOFS = {
    "psplib-sm/j30": 3,
    "patterson/patterson": 3,
    "psplib-mm/j10": 3,
    "psplib-mm/j20": 3,
    "progen-max/j10": 3,
    "progen-max/ubo100": 10,
}


def solved(path, **options):
    result = punchplan.solve(path, **options)
    corpus.require_consistent(path, result)
    return result


def race(options):
    import peers

    contenders = {
        "ours": lambda path, seconds: solved(path, time_limit=seconds, jobs=2).makespan,
        "PyJobShop": peers.with_pyjobshop,
        "CP-SAT": peers.with_cpsat,
    }
    for folder in options.sets or RACES:
        paths = corpus.files(folder, options.files)
        excess = {name: {} for name in contenders}
        for path in paths:
            for name, solve in contenders.items():
                if makespan := solve(path, options.seconds):
                    excess[name][path] = 100 * (makespan / corpus.KNOWN[path][1] - 1)
        means = {name: mean(own.values()) for name, own in excess.items() if own}
        cells = [f"{name} {value:.2f}% (none on {len(paths) - len(excess[name])})" for name, value in means.items()]
        better = min((name for name in means if name != "ours"), key=means.get)
        on_the_same = mean(value for path, value in excess["ours"].items() if path in excess[better])
        share = f"{on_the_same / means[better]:.2f}" if means[better] else "undefined"
        print(
            f"{folder}, {len(paths)} files, {options.seconds:g} s: {', '.join(cells)}; share of {better}'s {share}",
            flush=True,
        )


def proofs(options):
    for folder in options.sets or PROOFS:
        results = {path: solved(path, time_limit=PROOFS[folder]) for path in corpus.files(folder, options.files)}
        feasible = [(corpus.KNOWN[path][1], result.makespan) for path, result in results.items() if corpus.KNOWN[path]]
        proven = sum(result.status in ("optimal", "infeasible") for result in results.values())
        print(
            f"{folder}, {PROOFS[folder]} s: {proven} of {len(results)} proven; of {len(feasible)} feasible, "
            f"{sum(found is not None for _, found in feasible)} scheduled and "
            f"{sum(found is not None and found <= known for known, found in feasible)} at the best known or below",
            flush=True,
        )


def schedules(options):
    paths = corpus.files("psplib-sm/j120", options.files)
    lengths = [punchplan.analyse(path).duration for path in paths]

    def above_critical_path(makespans):
        return mean(100 * (makespan / length - 1) for makespan, length in zip(makespans, lengths))

    print(f"j120, {len(paths)} files; best known: {above_critical_path(corpus.KNOWN[path][1] for path in paths):.2f}%")
    for count in (1_000, 5_000, 50_000):
        print(
            f"{count}: {above_critical_path(solved(path, schedules=count).makespan for path in paths):.2f}%", flush=True
        )


if __name__ == "__main__":
    parts = {"peers": race, "proofs": proofs, "schedules": schedules}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--files", type=int, help="so many of each set, evenly spread")
    parser.add_argument("--sets", nargs="+")
    arguments = parser.parse_args()
    parts[arguments.part](arguments)
