"""A schedule as an instance whose early times are that schedule."""

from collections.abc import Sequence
from itertools import pairwise

from ..model import Activity, Instance, Link, Links, Mode, Piece
from ..model.instance import amend, closes_period, held_milestones
from ..model.normal_form import normal_mode
from ..model.parts import pieces_by_activity, tightest


def as_scheduled(instance: Instance, schedule: Sequence[Piece]) -> Instance:
    """Each piece is an activity in its one mode, held by an imposed start. Later pieces are 7/2, 7/3 and so on."""
    pieces = pieces_by_activity(schedule)
    paid_once = {resource.id for resource in instance.resources if resource.kind == "nonrenewable"}
    taken = {activity.id for activity in instance.activities}
    chains: dict[str, list[Activity]] = {}
    for activity in (activity for activity in instance.activities if activity.id in pieces):
        own, chain = pieces[activity.id], chains.setdefault(activity.id, [])
        finish_by = tightest(activity.finish_by, instance.deadline)
        for number, (_, mode, start, finish) in enumerate(own, 1):
            name = f"{activity.name or activity.id} ({number} of {len(own)})" if own[1:] else activity.name
            identifier = activity.id if number == 1 else f"{activity.id}/{number}"
            while number > 1 and identifier in taken:
                identifier += "'"
            times = finish - start if activity.work is not None else number == 1
            demand = {r: n * times if r in paid_once else n for r, n in activity.modes[mode - 1].demand.items()}
            chain.append(
                Activity(
                    identifier, (normal_mode(Mode(finish - start, demand)),), activity.project, name, start, finish_by
                )
            )

    def moved(link: Link) -> Link:
        source, target = (0 if letter == "S" else -1 for letter in link.type)
        lag = link.lag_between(pieces[link.source][source].mode - 1, pieces[link.target][target].mode - 1)
        return Link(chains[link.source][source].id, chains[link.target][target].id, link.type, lag)

    links = [moved(link) for link in instance.links if link.source in chains and link.target in chains]
    links += [Link(before.id, after.id) for chain in chains.values() for before, after in pairwise(chain)]
    held = tuple(activity for chain in chains.values() for activity in chain)
    closing = [
        a.id for a in instance.activities if a.id in pieces and closes_period(instance, a, pieces[a.id][0].start)
    ]
    return amend(
        instance,
        activities=held,
        evening_milestones=held_milestones(held, closing),
        links=Links.of(links),
        projects=tuple(project._replace(release=0) for project in instance.projects),
        mode_groups=(),
        deadline=None,
    )
