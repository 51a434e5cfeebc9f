"""The model and all algorithms. Nothing here touches a file or a terminal.

Each part imports only from those below it in this list.

    commands, generation    `solve`, `select` and `tradeoff`, from an instance to a checked result; seeded instances
    cpsat                   the same models on OR-Tools
    levelling               `solve` for a plan, on its real calendars
    preemption              `solve` for activities that may be interrupted
    portfolios              choosing among candidate projects
    scheduling              `solve` in whole periods: schedule builders, searches and bounds
    plans                   dates, floats and usage in working time, by MS Project's or Primavera's rules
    network                 the critical path and usage in whole periods
    exact                   a small constraint solver, for proofs
    decision                ranking and statistics
    search_tools            limits on effort, helper processes, and resources packed in one integer
    checking                the checker of schedules, which shares no code with any search
    model                   the immutable instance and plan
"""
