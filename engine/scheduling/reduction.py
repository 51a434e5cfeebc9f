"""Modes and budgets that cannot matter, removed before the search (after Sprecher, Hartmann and Drexl)."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.wording import enumerate_some
from .problem import Option, Problem


class InfeasibleError(Exception):
    """No schedule exists, for the reason given."""


def reduce_problem(problem: Problem) -> Problem:
    """A problem with the same shortest makespan. Raises InfeasibleError if an activity is left with no mode."""
    problem = without_oversized(problem)
    while True:
        count = sum(map(len, problem.options)) + len(problem.budgets)
        problem = _without_inefficient(_without_redundant_budgets(_without_unaffordable(problem)))
        if sum(map(len, problem.options)) + len(problem.budgets) == count:
            return problem


def usable_modes(problem: Problem) -> Problem:
    """Only the modes that no schedule can use are removed, so this holds under any objective."""
    return _without_unaffordable(without_oversized(problem))


def group_costs(problem: Problem, group: Sequence[int]) -> list[tuple[int, ...]]:
    """What each of a group's options takes from each budget."""
    if len(group) == 1:
        return [option.costs for option in problem.options[group[0]]]
    together = zip(*(problem.options[member] for member in group))
    return [tuple(map(sum, zip(*(option.costs for option in options)))) for options in together]


def _keeping(problem: Problem, kept: Sequence[Sequence[int]]) -> Problem:
    """The problem with only these option indices for each group."""
    options = list(problem.options)
    for group, indices in zip(problem.mode_groups, kept):
        if len(indices) < len(options[group[0]]):
            for member in group:
                options[member] = [options[member][index] for index in indices]
    return replace(problem, options=options)


def _group_in_words(problem: Problem, group: Sequence[int]) -> str:
    labels = [problem.instance.activities[member].label for member in group]
    return f"activity {labels[0]}" if len(group) == 1 else f"the mode group of {enumerate_some(labels)}"


def without_oversized(problem: Problem) -> Problem:
    """Remove the modes that need more of a renewable resource than it ever has (non-executable modes)."""

    def excess(option: Option) -> str | None:
        for run in option.runs:
            for resource, units, peak in zip(problem.renewables, run.demands, problem.peaks):
                if units > peak:
                    return f"needs {units} of resource {resource.label}, but there are never more than {peak}"
        return None

    kept = []
    for group in problem.mode_groups:
        together = zip(*(problem.options[member] for member in group))
        faults = [next(filter(None, map(excess, options)), None) for options in together]
        if all(faults):
            who = _group_in_words(problem, group)
            if len(faults) == 1:
                raise InfeasibleError(f"{who} {faults[0]}")
            modes = "; ".join(f"mode {number} {fault}" for number, fault in enumerate(faults, 1))
            raise InfeasibleError(f"{who} has no mode that fits: {modes}")
        kept.append([index for index, fault in enumerate(faults) if not fault])
    return _keeping(problem, kept)


def _without_unaffordable(problem: Problem) -> Problem:
    """Remove the modes that overdraw a budget even if all other activities take as little of it as they can."""
    if not problem.budgets:
        return problem
    costs = [group_costs(problem, group) for group in problem.mode_groups]
    cheapest = [tuple(map(min, zip(*rows))) for rows in costs]
    spare = [limit - sum(row[k] for row in cheapest) for k, limit in enumerate(problem.budget_limits)]
    for resource, limit, left in zip(problem.budgets, problem.budget_limits, spare):
        if left < 0:
            raise InfeasibleError(
                f"resource {resource.label} is short by {-left}: the activities need at least "
                f"{limit - left} in the modes that can be used, and there are {limit}"
            )
    kept = []
    for group, rows, least in zip(problem.mode_groups, costs, cheapest):
        most = [cost + left for cost, left in zip(least, spare)]
        affordable = [index for index, row in enumerate(rows) if all(cost <= top for cost, top in zip(row, most))]
        kept.append(affordable)
        if not affordable:
            raise InfeasibleError(
                f"every mode of {_group_in_words(problem, group)} takes more than the other activities can "
                f"leave of one of the resources {enumerate_some(budget.label for budget in problem.budgets)}"
            )
    return _keeping(problem, kept)


def _without_redundant_budgets(problem: Problem) -> Problem:
    """Remove the budgets that suffice even for the dearest modes."""
    binding = [
        k
        for k, limit in enumerate(problem.budget_limits)
        if sum(max(option.costs[k] for option in options) for options in problem.options) > limit
    ]
    if len(binding) == len(problem.budgets):
        return problem
    options = [
        [option._replace(costs=tuple([option.costs[k] for k in binding])) for option in options]
        for options in problem.options
    ]
    return replace(problem, options=options, budgets=[problem.budgets[k] for k in binding])


def _without_inefficient(problem: Problem) -> Problem:
    """Remove each mode that another could always replace at the same start."""
    # A shorter mode can break a link that ends at the finish, or one whose lag depends on the modes.
    exempt = {arc.target for arc in problem.arcs if arc.link.type[1] == "F"}
    exempt.update(end for arc in problem.arcs if not isinstance(arc.link.lag, int) for end in (arc.source, arc.target))
    kept = []
    for group in problem.mode_groups:
        options = problem.options[group[0]]
        indices = list(range(len(options)))
        if len(group) == 1 and len(options) > 1 and group[0] not in exempt:
            for index in reversed(range(len(options))):
                if any(other != index and _dominates(options[other], options[index]) for other in indices):
                    indices.remove(index)
        kept.append(indices)
    return _keeping(problem, kept)


def _dominates(better: Option, worse: Option) -> bool:
    """Whether `better` is sure to last no longer, and to need no more of any resource at any time."""
    if better.duration > worse.duration or any(better.partial):
        return False
    if any(mine > theirs for mine, theirs in zip(better.costs, worse.costs)):
        return False
    return all(
        any(
            cover.offset <= run.offset
            and run.offset + run.length <= cover.offset + cover.length
            and all(mine <= theirs for mine, theirs in zip(run.demands, cover.demands))
            for cover in worse.runs
        )
        for run in better.runs
    )
