"""Sizes beyond which input is refused. docs/limits.md repeats them for users."""

FILE_BYTES = 256 * 2**20
ARCHIVE_BYTES = 1024 * 2**20
ARCHIVE_MEMBERS = 500_000
ARCHIVE_DEPTH = 4
FOLDER_DEPTH = 100
ACTIVITIES = 1_000_000
TASKS = 250_000  # in a plan, or rows in a table read by its content; each takes far more memory than an activity
SUMMARY_PAIRS = 100_000  # links between activities made from links of summaries; more go through milestones
RESOURCES = 10_000
MODES = 1_000
PERIODS = 10_000_000  # in a list with a value for each; a duration may be any number
DIGITS = 15
NUMBER = 10**DIGITS - 1
NESTING = 20
FORMAT_STEPS = 10_000
FAULTS_SHOWN = 25
RECURRING_DAYS = 1_000_000  # in all the calendars of a plan
