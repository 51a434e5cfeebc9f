"""The shortest schedule that the resources allow, when activities are not interrupted.

| Stage | Modules |
|---|---|
| Prepare | `compiling` turns an instance into a `problem`, and `reduction` removes modes that cannot matter |
| Direct the search | `strategy` divides the effort, and `incumbent` keeps the best schedule and bound |
| Find schedules | `sampling` (with `modes`, `decoder` and `timeline`), then `evolution` or `max_lags` |
| Prove them best | `bounds` and `mode_bound`, then `proof` (with `formulation` and `start_times`) |
| Answer | `result`, and `reasons` if there is no schedule |

`enumeration` is a published method that runs in place of `strategy` on request.

Throughout, a node is an activity's position in the instance, and an option is a mode as `problem.Option` holds it.
"""
