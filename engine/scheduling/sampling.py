"""First schedules: priority rules, then random variations of them, each improved forward and backward."""

from collections.abc import Iterator, Sequence
from random import Random

from ..search_tools.effort import Effort
from .decoder import Decoder, late_starts_for
from .incumbent import Incumbent
from .modes import ModeChooser
from .problem import Problem, solution_of

_TRIES_PER_MODE_CHOICE = 2  # more tries do each choice of modes more justice, and leave time for fewer choices
_MODE_NOISE = 0.5  # after the first choice, each mode's score is raised at random by up to this share
_MOST_PRIORITY_NOISE = 4  # in typical durations; more noise gives more varied orders, and more poor ones
_ROUNDS_FOR_DATES = 20  # of `_chase_dates`, after each sample that misses dates
# On fewer activities than this, random orders and the exact search meet dates sooner.
_FEWEST_TO_CHASE = 30


def sample(problem: Problem, incumbent: Incumbent, effort: Effort, random: Random) -> Iterator[None]:
    """Offer schedules for ever, yielding after each try."""
    chooser = None if problem.single_mode else ModeChooser(problem, random)
    duration_weight, noise = 0.5, 0.0
    while True:
        choice = chooser.draw(duration_weight, noise, effort.out_of_time) if chooser else []
        duration_weight, noise = random.random(), _MODE_NOISE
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
            if count == _TRIES_PER_MODE_CHOICE and chooser:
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
    """Try to meet all finish dates, yielding after each round.

    A round aims earlier at each missed date, by as much as it was missed, and schedules by the resulting late starts.
    """
    if decoder.problem.size <= _FEWEST_TO_CHASE:
        return
    dues, durations = decoder.problem.dues, decoder.durations
    aims = list(dues)
    for _ in range(_ROUNDS_FOR_DATES):
        aims = [
            aim - max(0, start + duration - due) for aim, start, duration, due in zip(aims, starts, durations, dues)
        ]
        late_starts = late_starts_for(decoder.network, durations, aims, decoder.makespan(starts))
        starts = improve(decoder, late_starts, incumbent, effort) or starts
        yield
        if incumbent.best:
            return


def shift_for_lateness(problem: Problem, incumbent: Incumbent, effort: Effort, random: Random) -> Iterator[None]:
    """A local search from the least late schedule, in its modes. It yields after each try, for ever.

    A try moves one or two activities in the activity list, and is kept if it is no worse. Justifying would help little,
    since it serves the makespan and not a sum of delays.
    """
    while True:
        origin = incumbent.least_late
        yield
        if origin is None:
            continue
        _, least_late = origin
        decoder, starts = Decoder(problem, problem.chosen(least_late), effort.out_of_time), least_late.starts
        score = decoder.score(starts)
        while incumbent.least_late is origin:
            keys: list[float] = list(starts)
            for node in random.choices(range(problem.size), k=random.randint(1, 2)):
                # Just before or just after some other activity.
                keys[node] = random.choice(starts) + random.choice((-0.5, 0.5))
            effort.schedules += 1
            tried = decoder.forward(keys)
            if tried and (new_score := decoder.score(tried)) <= score:
                starts, score, solution = tried, new_score, solution_of(tried, decoder.chosen)
                lateness, _ = score
                if lateness:
                    incumbent.offer_late(solution, lateness)
                else:
                    incumbent.offer(solution)
            yield


def _priorities(decoder: Decoder, early_starts: Sequence[int], random: Random) -> Iterator[Sequence[float]]:
    """The rules "latest finish time" and "latest start time", and then endless random mixes of the two."""
    durations, network = decoder.durations, decoder.network
    length = decoder.makespan(early_starts)
    late_starts = decoder.late_starts()

    def cycle_by_cycle(priorities: Sequence[float]) -> list[float]:
        """Maximum lags are easiest to keep when nothing comes between the activities that they tie together."""
        firsts = [min(priorities[node] for node in members) for members in network.components]
        # An activity's own priority is scaled down so far that it only orders the members of its cycle structure.
        return [firsts[cycle] + 1e-6 * value / (length + 1) for cycle, value in zip(network.component_of, priorities)]

    if network.cyclic:
        yield cycle_by_cycle(late_starts)
    yield [start + duration for start, duration in zip(late_starts, durations)]
    yield late_starts
    typical = sum(durations) / max(1, len(durations))
    while True:
        spread, share = typical * _MOST_PRIORITY_NOISE * random.random(), random.random()
        noisy = [start + share * d + spread * random.random() for start, d in zip(late_starts, durations)]
        yield cycle_by_cycle(noisy) if network.cyclic and random.random() < 0.5 else noisy
