"""An activity table as planners keep it in a spreadsheet: a row an activity, a column a resource."""

from .header import recognises
from .reader import read

__all__ = ["read", "recognises"]
