"""Any planner's table. Its columns are told by what they hold, and its headings are only evidence."""

from .reader import read, recognises

__all__ = ["read", "recognises"]
