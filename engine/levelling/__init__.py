"""Levelling a plan: delaying activities, on their own calendars, until no resource is overloaded.

The search looks for the earliest finish that meets all dates, and among such schedules for the one that moves least. It
builds on `engine.plans`, whose docstring explains rows, instants, spans and the two passes. Start reading at `level`.

The core is serial schedule generation, in `serial`. It is the plan's own forward pass with one addition: when an
activity has its earliest dates from its links, constraints and calendars, it is moved later until its resources are
free, and then they are booked. The activity that is placed first gets the resources first, so the search is for a good
order. An order is given as *keys*, a number for each row, of which the least goes first. A *hold* is an extra earliest
start for a row. The unlevelled backward pass gives the first keys: the late starts.

To compare activities on different calendars, all bookings are made on one *axis*, which counts the seconds in which any
of those calendars works. A *position* is such a count.

The steps, and their modules:

- `plans.levelling_terms` decides which activities may move and which dates must be met.
- `supply` finds the capacity that the fixed work leaves, and the needs of the other activities, on the `axis`.
- `search` divides the effort among the next steps. Each of them hands its orders to `candidates`, which turns them into
  schedules with `serial`, scores them and keeps the best. `bounds` gives the first lower bound.
- `branching` is a branch and bound on the real calendars, which gives proofs for small plans.
- `grid` cuts the axis into equal slots, which makes an ordinary problem for `engine.scheduling` to search. With several
  calendars, its genetic search uses the decoder in `by_calendars`.
- `polishing` is a local search that reduces the delays without making the plan longer.
- `level` has the best schedule checked by `plans.checking`, and builds the `result`. `causes` says what each activity
  waited for, and `levelled_plan` adds the constraints that keep the plan levelled in the planner's tool.
"""
