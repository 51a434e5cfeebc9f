"""Summaries and the work below them. The model has no outline, so a summary stands for all of its work."""

from collections.abc import Iterator, Sequence

from ...engine.model import Link
from ...engine.model.parts import unused_id
from ...engine.model.summary_links import SummaryMilestones, can_spread


class Outline:
    """From ids and their depths, in the order of the file. `leaves` maps each id to the work that it stands for."""

    def __init__(self, ids: Sequence[str], depths: Sequence[int], passed_over: Sequence[str] = ()) -> None:
        self.leaves: dict[str, list[str]] = {name: [] for name in ids}
        self.summaries: list[str] = []
        self.milestones = SummaryMilestones(lambda summary, end: unused_id(f"{summary} {end}", self.leaves))
        above: list[tuple[int, str]] = []
        skipped = set(passed_over)
        for name, depth, following in zip(ids, depths, [*depths[1:], None]):
            above = [entry for entry in above if entry[0] < depth]
            if name in skipped:
                continue
            if following is not None and following > depth:
                above.append((depth, name))
                self.summaries.append(name)
            else:
                for owner in (name, *(summary for _, summary in above)):
                    self.leaves[owner].append(name)

    def sizes(self, link: Link) -> tuple[int, int]:
        """How many activities lie below the link's source, and how many below its target."""
        return len(self.leaves[link.source]), len(self.leaves[link.target])

    def can_spread(self, link: Link) -> bool:
        return can_spread(link.type, *self.sizes(link))

    def through_milestones(self, link: Link) -> Iterator[Link]:
        """In place of `spread`, where that would make too many links."""
        return self.milestones.restated(link, self.leaves[link.source], self.leaves[link.target])

    def spread(self, link: Link) -> Iterator[Link]:
        """Yield a copy of the link for each pair of activities below its two ends."""
        for source in self.leaves[link.source]:
            for target in self.leaves[link.target]:
                yield link._replace(source=source, target=target)
