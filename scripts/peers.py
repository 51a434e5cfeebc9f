"""What a researcher would use instead: PyJobShop, and a plain interval model on CP-SAT. Neither uses punchplan."""

import psplib
import pyjobshop
from ortools.sat.python import cp_model

WORKERS = 2


def read(path):
    return psplib.parse(path, "patterson" if path.suffix == ".rcp" else "psplib")


def with_pyjobshop(path, seconds):
    """The makespan, or None. Building the model is not counted against the peer's time."""
    project, model = read(path), pyjobshop.Model()
    resources = [(model.add_renewable if r.renewable else model.add_consumable)(r.capacity) for r in project.resources]
    tasks = [model.add_task() for _ in project.activities]
    for task, activity in zip(tasks, project.activities):
        for mode in activity.modes:
            model.add_mode(task, resources, mode.duration, mode.demands)
        for successor in activity.successors:
            model.add_end_before_start(task, tasks[successor])
    result = model.solve(time_limit=seconds, display=False, num_workers=WORKERS)
    return int(result.objective) if result.best.tasks else None


def with_cpsat(path, seconds):
    project, model = read(path), cp_model.CpModel()
    horizon = sum(max(mode.duration for mode in activity.modes) for activity in project.activities)
    starts, ends, intervals, demands = [], [], [], []
    for activity in project.activities:
        picks = [model.new_bool_var("") for _ in activity.modes] if len(activity.modes) > 1 else []

        def by_mode(values, picks=picks):
            if len(set(values)) == 1:
                return values[0]
            variable = model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
            model.add(variable == sum(value * pick for value, pick in zip(values, picks)))
            return variable

        if picks:
            model.add_exactly_one(picks)
        starts.append(model.new_int_var(0, horizon, ""))
        ends.append(model.new_int_var(0, horizon, ""))
        intervals.append(
            model.new_interval_var(starts[-1], by_mode([m.duration for m in activity.modes]), ends[-1], "")
        )
        demands.append([by_mode(column) for column in zip(*(mode.demands for mode in activity.modes))])
    makespan = model.new_int_var(0, horizon, "")
    for end, activity in zip(ends, project.activities):
        for later in [starts[successor] for successor in activity.successors] or [makespan]:
            model.add(end <= later)
    for resource, column in zip(project.resources, zip(*demands)):
        if resource.renewable:
            model.add_cumulative(intervals, column, resource.capacity)
        else:
            model.add(sum(column) <= resource.capacity)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    return int(solver.objective_value) if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
