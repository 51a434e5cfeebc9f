"""MS Project XML (MSPDI)."""

from .project import write

__all__ = ["write"]
