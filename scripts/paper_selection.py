"""Sajadi and Pourdehghan's Tables 4, 6 and 7 on seeded pools, and how far their enumeration is from the optimum."""

from itertools import product
from math import comb, factorial
from statistics import mean

import punchplan
from punchplan.engine.generation.selection import generate_selection
from punchplan.engine.portfolios.selection.result import PRIORITIES, RULES, SIBLINGS

PAPERS_RULES = RULES[:4]
# The paper does not say how many activities its projects have, and that decides how often one node dominates another.
ACTIVITIES = (1, 3, 10)
MOST_PLAIN_NODES = 30_000
SIZES = [(3, 4), (4, 3), (4, 4), (5, 2)]


def plain_nodes(projects, modes):
    return sum(modes**depth * comb(projects, depth) * factorial(depth) for depth in range(1, projects + 1))


def pools(projects, modes, count, activities, **options):
    return [
        generate_selection(seed, projects=projects, modes=modes, activities=activities, **options)
        for seed in range(count)
    ]


def enumerated(pool, **options):
    return punchplan.select(pool, method="enumeration", time_limit=600, **options)


def table_4():
    print("Table 4: activities, projects, modes, plain nodes; then mean nodes, mean seconds and most seconds")
    for activities, (projects, modes) in product((3, 5, 10), [(3, 2), (3, 10), (4, 2), (4, 10), (5, 2), (5, 10)]):
        sample, nodes = pools(projects, modes, 5, activities), plain_nodes(projects, modes)
        contenders = {"plain": (), "FR1-4": PAPERS_RULES, "default": RULES}
        if nodes > MOST_PLAIN_NODES:
            del contenders["plain"]
        if activities == 3 and projects * modes >= 40:
            del contenders["FR1-4"]  # It takes minutes.
        cells = []
        for name, rules in contenders.items():
            results = [enumerated(pool, fathoming=rules) for pool in sample]
            seconds = [result.seconds for result in results]
            cells.append(f"{name} {mean(r.nodes for r in results):.0f} {mean(seconds):.2f} {max(seconds):.2f}")
        print(activities, projects, modes, nodes, " | ".join(cells), flush=True)


def table_6():
    print("Table 6: activities, then each priority rule's per cent of all nodes saved against none")
    for activities, rules in product(ACTIVITIES, (PAPERS_RULES, (*PAPERS_RULES, SIBLINGS))):
        sample = [pool for size in SIZES for pool in pools(*size, 5, activities)]
        results = {own: [enumerated(pool, priority=own, fathoming=rules) for pool in sample] for own in PRIORITIES}
        unordered = results.pop("none")
        all_nodes = sum(result.nodes for result in unordered)
        saved = {name: 100 * (1 - sum(result.nodes for result in own) / all_nodes) for name, own in results.items()}
        print(activities, rules[-1], *(f"{name} {share:.1f}" for name, share in saved.items()), flush=True)
        if SIBLINGS in rules:
            whole = [enumerated(pool, fathoming=PAPERS_RULES).profit for pool in sample]
            losses = [100 * (1 - own.profit / most) for own, most in zip(results["profit"], whole) if most]
            print(
                f"  it loses profit on {sum(loss > 0 for loss in losses)} of {len(losses)}, {max(losses):.1f}% at most"
            )


def table_7():
    print("Table 7: activities, alpha, mean uses of FR1 to FR4, mean nodes, mean per cent saved against the plain one")
    for activities, decline in product(ACTIVITIES, (0.1, 0.2, 0.3, 0.4, 0.5)):
        results = [
            (enumerated(pool, fathoming=PAPERS_RULES), plain_nodes(*size))
            for size in SIZES
            for pool in pools(*size, 3, activities, decline=decline)
        ]
        uses = (round(mean(result.fathomed[rule] for result, _ in results)) for rule in PAPERS_RULES)
        saved = mean(100 * (1 - result.nodes / plain) for result, plain in results)
        print(
            activities, decline, *uses, round(mean(result.nodes for result, _ in results)), f"{saved:.1f}", flush=True
        )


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
