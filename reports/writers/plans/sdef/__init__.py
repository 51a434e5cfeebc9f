"""SDEF, the cards of the US Army Corps of Engineers."""

from .cards import write
from .fitting import CARRIES, RECOMPUTED, fit, not_before_that_day

__all__ = ["CARRIES", "RECOMPUTED", "fit", "not_before_that_day", "write"]
