"""First schedules: priority rules, then random variations of them, each improved forward and backward."""

from collections.abc import Iterator, Sequence
from random import Random

from ..effort import Effort
from .decoder import Decoder
from .incumbent import Incumbent
from .modes import ModeChooser
from .problem import Problem, solution_of

_TRIES_A_MODE_CHOICE = 4


def sample(problem: Problem, incumbent: Incumbent, effort: Effort, random: Random) -> Iterator[None]:
    """Offer schedules for ever, yielding after each try. The first is made even if time is up."""
    chooser = ModeChooser(problem, random)
    first = True
    while True:
        haste, noise = (0.5, 0.0) if first else (random.random(), 0.5)
        choice = chooser.draw(haste, noise, bool if first else effort.out_of_time)
        first = False
        if choice is None:
            effort.schedules += 1
            yield
            continue
        decoder = Decoder(problem, chooser.options(choice))
        for count, priorities in enumerate(_priorities(problem, decoder, random), 1):
            improve(decoder, priorities, incumbent, effort)
            yield
            if count == _TRIES_A_MODE_CHOICE and not problem.single_mode:
                break


def improve(decoder: Decoder, priorities: Sequence[float], incumbent: Incumbent, effort: Effort) -> None:
    """Decode, and justify for as long as that helps."""
    starts, best = decoder.forward(priorities), None
    effort.schedules += 1
    while starts is not None:
        lateness, makespan = score = decoder.lateness(starts), decoder.makespan(starts)
        if best is not None and score >= best:
            break
        best = score
        if not lateness and makespan <= incumbent.target:
            incumbent.offer(solution_of(starts, decoder.chosen))
        if incumbent.settled or effort.schedules_left < 2 or effort.out_of_time():
            break
        starts = decoder.justified(starts)
        effort.schedules += 2


def _priorities(problem: Problem, decoder: Decoder, random: Random) -> Iterator[Sequence[float]]:
    durations = decoder.durations
    length = decoder.makespan(decoder.network.earliest(problem.releases))
    late_starts = decoder.network.latest([min(length, due) - d for due, d in zip(problem.dues, durations)])
    yield [start + duration for start, duration in zip(late_starts, durations)]
    yield late_starts
    typical = sum(durations) / max(1, len(durations))
    while True:
        spread, share = typical * 4 * random.random(), random.random()
        yield [start + share * d + spread * random.random() for start, d in zip(late_starts, durations)]
