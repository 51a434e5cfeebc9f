"""What `tradeoff` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model import Piece
from ...search_tools.method import Status

OBJECTIVES = ("makespan", "npv", "variation")
APPROACHES = ("front", "goal", "epsilon", "augmecon")


class Choice(NamedTuple):
    """One portfolio, with its schedule and its value in each objective.

    Attributes:
        makespan: The latest finish of any selected project.
        npv: The sum of the selected projects' NPVs, each discounted from the first period in which it works.
        variation: The sum of the absolute changes in the use of the levelled resources from period to period.
        selected: The ids of the projects that run.
        schedule: A piece for each activity of those projects.
        vikor: VIKOR's Q under the user's weights, from 0 for the best compromise to 1. None in the payoff table.
    """

    makespan: int
    npv: float
    variation: int
    selected: tuple[str, ...]
    schedule: tuple[Piece, ...]
    vikor: float | None = None


class Variant(NamedTuple):
    """One row of a sensitivity analysis: the same study with one parameter changed.

    Attributes:
        parameter: "horizon", or the id or kind of the resources that were scaled.
        value: The deadline in periods for "horizon", and otherwise the capacity in per cent of the original.
        status: As `TradeoffResult.status`, for this variant.
        choice: The variant's recommended portfolio, or None if it has no portfolio.
    """

    parameter: str
    value: int
    status: Status
    choice: Choice | None


@dataclass(frozen=True, slots=True)
class TradeoffResult:
    """The trade-offs between makespan, NPV and variation that `tradeoff` found.

    Attributes:
        source: The name of the file that the instance came from.
        status: "optimal" if all that was asked is proven, and "feasible" if there are solutions without that proof.
            With no solutions it is "infeasible" if none exists, and "unknown" if the search stopped too soon to tell.
        seconds: The time taken.
        approach: "front", "goal", "epsilon" or "augmecon".
        method: The method that was asked for, "auto" or "cpsat".
        levelled: The ids of the resources whose variation is measured.
        payoff: The payoff table: the best portfolio in each of "makespan", "npv" and "variation".
        solutions: The portfolios that the approach gives, by increasing makespan. None dominates another.
        compromise: The positions in `solutions` of those that VIKOR recommends, the best first. There is only one
            if `clear_advantage` and `stable` are both true.
        clear_advantage: VIKOR's first condition: the best Q leads the next by 1 / (m - 1) or more, among m solutions.
        stable: VIKOR's second condition: the best by Q also has the least sum of regrets or the least largest regret.
        sensitivity: A row for each variant that `vary` asked for.
        reason: Why there are no solutions, or None if there are some.
        interrupted: Whether the user stopped the search.
        warnings: Remarks on the instance and the search, such as projects that were left out.
    """

    source: str
    status: Status
    seconds: float
    approach: str
    method: str
    levelled: tuple[str, ...] = ()
    payoff: Mapping[str, Choice] = field(default_factory=dict)
    solutions: tuple[Choice, ...] = ()
    compromise: tuple[int, ...] = ()
    clear_advantage: bool = True
    stable: bool = True
    sensitivity: tuple[Variant, ...] = ()
    reason: str | None = None
    interrupted: bool = False
    warnings: tuple[str, ...] = ()
