"""The plan, which is a planner's document, and its parts."""

from .calendars import CalendarException, Recurrence, Shifts, WorkCalendar, WorkWeek
from .outline import Outline
from .plan import Plan
from .resources import Assignment, Availability, PlanResource, Rate
from .rules import Rules, Subproject
from .tasks import Constraint, PlanLink, Progress, StoredDates, Task
from .user_data import Amounts, Baseline, CustomField, FieldValue, Kept

__all__ = [
    "Amounts",
    "Assignment",
    "Availability",
    "Baseline",
    "CalendarException",
    "Constraint",
    "CustomField",
    "FieldValue",
    "Kept",
    "Outline",
    "Plan",
    "PlanLink",
    "PlanResource",
    "Progress",
    "Rate",
    "Recurrence",
    "Rules",
    "Shifts",
    "StoredDates",
    "Subproject",
    "Task",
    "WorkCalendar",
    "WorkWeek",
]
