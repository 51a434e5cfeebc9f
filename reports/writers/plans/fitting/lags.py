"""Lags for a tool that counts them on another calendar."""

from .....engine.model.plan import PlanLink
from .....engine.model.plan.rules import LagCalendar
from .....engine.model.plan.working_time import MINUTE
from .....engine.plans.logic import Arc
from .draft import PlanDraft


def count_lags_on(draft: PlanDraft, lag_calendar: LagCalendar) -> None:
    """Restate each lag as working time on the `lag_calendar`, so that it ends when it does in the current schedule."""
    plan = draft.plan
    changes_calendar = (
        any(subproject.rules.lag_calendar != lag_calendar for subproject in plan.subprojects)
        or plan.rules.lag_calendar != lag_calendar
    )
    if not any(link.elapsed or link.unit == "per cent" or (link.lag and changes_calendar) for link in plan.links):
        return
    schedule = draft.needed_schedule()
    network, rows = schedule.network, schedule.outline.row_of

    def restated(link: PlanLink) -> PlanLink:
        arc = Arc(rows[link.source], rows[link.target], link)
        working = link._replace(elapsed=False, unit=plan.unit if link.unit == "per cent" else link.unit)
        old_time, new_time = network.lag_time(arc), network.lag_time(arc._replace(link=working), lag_calendar)
        if (link == working and old_time is new_time) or (source := schedule.early[arc.source]) is None:
            return link
        leaves = source.finish if arc.from_finish else source.start
        return working._replace(lag=new_time.between(leaves, old_time.add(leaves, network.whole_lag(arc))) / MINUTE)

    changed = [f"{link.source} -> {link.target}" for link in draft.change_each("links", restated) if link.lag]
    draft.note("link", changed, "the lags of {} are restated in working time, to the same effect as the plan stands")
