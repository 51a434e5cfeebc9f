"""Analysis of an instance that takes no account of capacities.

- `critical_path` is program P1: the logic checks, both passes and the floats.
- `usage` is program P2: what a schedule asks of each resource.
- `paths` finds the longest paths for both passes, also where maximum lags make cycles.
- `imposed_dates` decides which imposed finishes bind a solver.
- `levelled` turns a schedule back into an instance.

`engine.plans` does the same analysis for a plan, in working time.
"""
