"""A plan's levelling as an ordinary problem in equal slots of the axis, for the searches that count in periods."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model import Activity, Instance, Link, Mode, Resource
from ..model.links import LinkType
from ..model.normal_form import levels_from_steps
from ..model.plan.working_time import WorkingTime
from ..plans.levelling_terms import WHOLE_PLAN
from ..plans.logic import Arc
from ..scheduling.compiling import compile_problem
from .candidates import Candidates

# Slots are made longer, and so less exact, if there would be more than this. With several calendars the limit is
# lower, because usage is then kept slot by slot.
_MOST_SLOTS_WITH_CALENDARS = 3000
_MOST_SLOTS = 200_000
# The grid is this many times as long as the best known schedule. A longer grid leaves room for worse schedules during
# the search, but needs more or longer slots. The factor is by judgement.
_ROOM_TO_SPARE = 1.4


class GridLink(NamedTuple):
    """A link between two nodes. Its lag is in working seconds on `time`, or on the axis if that is None."""

    source: int
    target: int
    type: LinkType = "FS"
    lag: int = 0
    time: WorkingTime | None = None


class Grid:
    """The axis cut into `slots` equal slots of `slot` seconds each, from the position `origin` on.

    The nodes are first the movable activities (`rows`), then the openings and closings of linked summaries, and last
    one milestone at the unlevelled finish. By node, `times` has the calendar (None if it is the axis itself), `seconds`
    the work, and `releases` the earliest start in seconds from the origin.

    The `problem` knows no calendars. If the grid `is_exact`, the problem has the same schedules as the plan, so its
    bounds and proofs hold for the plan. Otherwise its schedules only suggest an order of the activities. Every step of
    building that has to approximate sets `is_exact` to False.
    """

    def __init__(self, candidates: Candidates, known_finish: int) -> None:
        self.supply, self.terms, self.earliest = candidates.supply, candidates.terms, candidates.earliest
        self.axis, self.network = self.supply.axis, self.terms.network
        self.rows = self.terms.movable
        self.is_exact = not any(self.network.tasks[row].levelling_delay for row in self.rows)
        self.origin = self.axis.position(self.supply.origin)
        parts = [max(self.network.work[row].parts, key=lambda part: part.seconds) for row in self.rows]
        self.times = [time if seconds and not self.axis.is_same_as(time) else None for time, seconds in parts]
        self.seconds = [part.seconds for part in parts]
        self.releases = [self._position(self._earliest(row, on_finish=False)) for row in self.rows]
        self._nodes = {(row, False): node for node, row in enumerate(self.rows)}
        self.links = list(self._links())
        self._add_node(self._position(max(span.finish for span in self.earliest if span)))
        self.has_calendars = any(self.times) or any(link.time for link in self.links)
        self.is_exact &= not self.has_calendars and all(map(self._is_plain, self.rows))
        self.reach = round(_ROOM_TO_SPARE * (known_finish - self.origin)) + 1
        self.slot = self._slot_seconds()
        self.slots = math.ceil(self.reach / self.slot)
        self.problem = compile_problem(self._instance())

    def _position(self, instant: int) -> int:
        return max(0, self.axis.position(instant) - self.origin)

    def _earliest(self, row: int, *, on_finish: bool) -> int:
        span = self.earliest[row]
        assert span is not None
        return span.finish if on_finish else span.start

    def _is_plain(self, row: int) -> bool:
        """Whether an activity has a single duration, and needs its resources for all of it."""
        parts = self.network.work[row].parts
        needs = self.supply.needs.get(row, ())
        return len(parts) == 1 and all(
            self.axis.is_same_as(own.time) and own.offset == 0 and own.length == parts[0].seconds for own in needs
        )

    def _add_node(self, release: int) -> int:
        self.times.append(None)
        self.seconds.append(0)
        self.releases.append(release)
        return len(self.seconds) - 1

    def _links(self) -> Iterator[GridLink]:
        """Add the nodes of linked summaries. Yield the plan's links, and those between summaries and their rows."""
        logic, tasks = self.network.logic, self.network.tasks
        for row, task in enumerate(tasks):
            if task.summary and row not in self.terms.fixed and self.earliest[row]:
                if logic.incoming[row] and not (task.manual and task.manual_start):
                    self._nodes[row, True] = self._add_node(0)
                if logic.outgoing[row]:
                    self._nodes[row, False] = self._add_node(self._position(self._earliest(row, on_finish=True)))
        for (row, opens), node in self._nodes.items():
            is_activity = not tasks[row].summary
            if (opens or is_activity) and (above := self._node_above(row, opens=True)) is not None:
                yield GridLink(above, node)
            if not opens and (above := self._node_above(row, opens=False)) is not None:
                yield GridLink(node, above)
            if opens or is_activity:
                yield from filter(None, (self._link(arc, node) for arc in logic.incoming[row]))

    def _node_above(self, row: int, *, opens: bool) -> int | None:
        """The opening or closing node of the nearest summary above a row that has one.

        The search stops at a summary with typed dates, since those cut its rows off from all above it.
        """
        while (parent := self.network.outline.parents[row]) is not None:
            if (parent, opens) in self._nodes:
                return self._nodes[parent, opens]
            if parent in self.terms.fixed or (opens and self.network.tasks[parent].manual_start):
                break
            row = parent
        return None

    def _link(self, arc: Arc, target: int) -> GridLink | None:
        """None for a link that no delay can pass along, or that the grid cannot express."""
        network, source_row = self.network, arc.source
        if (source_row, False) not in self._nodes or network.is_spent(arc) or network.counts_from_data_date(arc):
            return None
        if network.tasks[source_row].summary and not arc.from_finish:
            self.is_exact = False
            source_row = self.terms.unlevelled.deciding_row(arc)
        if (source_row, False) not in self._nodes or (network.tasks[arc.target].summary and arc.to_finish):
            self.is_exact = False
            return None
        link = GridLink(self._nodes[source_row, False], target, arc.link.type, network.lag_seconds(arc))
        if not link.lag or self.axis.is_same_as(time := network.lag_time(arc)):
            return link
        if self.axis.holds(time):
            return link._replace(time=time)
        # The lag's calendar is not on the axis, so the lag is measured where it lies at the early dates.
        self.is_exact = False
        lag_start = self._earliest(arc.source, on_finish=arc.from_finish)
        return link._replace(lag=self.axis.time.between(lag_start, time.add(lag_start, link.lag)))

    def _slot_seconds(self) -> int:
        """The greatest common divisor of all times, or a multiple of it if that would give too many slots."""
        changes = [
            at - self.origin for steps in self.supply.capacities for at, _ in steps if 0 < at - self.origin < self.reach
        ]
        for time in set(filter(None, [*self.times, *(link.time for link in self.links)])):
            changes += [edge for stretch in self.stretches_of(time) for edge in stretch if edge < self.reach]
        exact = math.gcd(*self.seconds, *self.releases, *(link.lag for link in self.links), *changes) or 1
        most = _MOST_SLOTS_WITH_CALENDARS if self.has_calendars else _MOST_SLOTS
        self.is_exact &= self.reach <= exact * most
        return exact * math.ceil(self.reach / (exact * most))

    def stretches_of(self, time: WorkingTime) -> list[tuple[int, int]]:
        """When a calendar works, in seconds of the axis from the grid's origin."""
        first, last = self.supply.origin, self.axis.time.start_of(self.origin + self.reach)
        stretches = self.axis.stretches(time, time.worked_by(first), time.worked_by(last))
        return [(begin - self.origin, end - self.origin) for begin, end in stretches]

    def in_slots(self, seconds: int) -> int:
        return round(seconds / self.slot)

    def _instance(self) -> Instance:
        durations = [max(1, self.in_slots(seconds)) if seconds else 0 for seconds in self.seconds]
        dues = self._dues(durations)
        activities = [
            Activity(
                str(node),
                (Mode(duration, self._demand(node)),),
                not_before=self.in_slots(release),
                finish_by=dues.get(node),
            )
            for node, (duration, release) in enumerate(zip(durations, self.releases))
        ]
        links = [Link(str(own.source), str(own.target), own.type, self.in_slots(own.lag)) for own in self.links]
        resources = [
            Resource(str(number), self._capacity(steps)) for number, steps in enumerate(self.supply.capacities)
        ]
        return Instance(resources, activities, list(dict.fromkeys(links)))

    def _demand(self, node: int) -> dict[str, int]:
        """The most of each resource that a node needs at any time, but no more than the resource's peak capacity."""
        demand: dict[str, int] = {}
        if node >= len(self.rows):
            return demand  # The node is not an activity.
        for need in self.supply.needs.get(self.rows[node], ()):
            for number, amount in need.amounts.items():
                peak = max(level for _, level in self.supply.capacities[number])
                demand[str(number)] = min(peak, max(amount, demand.get(str(number), 0)))
        return demand

    def _capacity(self, steps: Sequence[tuple[int, int]]) -> int | tuple[int, ...]:
        """A capacity by slot. Beyond the grid it is at its peak, which can only make the problem easier."""
        levels = {
            max(0, self.in_slots(at - self.origin)): level for at, level in steps if at - self.origin < self.reach
        }
        levels[self.slots] = max(level for _, level in steps)
        return levels_from_steps([(slot + 1, level) for slot, level in sorted(levels.items())])

    def _dues(self, durations: Sequence[int]) -> dict[int, int]:
        """By node, the latest finish in slots that the limits allow."""
        dues: dict[int, int] = {}
        for limit in self.terms.limits:
            is_whole = limit.row == WHOLE_PLAN
            time = self.network.calendars.project if is_whole else self.network.work[limit.row].time
            is_activity = not is_whole and not self.network.tasks[limit.row].summary
            self.is_exact &= self.axis.is_same_as(time) and (is_activity or limit.on_finish)
            if limit.row in self.terms.fixed or not (is_activity or limit.on_finish):
                continue
            for row in self.network.outline.activities(None if is_whole else limit.row):
                if (node := self._nodes.get((row, False))) is not None:
                    due = self._position(limit.instant) // self.slot + (0 if limit.on_finish else durations[node])
                    dues[node] = min(due, dues.get(node, due))
        return dues

    def keys_of(self, starts: Sequence[float]) -> dict[int, float]:
        return dict(zip(self.rows, starts))

    def holds_of(self, starts: Sequence[int]) -> dict[int, int]:
        """For an exact grid, the instants at which the activities that use resources start."""
        return {
            row: self.axis.time.start_of(self.origin + self.slot * start)
            for row, start in zip(self.rows, starts)
            if row in self.supply.needs
        }
