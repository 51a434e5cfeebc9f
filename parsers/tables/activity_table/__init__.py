"""An activity table under our own headings: a row an activity, a column a resource, and all in whole periods."""

from .header import count_rows, imposes_dates, recognises
from .reader import read
from .settings import has_settings

__all__ = ["count_rows", "has_settings", "imposes_dates", "read", "recognises"]
