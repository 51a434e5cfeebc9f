"""MS Project XML (MSPDI)."""

from .project import CARRIES, write

__all__ = ["CARRIES", "write"]
