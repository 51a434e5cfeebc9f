"""Between a plan and an instance: the period view of a plan, and the plan that an instance stands for."""

from .from_instance import plan_of
from .view import is_lossless, period_view

__all__ = ["is_lossless", "period_view", "plan_of"]
