"""A plan as a workbook to send on: its table, a bar chart and the usage of its resources."""

from .sheets import write

__all__ = ["write"]
