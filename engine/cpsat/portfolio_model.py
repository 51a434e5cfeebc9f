"""What the selection and trade-off models share: optional projects, and the limits on them."""

from collections.abc import Callable
from typing import Any

from ..portfolios.pool import Pool, ProjectSchedules
from ..search_tools.effort import OutOfTimeError, never
from .schedule_model import ScheduleModel


class PortfolioModel(ScheduleModel):
    """The schedule model for a pool of candidates, with the limits on how many are selected and work at once."""

    def __init__(self, pool: Pool, out_of_time: Callable[[], bool] = never) -> None:
        super().__init__(pool.problem, pool.horizon, pool.owners)
        self.pool, self._out_of_time = pool, out_of_time
        self.model.add(sum(self.selected) <= pool.max_selected)
        self._start_literals: dict[tuple[int, int], dict[int, Any]] = {}
        if pool.max_concurrent is not None:
            self._limit_concurrency(pool.max_concurrent)

    def check_time(self) -> None:
        """Raise OutOfTimeError if time is up. Building a literal for each start can take longer than the limit."""
        if self._out_of_time():
            raise OutOfTimeError

    def start_literals(self, node: int, index: int) -> dict[int, Any]:
        """For each time, the literal that the activity runs in this option and starts then."""
        self.check_time()
        if (node, index) not in self._start_literals:
            model, start = self.model, self.starts[node]
            last = min(self.latest_starts[node], self.longest - self.problem.options[node][index].duration)
            literals = {time: model.new_bool_var("") for time in range(self.problem.early_starts[node], last + 1)}
            model.add_exactly_one([*literals.values(), ~self.active(node, index)])
            for time, literal in literals.items():
                model.add(start == time).only_enforce_if(literal)
            self._start_literals[node, index] = literals
        return self._start_literals[node, index]

    def _limit_concurrency(self, most: int) -> None:
        """At most so many projects work in any period. `working[project][period]` holds if any activity does."""
        model = self.model
        working = [[model.new_bool_var("") for _ in range(self.longest)] for _ in self.selected]
        for node, options in enumerate(self.problem.options):
            covering: list[list[Any]] = [[] for _ in range(self.longest)]
            for index, option in enumerate(options):
                if not option.duration:
                    continue
                for time, literal in self.start_literals(node, index).items():
                    for period in range(time, time + option.duration):
                        covering[period].append(literal)
            for literals, works in zip(covering, working[self.pool.owners[node]]):
                if literals:
                    model.add_at_most_one([*literals, ~works])
        for column in zip(*working):
            model.add(sum(column) <= most)

    def schedules(self, values: Any) -> ProjectSchedules:
        """The schedule of each selected project, from the solver's values."""
        return self.pool.split(self.solution(values), [n for n, on in enumerate(self.selected) if values.value(on)])

    def hint_schedules(self, schedules: ProjectSchedules) -> None:
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for number, (selected, members) in enumerate(zip(self.selected, self.pool.members)):
            self.model.add_hint(selected, number in schedules)
            if schedule := schedules.get(number):
                self.hint(schedule.starts, self.pool.parts[number].chosen(schedule), members)
