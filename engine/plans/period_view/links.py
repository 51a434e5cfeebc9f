"""A plan's links as links between activities, since the period view has no summaries."""

from collections.abc import Callable, Iterator

from ...model import Activity, Link, Mode
from ...model.parts import unused_id
from ...model.plan import Outline, Plan, PlanLink
from ...model.summary_links import SummaryMilestones, can_spread, makes_too_many_links
from ...model.wording import some

# A link between two summaries stands for a link between each pair of their tasks. Beyond so many pairs it goes through
# a milestone, so that the links grow with the sum of the tasks and not with their product.
_MOST_PAIRS = 1000


class LinkView:
    """Restates the links one at a time. `junctions` are the milestones that it adds to carry those of summaries.

    `lag_of` gives a link's lag in periods. It is also told the source activity, on which a lag in per cent depends.
    """

    def __init__(self, plan: Plan, outline: Outline, lag_of: Callable[[PlanLink, str], int]) -> None:
        self.plan, self.outline, self.lag_of = plan, outline, lag_of
        self.junctions: list[Activity] = []
        self._within_summaries: list[str] = []
        self._not_spread: list[str] = []
        self._activities_by_task: dict[str, list[str]] = {}
        self._milestones = SummaryMilestones(lambda summary, end: self._junction(f"The {end} of {summary}"))
        self._has_too_many_pairs = makes_too_many_links(
            (len(self._activities_under(link.source)), len(self._activities_under(link.target))) for link in plan.links
        )

    def restated(self, link: PlanLink) -> Iterator[Link]:
        """The links between activities that stand for one link of the plan."""
        outline = self.outline
        source_row, target_row = outline.row_of[link.source], outline.row_of[link.target]
        if outline.is_under(source_row, target_row) or outline.is_under(target_row, source_row):
            self._within_summaries.append(_in_words(link))
            return
        sources, targets = self._activities_under(link.source), self._activities_under(link.target)
        if not can_spread(link.type, len(sources), len(targets)):
            self._not_spread.append(_in_words(link))
            return
        if self._has_too_many_pairs and sources and targets and link.unit != "per cent":
            in_periods = Link(link.source, link.target, link.type, self.lag_of(link, sources[0]))
            yield from self._milestones.restated(in_periods, sources, targets)
            return
        if min(len(sources), len(targets)) > 1 and len(sources) * len(targets) > _MOST_PAIRS:
            junction = self._junction(f"From {link.source} to {link.target}")
            yield from (Link(junction, target) for target in targets)
            targets = [junction]
        for source in sources:
            lag = self.lag_of(link, source)
            yield from (Link(source, target, link.type, lag) for target in targets)

    def losses(self) -> Iterator[str]:
        """The links that `restated` has had to drop, in words."""
        if self._not_spread:
            yield f"{some('link', self._not_spread)} from a summary's start or to its finish"
        if self._within_summaries:
            yield f"{some('link', self._within_summaries)} between a summary and a task under it"

    def _activities_under(self, task_id: str) -> list[str]:
        if task_id not in self._activities_by_task:
            rows = self.outline.activities(self.outline.row_of[task_id])
            self._activities_by_task[task_id] = [self.plan.tasks[row].id for row in rows]
        return self._activities_by_task[task_id]

    def _junction(self, name: str) -> str:
        identifier = unused_id(f"link {len(self.junctions) + 1}", self.outline.row_of)
        self.junctions.append(Activity(identifier, (Mode(0),), name=name))
        return identifier


def _in_words(link: PlanLink) -> str:
    return f"{link.source} -> {link.target}"
