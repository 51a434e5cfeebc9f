"""Links rewritten for formats that know only some kinds."""

from collections.abc import Sequence

from ...engine.model import Instance, Link, Links
from ...engine.model.graph import component_numbers, strong_components, successor_lists
from ...engine.model.instance import amend, positions
from ...engine.model.links import LinkType
from ...engine.model.normal_form import normal_link
from ...engine.model.wording import counted
from .draft import Draft


def arcs_of(instance: Instance) -> list[tuple[int, int]]:
    """Each link as the positions of its source and its target among the activities."""
    position, links = positions(instance), Links.of(instance.links)
    return list(zip(map(position.__getitem__, links.sources), map(position.__getitem__, links.targets)))


def on_cycles(instance: Instance) -> list[bool]:
    """For each link, whether it lies on a cycle."""
    arcs = arcs_of(instance)
    if all(source < target for source, target in arcs):
        return [False] * len(arcs)
    component = component_numbers(strong_components(successor_lists(len(instance.activities), arcs)))
    return [component[source] == component[target] for source, target in arcs]


def all_plain(instance: Instance) -> bool:
    """Whether every link is finish-to-start with no lag."""
    links = Links.of(instance.links)
    return not any(links.lags) and set(links.types) <= {"FS"}


def retyped(instance: Instance, kind: LinkType) -> list[Link]:
    """The same links, all of the type `kind` ("FS" or "SS"), with the durations folded into the lags."""
    durations = {activity.id: activity.durations() for activity in instance.activities}

    def rewrite(link: Link) -> Link:
        lags = tuple(
            tuple(
                link.start_gap(row, before, column, after) - (before if kind == "FS" else 0)
                for column, after in enumerate(durations[link.target])
            )
            for row, before in enumerate(durations[link.source])
        )
        return normal_link(Link(link.source, link.target, kind, lags))

    return [link if link.type == kind else rewrite(link) for link in instance.links]


def retype(draft: Draft, kind: LinkType) -> None:
    if count := sum(link.type != kind for link in draft.instance.links):
        name = "finish-to-start" if kind == "FS" else "start-to-start"
        draft.notes.append(f"{counted(count, 'link')} became {name}, with lags to the same effect")
        draft.change(links=Links.of(retyped(draft.instance, kind)))


def lose_links(draft: Draft, what: str, links: Sequence[Link]) -> None:
    draft.lose(what, "link", (f"{link.source} to {link.target}" for link in links))


def without_maximum_lags(draft: Draft) -> None:
    """On a cycle, only the links that point forward in time stay."""
    instance = draft.instance
    if not any(cyclic := on_cycles(instance)):
        return
    gaps = [link.least_lag for link in retyped(instance, "SS")]
    closing = [on_cycle and gap <= 0 for on_cycle, gap in zip(cyclic, gaps)]
    lose_links(draft, "the maximum lags", [link for link, gone in zip(instance.links, closing) if gone])
    draft.change(links=Links.of(link for link, gone in zip(instance.links, closing) if not gone))


def without_lags(draft: Draft) -> None:
    if all_plain(draft.instance):
        return
    retype(draft, "FS")
    links = draft.instance.links
    lose_links(draft, "the lags and overlaps", [link for link in links if link.lag])
    draft.change(links=Links.of(link._replace(lag=0) for link in links))


def lags_by_row(link: Link, rows: int, columns: int) -> list[str]:
    """The lag for each pair of modes, with a row for each mode of the source."""
    return [str(link.lag_between(row, column)) for row in range(rows) for column in range(columns)]


def split_plain(instance: Instance) -> tuple[Instance, Links]:
    """The instance with only the links that a list of successors can hold, and the other links."""
    if all_plain(instance) and not any(on_cycles(instance)):
        return instance, Links()
    plain: list[Link] = []
    others: list[Link] = []
    for link, cyclic in zip(instance.links, on_cycles(instance)):
        if link.type == "FS" and link.lag == 0 and not cyclic:
            plain.append(link)
        else:
            others.append(link)
    return amend(instance, links=Links.of(plain)), Links.of(others)
