"""Makespans at equal wall time beside two peers, as mean per cent above the best known.

Needs PUNCHPLAN_CORPUS, and the packages ortools, pyjobshop and psplib.

    python scripts/benchmark_solving.py peers --seconds 1
    python scripts/benchmark_solving.py peers --seconds 10 --files 6
    python scripts/benchmark_solving.py forms --files 20
    python scripts/benchmark_solving.py proofs
    python scripts/benchmark_solving.py excess --seconds 3 --sets progen-max/ubo100 progen-max/ubo200
    python scripts/benchmark_solving.py schedules
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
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
        excesses = {name: {} for name in contenders}
        for path in paths:
            for name, solve in contenders.items():
                if makespan := solve(path, options.seconds):
                    excesses[name][path] = 100 * (makespan / corpus.KNOWN[path][1] - 1)
        means = {name: mean(own.values()) for name, own in excesses.items() if own}
        cells = [f"{name} {value:.2f}% (none on {len(paths) - len(excesses[name])})" for name, value in means.items()]
        better = min((name for name in means if name != "ours"), key=means.get)
        on_the_same = mean(value for path, value in excesses["ours"].items() if path in excesses[better])
        share = f"{on_the_same / means[better]:.2f}" if means[better] else "undefined"
        print(
            f"{folder}, {len(paths)} files, {options.seconds:g} s: {', '.join(cells)}; share of {better}'s {share}",
            flush=True,
        )


def with_long_durations(instance):
    def longer(activity):
        return activity._replace(modes=[mode._replace(duration=7 * mode.duration) for mode in activity.modes])

    return replace(instance, activities=list(map(longer, instance.activities))), lambda makespan: makespan / 7


def with_late_capacities(instance):
    resources = [r._replace(capacity=(0,) * 5 + (r.capacity,)) if r.per_period else r for r in instance.resources]
    return replace(instance, resources=resources), lambda makespan: makespan - 5


def with_start_links(instance):
    """Only a link from an activity with one duration can be restated."""
    durations = {activity.id: activity.durations() for activity in instance.activities}
    links = [
        link if durations[link.source][1:] else link._replace(type="SS", lag=durations[link.source][0])
        for link in instance.links
    ]
    return replace(instance, links=links), lambda makespan: makespan


def forms(options):
    """The same problems restated with what real plans have, so that the best known makespans carry over."""
    restatements = {
        "as published": lambda instance: (instance, lambda makespan: makespan),
        "durations times 7": with_long_durations,
        "capacities from period 6": with_late_capacities,
        "start-to-start links": with_start_links,
    }
    for folder in options.sets or RACES[:3]:
        paths, cells = corpus.files(folder, options.files), []
        for name, restate in restatements.items():
            excesses = []
            for path in paths:
                instance, restore = restate(punchplan.read(path))
                makespan = restore(punchplan.solve(instance, time_limit=options.seconds, jobs=2).makespan)
                excesses.append(100 * (makespan / corpus.KNOWN[path][1] - 1))
            cells.append(f"{name} {mean(excesses):.2f}%")
        print(f"{folder}, {len(paths)} files, {options.seconds:g} s: {', '.join(cells)}", flush=True)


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


def excess(options):
    """Ours alone, with no credit for a schedule that is shorter than the best known."""
    for folder in options.sets or RACES:
        paths = [path for path in corpus.files(folder, options.files) if corpus.KNOWN[path]]
        results = {path: solved(path, time_limit=options.seconds, jobs=2) for path in paths}
        shares = [result.makespan / corpus.KNOWN[path][1] for path, result in results.items() if result.makespan]
        bounds = mean(result.lower_bound / corpus.KNOWN[path][1] for path, result in results.items())
        print(
            f"{folder}, {options.seconds:g} s: {len(shares)} of {len(paths)} feasible files scheduled, "
            f"{100 * mean(max(0, share - 1) for share in shares):.2f}% above the best known, "
            f"{sum(share < 1 for share in shares)} below it; bounds at {100 * bounds:.1f}% of it",
            flush=True,
        )


def makespan_after(count, path):
    return solved(path, schedules=count).makespan


def schedules(options):
    """The clock has no say in these runs, so two may go at once."""
    paths = corpus.files("psplib-sm/j120", options.files)
    lengths = [punchplan.analyse(path).duration for path in paths]

    def above_critical_path(makespans):
        return mean(100 * (makespan / length - 1) for makespan, length in zip(makespans, lengths))

    print(f"j120, {len(paths)} files; best known: {above_critical_path(corpus.KNOWN[path][1] for path in paths):.2f}%")
    with ProcessPoolExecutor(2) as pool:
        for count in (1_000, 5_000, 50_000):
            print(f"{count}: {above_critical_path(pool.map(partial(makespan_after, count), paths)):.2f}%", flush=True)


if __name__ == "__main__":
    parts = {"peers": race, "forms": forms, "proofs": proofs, "excess": excess, "schedules": schedules}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--files", type=int, help="so many of each set, evenly spread")
    parser.add_argument("--sets", nargs="+")
    arguments = parser.parse_args()
    parts[arguments.part](arguments)
