"""Summaries and the work below them. The model has no outline, so a summary stands for all of its work."""

from collections.abc import Iterator, Sequence

from ...engine.model import Link


class Outline:
    """From ids and their depths, in the order of the file. `leaves` maps each id to the work that it stands for."""

    def __init__(self, ids: Sequence[str], depths: Sequence[int], passed_over: Sequence[str] = ()) -> None:
        self.leaves: dict[str, list[str]] = {name: [] for name in ids}
        self.summaries: list[str] = []
        self.milestones: dict[tuple[str, str], str] = {}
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

    def can_spread(self, link: Link) -> bool:
        """Whether links between activities can replace this link.

        They cannot replace one from a summary's start or to its finish: that binds only the first or last of its
        activities, and which one that is depends on the schedule.
        """
        from_start, to_finish = link.type[0] == "S", link.type[1] == "F"
        if from_start and len(self.leaves[link.source]) > 1:
            return False
        return not (to_finish and len(self.leaves[link.target]) > 1)

    def pairs(self, link: Link) -> int:
        """How many links `spread` would make of this one."""
        return len(self.leaves[link.source]) * len(self.leaves[link.target])

    def through_milestones(self, link: Link) -> Iterator[Link]:
        """In place of `spread`: each end at a summary moves to a milestone, which is linked to its work once."""
        ends = []
        for name, end in ((link.source, "finish"), (link.target, "start")):
            work = self.leaves[name]
            if len(work) > 1 and (name, end) not in self.milestones:
                milestone = f"{name} {end}"
                while milestone in self.leaves:
                    milestone += "'"
                self.milestones[name, end] = milestone
                yield from (Link(leaf, milestone) if end == "finish" else Link(milestone, leaf) for leaf in work)
            ends.append(self.milestones[name, end] if len(work) > 1 else work[0])
        yield link._replace(source=ends[0], target=ends[1])

    def spread(self, link: Link) -> Iterator[Link]:
        """Yield a copy of the link for each pair of activities below its two ends."""
        for source in self.leaves[link.source]:
            for target in self.leaves[link.target]:
                yield link._replace(source=source, target=target)
