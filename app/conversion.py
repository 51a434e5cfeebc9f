"""An instance or a plan to a file that is proven to read back."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import fields
from typing import NamedTuple

from .engine.model import Instance, LossError, OptionError, ReadError, WriteError
from .engine.model.bulk import in_bulk
from .engine.model.plan import Plan
from .engine.model.plan.comparison import first_difference
from .engine.model.plan.plan import amend_plan
from .engine.model.wording import counted, enumerate_some, suggestion
from .engine.plans.agreement import Agreement, agreement_with, agreement_with_stored, moments_by_id
from .engine.plans.period_view import is_lossless, period_view, plan_of
from .engine.plans.schedule import PlanSchedule
from .files import encoded
from .parsers.decks.fortran.layout import standard_layout
from .parsers.decks.fortran.statements import Layout
from .parsers.text_tools.decoding import decode
from .reading import ReadOptions, as_instance, open_input
from .reports.writers.draft import Draft, Output, Target
from .reports.writers.features import keep_only
from .reports.writers.plans.fitting.draft import PlanDraft, schedule_if_any
from .reports.writers.plans.fitting.from_instance import PLAN_CARRIES, fit_for_planners
from .reports.writers.plans.fitting.pinning import pin_activities
from .reports.writers.registry import WRITERS, PlanWriter, Writer
from .sources import Source


class Converted(NamedTuple):
    """`written` is what the file holds. `agreement` is that of a plan's dates with those that its tool stored."""

    output: Output
    warnings: tuple[str, ...]
    written: Instance | Plan
    agreement: Agreement | None = None


def check_target(name: str) -> str:
    if name not in WRITERS:
        hint = suggestion(name, WRITERS) or f"; the formats are {', '.join(WRITERS)}"
        raise OptionError(f"there is no output format {name!r}{hint}")
    return name


@in_bulk
def convert(
    document: Instance | Plan,
    to: str,
    *,
    allow_loss: bool = False,
    layout: Layout | None = None,
    apart: bool = False,
    levelled: bool = False,
    pin_dates: bool = False,
) -> Converted:
    """Write the document in a format, in memory, and check that the result reads back as it should.

    Args:
        document: What to write.
        to: The name of the format, a key of `WRITERS`.
        allow_loss: Whether to go on if the format cannot hold everything.
        layout: The layout of a card deck, if it is not the standard one.
        apart: Whether a deck's resource cards go in a file of their own.
        levelled: Whether every start of an instance is imposed.
        pin_dates: Whether to hold at their dates the activities that the target's rules would move.

    Returns:
        The output, with the warnings that the conversion adds to the document's own.

    Raises:
        OptionError: If there is no such format.
        LossError: If something would be lost, and that is not allowed.
        WriteError: If the format cannot hold the document, or the output would read back differently.
    """
    writer = WRITERS[check_target(to)]
    target = Target(lambda: layout or standard_layout(), apart)
    if isinstance(document, Instance):
        if isinstance(writer, PlanWriter):
            return _instance_as_plan(document, to, writer, allow_loss=allow_loss, levelled=levelled, pin=pin_dates)
        return _write_instance(document, document, to, writer, target, layout, allow_loss=allow_loss)
    if to == "json" and not allow_loss and not is_lossless(document):
        to, writer = "plan", WRITERS["plan"]
    schedule = schedule_if_any(document)
    if isinstance(writer, PlanWriter):
        converted = _write_plan(PlanDraft(document, schedule), to, writer, allow_loss=allow_loss, pin=pin_dates)
    else:
        view = as_instance(document)
        converted = _write_instance(view, document, to, writer, target, layout, allow_loss=allow_loss)
        converted = converted._replace(warnings=(*view.warnings[len(document.warnings) :], *converted.warnings))
    agreement = agreement_with_stored(schedule) if schedule else None
    return converted._replace(warnings=(*converted.warnings, *_disagreement(agreement, pin_dates)), agreement=agreement)


def _disagreement(agreement: Agreement | None, pin_dates: bool) -> list[str]:
    if agreement is None or not agreement.differing:
        return []
    count = f"{len(agreement.differing):,} of {counted(agreement.compared, 'activity', 'activities')}"
    warnings = [f"rescheduled, {count} get other days than the file stores; `punchplan network` lists them"]
    if pin_dates:
        warnings.append("--pin-dates holds the rescheduled dates, not the stored ones")
    return warnings


def _write_instance(
    instance: Instance,
    original: Instance | Plan,
    to: str,
    writer: Writer,
    target: Target,
    layout: Layout | None,
    *,
    allow_loss: bool,
) -> Converted:
    """The instance is the `original`, or its period view. JSON would lose only what the original could not read."""
    draft = Draft(instance)
    keep_only(draft, writer.carries)
    output = writer.write(draft, target)
    if draft.losses and not allow_loss:
        raise LossError(to, draft.losses, len(draft.losses) > len(original.unread))
    expected = draft.instance
    unit = expected.calendar.unit if expected.calendar and writer.read_as == "deck" else None
    found = _read_back(output, ReadOptions(writer.read_as, layout=layout if to == "deck" else None, unit=unit))
    _refuse_other_instance(expected, as_instance(found), writer.read_as)
    return Converted(output, _remarks(draft, instance), expected)


def plan_from(instance: Instance) -> Plan:
    """What a plan cannot hold of the instance is in the plan's `unread`."""
    draft = _fitted_for_planners(instance, PLAN_CARRIES)
    warnings = (*instance.warnings, *_remarks(draft, instance))
    return amend_plan(plan_of(draft.instance), warnings=warnings, unread=tuple(draft.losses))


def _fitted_for_planners(instance: Instance, carried: Collection[str]) -> Draft:
    draft = Draft(instance)
    keep_only(draft, carried)
    fit_for_planners(draft)
    return draft


def _instance_as_plan(
    instance: Instance, to: str, writer: PlanWriter, *, allow_loss: bool, levelled: bool, pin: bool
) -> Converted:
    draft = _fitted_for_planners(instance, writer.carries)
    plan = plan_of(draft.instance, levelled=levelled)
    _refuse_other_instance(draft.instance, period_view(plan), to)
    plan_draft = PlanDraft(amend_plan(plan, unread=instance.unread))
    plan_draft.losses, plan_draft.notes = draft.losses, draft.notes
    return _write_plan(plan_draft, to, writer, allow_loss=allow_loss, pin=pin)


def _write_plan(draft: PlanDraft, to: str, writer: PlanWriter, *, allow_loss: bool, pin: bool) -> Converted:
    plan, before = draft.plan, draft.schedule()
    writer.fit(draft)
    if pin and before:
        _pin(draft, before, writer)
    output = Output(_in_code_page(writer.write(draft), writer.code_pages, draft))
    found = _read_back(output, ReadOptions(writer.read_as))
    assert isinstance(found, Plan)
    if difference := first_difference(draft.plan, found, writer.recomputed):
        raise WriteError(f"not written, because its {difference} would read back differently as {to}")
    if before is None:
        draft.notes.append("the plan cannot be scheduled, so its dates were not checked; `punchplan check` says why")
    elif found != plan:
        offer = "" if pin or not writer.pins else "; --pin-dates holds them where they are"
        draft.losses += [loss + offer for loss in _moved_dates(before, schedule_if_any(found), draft.renamed)]
    if draft.losses and not allow_loss:
        raise LossError(to, draft.losses, len(draft.losses) > len(plan.unread))
    return Converted(output, _remarks(draft, plan), draft.plan)


def _pin(draft: PlanDraft, before: PlanSchedule, writer: PlanWriter) -> None:
    ids = ((before.plan.tasks[row].id, row) for row in before.activities)
    wanted = {draft.renamed.get(task_id, task_id): before.early_span(row) for task_id, row in ids}
    old_ids = {new: old for old, new in draft.renamed.items()}
    pinned = [old_ids.get(task_id, task_id) for task_id in pin_activities(draft, wanted, writer.pins)]
    draft.note("activity", pinned, "pinned {}, which the target's rules would have moved")


def _in_code_page(text: str | bytes, code_pages: tuple[str, ...], draft: PlanDraft) -> str | bytes:
    """The text in the first code page that holds it and that a reader would guess. The file does not name it."""
    if not code_pages or isinstance(text, bytes) or text.isascii():
        return text
    for page in code_pages:
        with suppress(UnicodeError, ReadError):
            if decode(text.encode(page), "").lines == text.replace("\r\n", "\n").split("\n"):
                if page != code_pages[0]:
                    draft.notes.append(f"the text is in {page}, and needs a Windows with that code page")
                return text.encode(page)
    draft.notes.append("no one code page holds all the text, so it is in UTF-8, which some tools will misread")
    return text


def _moved_dates(before: PlanSchedule, after: PlanSchedule | None, renamed: dict[str, str]) -> list[str]:
    if after is None:
        return ["all dates, since the plan could no longer be scheduled"]
    new_dates = moments_by_id(after)
    new_ids = {task.id: renamed.get(task.id, task.id) for task in before.plan.tasks}
    moved = agreement_with(before, {old: new_dates[new] for old, new in new_ids.items() if new in new_dates}).differing
    if not moved:
        return []
    causes = [
        f"{change.activity} from {change.start_at:%Y-%m-%d}..{change.finish_at:%Y-%m-%d} "
        f"to {change.stored_start:%Y-%m-%d}..{change.stored_finish:%Y-%m-%d}"
        for change in moved
        if change.first_cause == change.activity
    ]
    return [f"the dates of {counted(len(moved), 'activity', 'activities')}, led by {enumerate_some(causes, 3)}"]


def _remarks(draft: Draft | PlanDraft, document: Instance | Plan) -> tuple[str, ...]:
    return (*(f"lost: {loss}" for loss in draft.losses if loss not in document.unread), *draft.notes)


def _read_back(output: Output, reading: ReadOptions) -> Instance | Plan:
    partner = None if output.resource_deck is None else Source("(resource deck)", output.resource_deck.encode())
    try:
        return open_input(Source("(output)", encoded(output.text), partner), reading).parsed()
    except ReadError as error:
        raise WriteError(f"not written, because the {reading.format} file would not read back:\n{error}") from None


def _refuse_other_instance(expected: Instance, found: Instance, format_name: str) -> None:
    if found != expected:
        differing = (f.name for f in fields(Instance) if getattr(found, f.name) != getattr(expected, f.name))
        raise WriteError(f"not written, because its {next(differing)} would read back differently as {format_name}")
