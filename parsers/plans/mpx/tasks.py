"""Tasks, their links and their assignments."""

import re
from collections.abc import Iterator, Mapping
from datetime import time
from typing import NamedTuple

from ....engine.model.frozen import FrozenDict
from ....engine.model.plan import (
    Amounts,
    Assignment,
    Baseline,
    Constraint,
    FieldValue,
    PlanLink,
    Progress,
    StoredDates,
    Task,
)
from ....engine.model.plan.tasks import NORMAL_PRIORITY
from .columns import CUSTOM_TASK_COLUMNS
from .languages import CONSTRAINTS, ENGLISH, LINK_TYPES
from .records import Length, Record

_PRIORITY_STEP = 100
# As in "8" or "12FS-1d". The groups are the task, the link type, the signed lag and its unit.
_LINK = re.compile(r"([0-9]+) ?([^\W\d]{2})? ?(?:([-+][0-9., ]+)([^0-9]*))?")
# What separates links. A comma after a sign and one or two digits does not: it is a decimal mark, as in 4FS+1,5d.
_BETWEEN_LINKS = re.compile(r"[;\t|]|(?<![-+][0-9])(?<![-+][0-9]{2}),")


class WorkingDay(NamedTuple):
    """The times of day for a start and for a finish whose dates give none."""

    opening: time
    close: time


def read_task(record: Record, task_id: str, day: WorkingDay) -> Task:
    """The task, as yet outside the outline."""
    length = record.length("Duration") or Length(0, record.spelling.unit, False)
    opening, close = day
    if record.has("Duration") and not length.minutes:
        close = opening  # A task that takes no time finishes when it starts.
    stored = StoredDates(
        record.moment("Start", opening) or record.moment("Early Start", opening),
        record.moment("Finish", close) or record.moment("Early Finish", close),
        record.moment("Late Start", opening),
        record.moment("Late Finish", close),
        record.minutes("Total Slack"),
    )
    priority = record.choice("Priority", "priorities")
    return Task(
        id=task_id,
        name=record["Name"],
        duration=length.minutes,
        unit=length.unit,
        elapsed=length.elapsed,
        milestone=record.flag("Milestone"),
        fixed="duration" if record.flag("Fixed") else "units",
        constraints=_constraints(record, day),
        priority=NORMAL_PRIORITY if priority is None else _PRIORITY_STEP * (priority + 1),
        levelling_delay=record.minutes("Delay") or 0,
        progress=_progress(record, stored, WorkingDay(opening, close), length.minutes),
        work=Amounts(*map(record.minutes, ("Work", "Actual Work", "Remaining Work"))),
        cost=Amounts(*map(record.number, ("Cost", "Actual Cost", "Remaining Cost"))),
        fixed_cost=record.number("Fixed Cost"),
        wbs=record["WBS"],
        notes=record["Notes"],
        details=FrozenDict({"contact": record["Contact"]} if record["Contact"] else {}),
        fields=custom_values(record, CUSTOM_TASK_COLUMNS, ""),
        baselines=_baselines(record, day),
        stored=stored,
    )


def _constraints(record: Record, day: WorkingDay) -> tuple[Constraint, ...]:
    kind = CONSTRAINTS[record.choice("Constraint Type", "constraints") or 0]
    if kind is None or kind == "as late as possible":
        return (Constraint(kind),) if kind else ()
    if moment := record.moment("Constraint Date", day.close if "finish" in kind else day.opening):
        return (Constraint(kind, moment),)
    record.file.unread.append(f"'{kind}' of the task on line {record.line + 1}, which has no date")
    return ()


def _progress(record: Record, stored: StoredDates, day: WorkingDay, duration: float) -> Progress:
    """As in MS Project, a per cent complete makes the stored dates actual."""
    per_cent = record.number("% Complete") or 0
    began = record.moment("Actual Start", day.opening) or (stored.start if per_cent else None)
    ended = record.moment("Actual Finish", day.close) or (stored.finish if per_cent >= 100 else None)
    done = record.minutes("Actual Duration")
    if done is None:
        done = round(duration * min(100, max(0, per_cent)) / 100, 1)
    left = record.minutes("Remaining Duration")
    resume = record.moment("Resume", day.opening) or record.moment("Resume No Earlier Than", day.opening)
    stop = record.moment("Stop", day.close)
    return Progress(began, ended, done, max(0, duration - done) if left is None else left, per_cent, stop, resume)


def _baselines(record: Record, day: WorkingDay) -> tuple[Baseline, ...]:
    baseline = Baseline(
        0,
        record.moment("Baseline Start", day.opening),
        record.moment("Baseline Finish", day.close),
        record.minutes("Baseline Duration"),
        record.minutes("Baseline Work"),
        record.number("Baseline Cost"),
    )
    return (baseline,) if any(baseline) else ()


def custom_values(record: Record, columns: Mapping[int, str], prefix: str) -> tuple[FieldValue, ...]:
    """A field's id is its English heading after the `prefix`. One at its default, such as 0 or No, has no value."""
    values = []
    for heading in filter(record.has, columns.values()):
        if heading.startswith(("Flag", "Marked")):
            value = "Yes" if record.flag(heading) else ""
        elif heading.startswith(("Cost", "Number")):
            value = str(record.number(heading) or "")
        elif heading.startswith(("Start", "Finish")):
            moment = record.moment(heading, time())
            value = moment.isoformat(" ", "minutes") if moment else ""
        else:
            value = "" if heading.startswith("Duration") and not record.minutes(heading) else record[heading]
        if value:
            values.append(FieldValue(prefix + heading, value))
    return tuple(values)


def read_links(record: Record, heading: str, task_id: str, ids: Mapping[str, str]) -> Iterator[PlanLink]:
    """The links in one column. `ids` gives the task that each of its numbers stands for."""
    if not record.has(heading):
        return
    for entry in filter(None, map(str.strip, _BETWEEN_LINKS.split(record[heading]))):
        if "\\" in entry:
            record.file.unread.append(f"the link of task {task_id} to another project, {entry}")
        elif link := _link(record, entry):
            other = ids.get(link.source, f"row {link.source}")
            source, target = (task_id, other) if heading.endswith("Successors") else (other, task_id)
            yield link._replace(source=source, target=target)
        else:
            record.report_malformed(heading, "links such as 8 or 12FS-1d")


def _link(record: Record, entry: str) -> PlanLink | None:
    spelling = record.spelling
    if (match := _LINK.fullmatch(entry)) is None:
        return None
    kinds = {**dict(zip(ENGLISH.words("link_types"), LINK_TYPES)), "": LINK_TYPES[0]}
    kinds.update(zip(spelling.language.words("link_types"), LINK_TYPES))
    if (kind := kinds.get((match[2] or "").lower())) is None:
        return None
    link = PlanLink(match[1], "", kind, unit=spelling.unit)
    if not match[3]:
        return link
    # MS Project has no lags in years, but outside English MPXJ writes the letter for a year in place of "%".
    if "%" in match[4] or match[4] in ("y", "a"):
        share, elapsed = spelling.number(match[3]), len(match[4].strip()) > 1
        return None if share is None else link._replace(lag=share, unit="per cent", elapsed=elapsed)
    length = spelling.length(match[3] + match[4])
    return link._replace(lag=length.minutes, unit=length.unit, elapsed=length.elapsed) if length else None


def read_assignment(record: Record, task_id: str, resource_id: str) -> Assignment:
    units = record.number("Units")
    baseline = Baseline(work=record.minutes("Baseline Work"), cost=record.number("Baseline Cost"))
    return Assignment(
        task_id,
        resource_id,
        1 if units is None else units,
        work=Amounts(record.minutes("Work"), record.minutes("Actual Work")),
        cost=Amounts(record.number("Cost"), record.number("Actual Cost")),
        delay=max(0, record.minutes("Delay") or 0),
        baselines=(baseline,) if any(baseline) else (),
    )
