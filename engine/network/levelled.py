"""A schedule as an instance whose early times are that schedule."""

from collections.abc import Sequence
from itertools import pairwise

from ..model import Activity, Instance, Link, Links, Mode, Piece
from ..model.instance import amend, closes_period, held_milestones
from ..model.normal_form import normal_mode
from ..model.parts import pieces_by_activity, tightest, unused_id


def as_scheduled(instance: Instance, schedule: Sequence[Piece]) -> Instance:
    """Make each piece an activity with one mode, held by an imposed start.

    The first piece of activity 7 keeps that id, and the later ones are 7/2, 7/3 and so on.
    """
    pieces = pieces_by_activity(schedule)
    nonrenewable = {resource.id for resource in instance.resources if resource.kind == "nonrenewable"}
    taken = {activity.id for activity in instance.activities}
    chains: dict[str, list[Activity]] = {}
    scheduled = [activity for activity in instance.activities if activity.id in pieces]
    for activity in scheduled:
        own, chain = pieces[activity.id], chains.setdefault(activity.id, [])
        finish_by = tightest(activity.finish_by, instance.deadline)
        for number, (_, mode, start, finish) in enumerate(own, 1):
            name = f"{activity.name or activity.id} ({number} of {len(own)})" if len(own) > 1 else activity.name
            identifier = activity.id if number == 1 else unused_id(f"{activity.id}/{number}", taken)
            # Nonrenewable resources are paid for each period by an activity with work content, and otherwise once.
            if activity.work is not None:
                payments = finish - start
            elif number == 1:
                payments = 1
            else:
                payments = 0
            demand = {
                resource: amount * payments if resource in nonrenewable else amount
                for resource, amount in activity.modes[mode - 1].demand.items()
            }
            chain.append(
                Activity(
                    identifier, (normal_mode(Mode(finish - start, demand)),), activity.project, name, start, finish_by
                )
            )

    def moved(link: Link) -> Link:
        """A link joins the first piece if it is at an activity's start, and the last if it is at its finish."""
        source, target = (0 if letter == "S" else -1 for letter in link.type)
        lag = link.lag_between(pieces[link.source][source].mode - 1, pieces[link.target][target].mode - 1)
        return Link(chains[link.source][source].id, chains[link.target][target].id, link.type, lag)

    links = [moved(link) for link in instance.links if link.source in chains and link.target in chains]
    links += [Link(before.id, after.id) for chain in chains.values() for before, after in pairwise(chain)]
    held = tuple(activity for chain in chains.values() for activity in chain)
    closing = [activity.id for activity in scheduled if closes_period(instance, activity, pieces[activity.id][0].start)]
    return amend(
        instance,
        activities=held,
        evening_milestones=held_milestones(held, closing),
        links=Links.of(links),
        projects=tuple(project._replace(release=0) for project in instance.projects),
        mode_groups=(),
        deadline=None,
    )
