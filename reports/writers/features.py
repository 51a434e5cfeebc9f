"""What a format may be unable to carry, and how an instance does without each thing."""

from collections.abc import Callable, Collection

from ...engine.model import Activity, Calendar, Links, Mode, Project, Resource
from ...engine.model.normal_form import normal_mode
from ...engine.model.wording import counted, some
from .draft import Draft
from .link_forms import without_lags, without_maximum_lags


def _without_title(draft: Draft) -> None:
    if draft.instance.name:
        draft.notes.append(f"the title {draft.instance.name!r} is not carried")
        draft.change(name="")


def _without_listing_options(draft: Draft) -> None:
    if draft.instance.listing:
        draft.notes.append("the choices of what to print are not carried; they bind nothing")
        draft.change(listing=None)


def _without_progen_header(draft: Draft) -> None:
    changed = draft.change_each("projects", lambda p: p._replace(due=None, tardiness_cost=None, mpm_time=None))
    if changed or draft.instance.progen:
        draft.notes.append("ProGen's horizon, due date, tardiness cost and seed are not carried; they bind nothing")
        draft.change(progen=None)


def _without_evening_milestones(draft: Draft) -> None:
    instance = draft.instance
    if evening := instance.evening_milestones:
        named = some("milestone", [activity.id for activity in instance.activities if activity.id in evening])
        draft.notes.append(f"the morning after stands for the evening date of {named}; it is the same time point")
        draft.change(evening_milestones=frozenset())


def _without_names(draft: Draft) -> None:
    for part, noun in (("activities", "activity"), ("resources", "resource")):
        draft.lose("the names", noun, draft.change_each(part, lambda i: i._replace(name="") if i.name else i))


def _without_project_names(draft: Draft) -> None:
    draft.lose("the names", "project", draft.change_each("projects", lambda project: project._replace(name="")))


def _without_calendar(draft: Draft) -> None:
    if calendar := draft.instance.calendar:
        draft.losses.append(f"the calendar, with the start date {calendar.start.isoformat()}")
        draft.change(calendar=None)


def _without_days_off(draft: Draft) -> None:
    if (calendar := draft.instance.calendar) and calendar != Calendar(calendar.start, calendar.unit):
        draft.losses.append("the calendar's days off, so that later periods fall on earlier dates")
        draft.change(calendar=Calendar(calendar.start, calendar.unit))


def without_imposed_dates(draft: Draft, why: str = "") -> None:
    def undated(activity: Activity) -> Activity:
        dated = activity.not_before or activity.finish_by is not None
        return activity._replace(not_before=0, finish_by=None) if dated else activity

    if changed := draft.change_each("activities", undated):
        draft.losses.append(f"the imposed dates of {some('activity', changed)}{why}")


def _without_deadline(draft: Draft) -> None:
    if draft.instance.deadline is not None:
        draft.losses.append(f"the deadline of {draft.instance.deadline}")
        draft.change(deadline=None)


def _without_selection(draft: Draft) -> None:
    changed = draft.change_each("projects", lambda project: project._replace(returns=None, npv=None))
    draft.lose("the returns and NPV", "project", changed)
    if draft.instance.selection:
        draft.losses.append("the limits on selection and the discount rate")
        draft.change(selection=None)


def _without_projects(draft: Draft) -> None:
    projects: list[Project] = list(draft.instance.projects)
    if len(projects) > 1:
        draft.losses.append(f"the division into {counted(len(projects), 'project')}")
    draft.lose("the release dates", "project", (project.id for project in projects if project.release))
    if projects:
        draft.change_each("activities", lambda activity: activity._replace(project=None))
        draft.change(projects=())


def _without_work_contents(draft: Draft) -> None:
    nonrenewable = {resource.id for resource in draft.instance.resources if resource.kind == "nonrenewable"}

    def with_fixed_durations(activity: Activity) -> Activity:
        if activity.work is None:
            return activity
        modes = []
        for mode, duration in zip(activity.modes, activity.durations()):
            demand = {r: units * duration if r in nonrenewable else units for r, units in mode.demand.items()}
            modes.append(normal_mode(Mode(duration, demand)))
        return activity._replace(modes=tuple(modes), work=None)

    draft.lose(
        "the work contents and the freedom to interrupt",
        "activity",
        draft.change_each("activities", with_fixed_durations),
    )


def _without_mode_groups(draft: Draft) -> None:
    if groups := draft.instance.mode_groups:
        draft.losses.append(counted(len(groups), "mode group"))
        draft.change(mode_groups=())


def _without_modes(draft: Draft) -> None:
    changed = draft.change_each("activities", lambda a: a._replace(modes=a.modes[:1]) if len(a.modes) > 1 else a)
    draft.lose("all but the first mode", "activity", changed)
    if changed:
        draft.change(links=Links.of(link._replace(lag=link.lag_between(0, 0)) for link in draft.instance.links))


def _without_resources_where(what: str, unwanted: Callable[[Resource], bool]) -> Callable[[Draft], None]:
    """A step that removes the `unwanted` resources, with the demands for them and the reports on them."""

    def remove(draft: Draft) -> None:
        instance = draft.instance
        if gone := [resource.id for resource in instance.resources if unwanted(resource)]:
            draft.losses.append(some(f"{what} resource", gone))
            kept = {resource.id: resource for resource in instance.resources if not unwanted(resource)}
            draft.change(resources=tuple(kept.values()))
            draft.change_modes(lambda _, m: m._replace(demand={r: n for r, n in m.demand.items() if r in kept}))
            if instance.listing and instance.listing.reports:
                reports = tuple(report for report in instance.listing.reports if report.resource in kept)
                draft.change(listing=instance.listing._replace(reports=reports))

    return remove


def _without_totals(draft: Draft) -> None:
    def renewable(resource: Resource) -> Resource:
        return resource._replace(kind="renewable", total=None) if resource.kind == "doubly" else resource

    draft.lose("the totals", "doubly constrained resource", draft.change_each("resources", renewable))


def _without_changing_capacity(draft: Draft) -> None:
    def level(resource: Resource) -> Resource:
        return resource._replace(capacity=resource.peak_capacity)

    draft.lose("all but the highest capacity", "resource", draft.change_each("resources", level))


def level_demands(draft: Draft, *, exact_only: bool) -> None:
    """Replace each list of demands, period by period, with one number.

    That is exact if the list is constant or if only its sum counts. Any other list is replaced with its peak, which
    is a loss, or is left as it is if `exact_only`.
    """
    modes = (mode for activity in draft.instance.activities for mode in activity.modes)
    if all(isinstance(units, int) for mode in modes for units in mode.demand.values()):
        return
    kinds = {resource.id: resource.kind for resource in draft.instance.resources}

    def levelled(mode: Mode, *, exact: bool) -> Mode:
        demand = dict(mode.demand)
        for resource, units in mode.demand.items():
            if isinstance(units, int):
                continue
            if kinds[resource] == "nonrenewable":
                demand[resource] = sum(units)
            elif not exact or (len(set(units)) == 1 and (kinds[resource] != "doubly" or len(units) == 1)):
                demand[resource] = max(units)
        return mode._replace(demand=demand)

    if changed := draft.change_modes(lambda _, mode: levelled(mode, exact=True)):
        draft.notes.append(
            f"lists of demands became single numbers, to the same effect, in {some('activity', changed)}"
        )
    if not exact_only:
        draft.lose("all but the peak demand", "activity", draft.change_modes(lambda _, m: levelled(m, exact=False)))


# In the order in which they are taken out. The names head the rows of the table in docs/formats.md.
FEATURES: dict[str, Callable[[Draft], None]] = {
    "title": _without_title,
    "print choices": _without_listing_options,
    "ProGen header": _without_progen_header,
    "evening milestones": _without_evening_milestones,
    "names": _without_names,
    "project names": _without_project_names,
    "calendar": _without_calendar,
    "days off": _without_days_off,
    "imposed dates": without_imposed_dates,
    "deadline": _without_deadline,
    "returns and NPV": _without_selection,
    "projects and releases": _without_projects,
    "work contents": _without_work_contents,
    "mode groups": _without_mode_groups,
    "several modes": _without_modes,
    "secondary resources": _without_resources_where("secondary", lambda resource: not resource.key),
    "nonrenewable resources": _without_resources_where(
        "nonrenewable", lambda resource: resource.kind == "nonrenewable"
    ),
    "partially renewable resources": _without_resources_where("partial", lambda resource: resource.kind == "partial"),
    "doubly constrained resources": _without_totals,
    "changing capacities": _without_changing_capacity,
    "changing demands": lambda draft: level_demands(draft, exact_only=False),
    "maximum lags": without_maximum_lags,
    "lags and link types": without_lags,
}


def keep_only(draft: Draft, carried: Collection[str]) -> None:
    """Take out of the draft every feature that is not among those `carried`."""
    for feature, remove in FEATURES.items():
        if feature not in carried:
            remove(draft)
