"""First schedules: priority rules, then random variations of them, each improved forward and backward."""

from collections.abc import Iterator, Sequence
from random import Random

from ..effort import Effort
from .decoder import Decoder
from .incumbent import Incumbent
from .modes import ModeChooser
from .problem import Problem, solution_of

_TRIES_A_MODE_CHOICE = 2


def sample(problem: Problem, incumbent: Incumbent, effort: Effort, random: Random) -> Iterator[None]:
    """Offer schedules for ever, yielding after each try."""
    chooser = None if problem.single_mode else ModeChooser(problem, random)
    haste, noise = 0.5, 0.0
    while True:
        choice = chooser.draw(haste, noise, effort.out_of_time) if chooser else []
        haste, noise = random.random(), 0.5
        decoder = None if choice is None else Decoder(problem, problem.options_for(choice), effort.out_of_time)
        if decoder is None or decoder.early_starts is None:
            effort.schedules += 1
            yield
            continue
        for count, priorities in enumerate(_priorities(decoder, decoder.early_starts, random), 1):
            improve(decoder, priorities, incumbent, effort)
            yield
            if count == _TRIES_A_MODE_CHOICE and chooser:
                break


def improve(decoder: Decoder, priorities: Sequence[float], incumbent: Incumbent, effort: Effort) -> None:
    """Decode, and justify for as long as that helps."""
    starts, best = decoder.forward(priorities), None
    effort.schedules += 1
    while starts is not None:
        lateness, makespan = score = decoder.score(starts)
        if best is not None and score >= best:
            break
        best = score
        if not lateness and makespan <= incumbent.target:
            incumbent.offer(solution_of(starts, decoder.chosen))
        if incumbent.settled or effort.schedules_left < 2 or effort.out_of_time():
            break
        starts = decoder.justified(starts)
        effort.schedules += 2


def _priorities(decoder: Decoder, early_starts: Sequence[int], random: Random) -> Iterator[Sequence[float]]:
    durations, network = decoder.durations, decoder.network
    length = decoder.makespan(early_starts)
    late_starts = decoder.late_starts()

    def cycle_by_cycle(priorities: Sequence[float]) -> list[float]:
        """Maximum lags are easiest to keep when nothing comes between the activities that they tie together."""
        firsts = [min(priorities[node] for node in members) for members in network.components]
        return [firsts[own] + 1e-6 * value / (length + 1) for own, value in zip(network.component_of, priorities)]

    if network.cyclic:
        yield cycle_by_cycle(late_starts)
    yield [start + duration for start, duration in zip(late_starts, durations)]
    yield late_starts
    typical = sum(durations) / max(1, len(durations))
    while True:
        spread, share = typical * 4 * random.random(), random.random()
        noisy = [start + share * d + spread * random.random() for start, d in zip(late_starts, durations)]
        yield cycle_by_cycle(noisy) if network.cyclic and random.random() < 0.5 else noisy
