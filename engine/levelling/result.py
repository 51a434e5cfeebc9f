"""What `solve` returns for a plan."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ..model.plan import Plan
from ..model.plan.tasks import TimeUnit
from ..plans.levelling_terms import LevellingTerms
from ..plans.network import Spans
from ..scheduling.result import SolveResult
from .levelled_plan import levelled_plan


class Delay(NamedTuple):
    """An activity that starts later than it did, by so much working time in the result's `exact_unit`.

    It waited for a `resource` that the activity `waited_for` held, or with no such activity for the resource to be
    available. With no resource it waited for that predecessor, and with neither for the status date.
    """

    activity: str
    delay: float
    resource: str | None
    waited_for: str | None


class ChainLink(NamedTuple):
    """An activity on the chain that sets the finish. It follows the one before by a link, or for a `resource`."""

    activity: str
    resource: str | None


class Levelled(NamedTuple):
    """For our own reports. It is no part of the public API."""

    terms: LevellingTerms
    spans: Spans
    linked: Spans


@dataclass(frozen=True, slots=True, kw_only=True)
class PlanSolveResult(SolveResult):
    """`makespan` counts whole periods, and `optimal` is proven to the minute.

    `unlevelled_finish_at` is the finish before levelling, and `rule_finish_at` what a late-start priority rule reaches.
    """

    exact_duration: float
    exact_unit: TimeUnit
    start_at: datetime
    finish_at: datetime
    unlevelled_finish_at: datetime
    rule_finish_at: datetime
    delays: tuple[Delay, ...]
    critical_chain: tuple[ChainLink, ...]
    levelled: Levelled = field(compare=False, repr=False)

    @property
    def plan(self) -> Plan:
        """The plan with its delayed activities held, so that it stays levelled when it is scheduled again."""
        return levelled_plan(self.levelled.terms, self.levelled.linked)
