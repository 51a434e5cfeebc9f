"""An instance has no outline, so a link to or from a summary is restated as links between the activities below it."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence

from . import limits
from .links import Link, LinkType


def can_spread(link_type: LinkType, sources: int, targets: int) -> bool:
    """Whether links between activities can replace a link that has so many activities below its two ends.

    They cannot replace one from a summary's start, since the schedule decides which activity starts first. One to a
    summary's finish is reported as lost too, because it may be meant for the last activity alone. (A plan's own passes
    take the stricter meaning, and hold back the finish of all.)
    """
    from_start, to_finish = link_type[0] == "S", link_type[1] == "F"
    return not (from_start and sources > 1) and not (to_finish and targets > 1)


def makes_too_many_links(sizes: Iterable[tuple[int, int]]) -> bool:
    """Whether a link for each pair of activities would be too many, given the numbers below each link's two ends."""
    return sum(sources * targets - 1 for sources, targets in sizes) > limits.SUMMARY_PAIRS


class SummaryMilestones:
    """Moves each end of a link from a summary to a milestone, which is linked to the summary's activities only once.

    `add_milestone` is given a summary's id and "start" or "finish", and returns the id of a new milestone.
    """

    def __init__(self, add_milestone: Callable[[str, str], str]) -> None:
        self._add_milestone = add_milestone
        self.ids: dict[tuple[str, str], str] = {}

    def restated(self, link: Link, sources: Sequence[str], targets: Sequence[str]) -> Iterator[Link]:
        """The links that any new milestone needs, then the link itself. `sources` and `targets` lie below its ends."""
        source = yield from self._end_of(link.source, "finish", sources)
        target = yield from self._end_of(link.target, "start", targets)
        yield link._replace(source=source, target=target)

    def _end_of(self, summary: str, end: str, activities: Sequence[str]) -> Generator[Link, None, str]:
        if len(activities) == 1:
            return activities[0]
        if (summary, end) not in self.ids:
            milestone = self.ids[summary, end] = self._add_milestone(summary, end)
            for activity in activities:
                yield Link(activity, milestone) if end == "finish" else Link(milestone, activity)
        return self.ids[summary, end]
