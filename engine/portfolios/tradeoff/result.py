"""What `tradeoff` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model import Piece
from ...search_tools.method import Status

OBJECTIVES = ("makespan", "npv", "variation")
APPROACHES = ("front", "goal", "epsilon", "augmecon")


class Choice(NamedTuple):
    """One portfolio. `vikor` is its Q under the user's weights, from 0 for the best compromise to 1."""

    makespan: int
    npv: float
    variation: int
    selected: tuple[str, ...]
    schedule: tuple[Piece, ...]
    vikor: float | None = None


class Variant(NamedTuple):
    """The same study with one thing changed. `choice` is its recommended portfolio, if it has any."""

    parameter: str
    value: int
    status: Status
    choice: Choice | None


@dataclass(frozen=True, slots=True)
class TradeoffResult:
    """`optimal` means that all that was asked is proven. `compromise` indexes `solutions`, the best first.

    It holds one if VIKOR's two conditions, `clear_advantage` and `stable`, are both met.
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
