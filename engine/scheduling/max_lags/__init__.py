"""The search for single-mode projects with maximum lags. `strategy._suits_lag_annealing` says just when it runs.

`distances` finds the least time between every two starts, and `decoder` uses it to turn an activity list into a
schedule. Many lists have none, so `repair` first looks for one that does. `annealing` runs that, and then shortens the
schedule.
"""
