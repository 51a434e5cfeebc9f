"""First schedules: priority rules, then random variations of them, each improved forward and backward."""

from collections.abc import Iterator, Sequence
from random import Random

from ..search_tools.effort import Effort
from .decoder import Decoder, urgency
from .incumbent import Incumbent
from .modes import ModeChooser
from .problem import Problem, solution_of

_TRIES_A_MODE_CHOICE = 2
_ROUNDS_FOR_DATES = 20
# On fewer activities than this, random orders and the exact search meet dates sooner.
_FEWEST_TO_CHASE = 30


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
            starts = improve(decoder, priorities, incumbent, effort)
            yield
            if starts and incumbent.best is None:
                yield from _chase_dates(decoder, starts, incumbent, effort)
            if count == _TRIES_A_MODE_CHOICE and chooser:
                break


def improve(decoder: Decoder, priorities: Sequence[float], incumbent: Incumbent, effort: Effort) -> list[int] | None:
    """Decode, and justify for as long as that helps. Return the best starts."""
    starts, best, best_starts = decoder.forward(priorities), None, None
    effort.schedules += 1
    while starts is not None:
        lateness, makespan = score = decoder.score(starts)
        if best is not None and score >= best:
            break
        best, best_starts = score, starts
        if not lateness and makespan <= incumbent.target:
            incumbent.offer(solution_of(starts, decoder.chosen))
        elif lateness and incumbent.best is None:
            incumbent.offer_late(solution_of(starts, decoder.chosen), lateness)
        if incumbent.settled or effort.schedules_left < 2 or effort.out_of_time():
            break
        starts = decoder.justified(starts)
        effort.schedules += 2
    return best_starts


def _chase_dates(decoder: Decoder, starts: list[int], incumbent: Incumbent, effort: Effort) -> Iterator[None]:
    """Until all dates are met: take each date that was missed as so much earlier, and schedule by urgency again."""
    dues, durations = decoder.problem.dues, decoder.durations
    aims = list(dues)
    for _ in range(_ROUNDS_FOR_DATES if decoder.problem.size > _FEWEST_TO_CHASE else 0):
        aims = [
            aim - max(0, start + duration - due) for aim, start, duration, due in zip(aims, starts, durations, dues)
        ]
        late_starts = urgency(decoder.network, durations, aims, decoder.makespan(starts))
        starts = improve(decoder, late_starts, incumbent, effort) or starts
        yield
        if incumbent.best:
            return


def shift_for_lateness(problem: Problem, incumbent: Incumbent, effort: Effort, random: Random) -> Iterator[None]:
    """A local search from the least late schedule, in its modes: move an activity or two in the list, and keep what is
    no worse. Justifying would help little, since it serves the makespan and not a sum of delays.
    """
    while True:
        began = incumbent.least_late
        yield
        if began is None:
            continue
        decoder, starts = Decoder(problem, problem.chosen(began[1]), effort.out_of_time), began[1].starts
        score = decoder.score(starts)
        while incumbent.least_late is began:
            keys: list[float] = list(starts)
            for node in random.choices(range(problem.size), k=random.randint(1, 2)):
                keys[node] = random.choice(starts) + random.choice((-0.5, 0.5))
            effort.schedules += 1
            if (tried := decoder.forward(keys)) and (new_score := decoder.score(tried)) <= score:
                starts, score, solution = tried, new_score, solution_of(tried, decoder.chosen)
                if score[0]:
                    incumbent.offer_late(solution, score[0])
                else:
                    incumbent.offer(solution)
            yield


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
