"""Sajadi and Pourdehghan's Tables 4, 6 and 7 on seeded pools, and how far their enumeration is from the optimum."""

from itertools import product
from math import comb, factorial
from statistics import mean

import punchplan
from punchplan.engine.generation.selection import generate_selection
from punchplan.engine.selection.result import PRIORITIES, RULES

ACTIVITIES = 10
MOST_PLAIN_NODES = 30_000
SIZES = [(3, 4), (4, 3), (4, 6), (5, 4), (5, 6)]


def plain_nodes(projects, modes):
    return sum(modes**depth * comb(projects, depth) * factorial(depth) for depth in range(1, projects + 1))


def pools(projects, modes, count, activities=ACTIVITIES, **options):
    return [
        generate_selection(seed, projects=projects, modes=modes, activities=activities, **options)
        for seed in range(count)
    ]


def enumerated(pool, **options):
    return punchplan.select(pool, method="enumeration", time_limit=600, **options)


def placings(result):
    """A project that FR1 rejects was placed first, but is no node."""
    return result.nodes + result.fathomed["FR1"]


def table_4():
    print("Table 4: projects, modes, plain nodes, plain seconds, fathomed nodes, fathomed seconds (mean, most)")
    for projects, modes in [(3, 2), (3, 10), (4, 2), (4, 4), (4, 10), (5, 2), (5, 6), (5, 10)]:
        sample, nodes = pools(projects, modes, 5), plain_nodes(projects, modes)
        plain = (
            f"{mean(enumerated(pool, fathoming=()).seconds for pool in sample):.3f}"
            if nodes <= MOST_PLAIN_NODES
            else "-"
        )
        results = [enumerated(pool) for pool in sample]
        seconds = [result.seconds for result in results]
        print(
            projects,
            modes,
            nodes,
            plain,
            round(mean(r.nodes for r in results)),
            f"{mean(seconds):.3f} {max(seconds):.3f}",
        )


def table_6():
    sample = [pool for size in SIZES for pool in pools(*size, 4)]
    nodes = {priority: [placings(enumerated(pool, priority=priority)) for pool in sample] for priority in PRIORITIES}
    print("Table 6: priority rule, mean projects placed, mean per cent saved against none")
    for priority, counts in nodes.items():
        print(
            priority,
            round(mean(counts)),
            f"{mean(100 * (1 - own / none) for own, none in zip(counts, nodes['none'])):.1f}",
        )


def table_7():
    print("Table 7: alpha, mean uses of FR1 to FR4, mean nodes, mean per cent saved against the plain enumeration")
    for decline in (0.1, 0.2, 0.3, 0.4, 0.5):
        results = [
            (enumerated(pool), plain_nodes(*size)) for size in SIZES for pool in pools(*size, 2, decline=decline)
        ]
        uses = (round(mean(result.fathomed[rule] for result, _ in results)) for rule in RULES)
        saved = mean(100 * (1 - result.nodes / plain) for result, plain in results)
        print(decline, *uses, round(mean(result.nodes for result, _ in results)), f"{saved:.1f}")


def shortfall():
    changed, gaps = dict.fromkeys(RULES, 0), []
    sample = [
        pool for projects, decline in product((3, 4), (0.1, 0.2)) for pool in pools(projects, 2, 15, 4, decline=decline)
    ]
    for pool in sample:
        plain, best = enumerated(pool, fathoming=()).profit, punchplan.select(pool, time_limit=3)
        for rule in RULES:
            changed[rule] += enumerated(pool, fathoming=[rule]).profit != plain
        gaps += [100 * (1 - enumerated(pool).profit / best.profit)] * (best.status == "optimal")
    print(f"of {len(sample)} pools, a rule alone changed the plain enumeration's profit on: {changed}")
    print(
        f"on {len(gaps)} proven pools it is short on {sum(gap > 0 for gap in gaps)}, "
        f"by {mean(gaps):.2f}% in the mean and {max(gaps):.1f}% at most"
    )


if __name__ == "__main__":
    for experiment in (table_4, table_6, table_7, shortfall):
        experiment()
