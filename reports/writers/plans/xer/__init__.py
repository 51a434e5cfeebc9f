"""Primavera's XER."""

from .fitting import RECOMPUTED, fit
from .project import write

CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949")
"""P6 reads a file in the code page of the Windows that it runs on."""

__all__ = ["CODE_PAGES", "RECOMPUTED", "fit", "write"]
