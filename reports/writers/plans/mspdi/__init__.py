"""MS Project XML (MSPDI)."""

from .fitting import fit
from .project import write

__all__ = ["fit", "write"]
