"""Critical path scheduling of a planner's plan, on its own calendars and by the rules of its own tool.

An `Instance` counts whole periods on one calendar, and `engine.network` analyses it. A `Plan`, such as one from MS
Project or Primavera, also has working hours, many calendars, summaries, constraints and progress. This package finds
its dates and floats. Start reading at `PlanSchedule` in `schedule`.

Terms used throughout:

- A *row* is a task's index in `plan.tasks`. An *activity* is an active task that is not a summary.
- A *moment* is a `datetime`. An *instant* is the same as an integer count of seconds. A *span* is two instants, a start
  and a finish.
- A `WorkingTime`, usually named `time`, is a calendar that can add and measure working seconds. Friday evening and
  Monday morning have the same count of working seconds: a finish takes the earlier one, and a start the later.
- The *data date* is the status date under Primavera's rules. Only the work that remains after it is scheduled. So a row
  has two spans: the one that is shown, with its actual dates, and the *linked* one, on which links act. Without a data
  date the two are the same.

How a plan is scheduled:

- First `logic` puts the rows in topological order. A summary comes twice: it opens before its rows and closes after
  them. `work` finds how many working seconds each task needs on which calendars, and `network` holds both and applies
  the lags.
- The `forward` pass visits the rows in that order. Each link into a task gives an earliest start or finish: the
  predecessor's start or finish, plus the lag on the lag's calendar. Constraints, summaries and the data date add more
  such bounds. The task starts at the first working instant that meets them all, and its work is added on its own
  calendars to give its finish. Actual dates, manual dates and some constraints override the links. The pass records
  what set each task's dates as its *driver*.
- The `backward` pass visits the rows in reverse. Each link out of a task gives a latest start or finish, as do its
  constraints, its deadline and the project's finish. The task's work is subtracted from the latest finish that meets
  them all, which gives its late start.
- `schedule` runs both passes, and measures the floats in working time on each task's calendar. If some tasks are to
  start as late as possible, it holds them at their late starts and runs the forward pass again.
- Levels of effort take no part in the passes. `stretching` gives them their dates afterwards.

For example, with working hours of 08:00 to 16:00 from Monday to Friday, let A finish on Thursday at 16:00, and let B
follow it with a lag of 8 hours. The lag ends on Friday at 16:00. B cannot work then, so it starts on Monday at 08:00.

What is built on the passes:

- `analysis` makes the result of `analyse` (program P1). `conflicts` words the dates that are missed, and `agreement`
  compares our dates with those stored in the file.
- `usage` makes the result of `resources` (program P2), from the loads that `workload` finds.
- `periods` converts working time to whole days or weeks, and `period_view` converts between a plan and an instance.
- `changes` applies another start, other capacities or a deadline to a plan.
- `levelling_terms` says what `engine.levelling` may move and must meet, and `checking` checks a schedule by it.
"""
