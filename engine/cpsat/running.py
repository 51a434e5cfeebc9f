"""Running CP-SAT within an effort."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ortools.sat.python import cp_model

from ..model import UnsupportedError
from ..search_tools.effort import Effort, OutOfTimeError

# These numbers were chosen by judgement.
# CP-SAT counts no schedules. Under a schedule limit, so much of its deterministic time is counted as one.
_DETERMINISTIC_SECONDS_A_SCHEDULE = 1e-4
# The effort that our own search gets first. More gives CP-SAT a better start, but less time.
_WARM_START_SHARE = 0.2
_WARM_START_SECONDS = 2


def start_with_ours(effort: Effort, search: Callable[[Effort], object]) -> None:
    """Warm start: run our own search on a part of the effort, to find the solution that CP-SAT starts from."""
    with effort.part(_WARM_START_SHARE, most_seconds=_WARM_START_SECONDS) as part, suppress(OutOfTimeError):
        search(part)


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Callable[[Any], None]) -> None:
        super().__init__()
        self.found = found

    def on_solution_callback(self) -> None:
        self.found(self)


class Run:
    """One call of the solver, with `share` of the effort that is left. Building a `Run` runs it.

    `found` is called for each solution, with an object whose `value` method gives the value of a variable.

    Attributes:
        finished: Whether it ended with a proof, either that the last solution is optimal or that there is none.
        bound: The proved bound on the objective, or None if no solution was found.
        nodes: The number of branches.
    """

    def __init__(
        self, model: cp_model.CpModel, effort: Effort, seed: int, found: Callable[[Any], None], share: float = 1.0
    ) -> None:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.random_seed = seed % 2**31
        parameters.absolute_gap_limit = 0
        parameters.catch_sigint_signal = False
        parameters.num_workers = 1 if effort.schedule_limit else effort.jobs
        if effort.seconds_left < math.inf:
            parameters.max_time_in_seconds = max(0.0, effort.seconds_left) * share
        if effort.schedule_limit:
            allowed = max(1, math.ceil(effort.schedules_left * share))
            parameters.max_deterministic_time = allowed * _DETERMINISTIC_SECONDS_A_SCHEDULE
        status = _solve_interruptibly(solver, model, _Listener(found))
        if status == cp_model.MODEL_INVALID:
            why = model.validate()[:100] or "its numbers are too large"
            raise UnsupportedError(f"CP-SAT cannot hold this model ({why}); use --method auto")
        if effort.schedule_limit:
            effort.schedules += 1 + int(solver.response_proto.deterministic_time / _DETERMINISTIC_SECONDS_A_SCHEDULE)
        self.finished = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        self.bound: float | None = (
            solver.best_objective_bound if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
        )
        self.nodes: int = solver.num_branches


def _solve_interruptibly(solver: cp_model.CpSolver, model: cp_model.CpModel, listener: _Listener) -> Any:
    """Python sees Ctrl-C only in its main thread, so the solver runs in another."""
    outcome: list[Any] = []
    done = threading.Event()

    def solve() -> None:
        try:
            outcome.append(solver.solve(model, listener))
        except BaseException as error:
            outcome.append(error)
        done.set()

    threading.Thread(target=solve, daemon=True).start()
    try:
        done.wait()
    finally:
        while not done.is_set():
            solver.stop_search()
            done.wait(0.02)
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]
