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
    """An activity that starts later than it did before levelling.

    - `activity`: its id.
    - `delay`: how much later, as working time in the result's `exact_unit`.
    - `resource`: the id of the resource that it waited for, or None if it waited for none.
    - `waited_for`: the id of the activity that held that resource, or None if the resource was not available at all.
      With no resource, it is the predecessor that was waited for. If both are None, it waited for the status date.
    """

    activity: str
    delay: float
    resource: str | None
    waited_for: str | None


class ChainLink(NamedTuple):
    """An activity on the chain that sets the finish.

    - `activity`: its id.
    - `resource`: the id of the resource that it waited for. If this is None, it follows the activity before it by a
      link, or begins the chain.
    """

    activity: str
    resource: str | None


class Levelled(NamedTuple):
    """A levelled schedule by row, for punchplan's own reports. It is not part of the public API.

    `spans` has the dates to show, and `linked` those on which links act.
    """

    terms: LevellingTerms
    spans: Spans
    linked: Spans


@dataclass(frozen=True, slots=True, kw_only=True)
class PlanSolveResult(SolveResult):
    """What `solve` returns for a plan that has a schedule. It has the fields of `SolveResult`, and those below.

    `makespan` and `lower_bound` count whole periods, but the status `optimal` is proven to the minute. Each piece of
    the `schedule` is a `DatedPiece`, with its exact dates.

    - `exact_duration`: the working time from start to finish on the project calendar, in `exact_unit`.
    - `exact_unit`: "week" if periods are weeks, and otherwise the plan's own unit.
    - `start_at`, `finish_at`: when the levelled plan starts and finishes.
    - `unlevelled_finish_at`: the finish before levelling.
    - `rule_finish_at`: the finish that the late-start priority rule reaches without any search, for comparison.
    - `delays`: a `Delay` for each activity that was moved, in the plan's order.
    - `critical_chain`: the activities that set the finish through links and resources, from first to last.
    - `levelled`: for punchplan's own reports. It is not part of the public API.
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
