"""One command on one input. It needs no disk, so it can run in any process on any machine."""

import time
from collections.abc import Callable, Sequence
from typing import Any

from ..api import portfolios, projects
from ..api.options import DEFAULT_SECONDS
from ..conversion import convert
from ..engine.model import Instance, LossError, NoScheduleError, OptionError, PunchplanError, ReadError
from ..engine.model.known_bounds import KnownBound
from ..engine.model.plan import Plan
from ..engine.network.levelled import as_scheduled
from ..engine.plans.agreement import Agreement
from ..engine.search_tools.method import Progress
from ..parsers.registry import COMPANIONS
from ..parsers.text_tools.decoding import decode
from ..reading import Input, as_instance, document_from, open_input, schedulable
from ..reports.rendering import REPORT_EXTENSIONS, render
from ..reports.results import check, network, schedule, selection, tradeoff, usage
from ..reports.results.plans import network as plan_network
from ..reports.results.plans import schedule as plan_schedule
from ..reports.results.plans import usage as plan_usage
from ..reports.results.presentation import Contents, Presentation
from ..reports.writers.own_formats import instance_json, plan_json
from ..reports.writers.registry import extension_for
from .tasks import (
    KNOWN_FIELDS,
    PLAN_FIELDS,
    SUMMARY_FIELDS,
    Outcome,
    Request,
    Task,
    checksum,
)


def run_tasks(request: Request, tasks: Sequence[Task]) -> list[Outcome]:
    return [run_task(request, task) for task in tasks]


def run_task(request: Request, task: Task, progress: Progress | None = None) -> Outcome:
    """Never raises: whatever goes wrong is this input's outcome, and the batch goes on."""
    item, began = task.item, time.monotonic()
    outcome = Outcome(item.name, sha256=checksum(item.source))
    try:
        if item.source is None:
            raise ReadError(item.problem)
        opened = open_input(item.source, request.reading)
        outcome.format = opened.tool or opened.format
        if opened.format in COMPANIONS:
            _pass_over(opened, outcome)
            return outcome
        document = document_from(opened, request.reading)
        outcome.warnings = document.warnings
        if request.command == "convert":
            _convert(request, document, outcome)
        else:
            _report(request, task, _as_needed(request, document), outcome, _options(request, began, progress))
    except NoScheduleError as error:
        outcome.outcome, outcome.error = "no schedule", f"{item.name}: {error}"
    except ReadError as error:
        outcome.outcome, outcome.error = "error", str(error)
        if item.optional and (not outcome.format or outcome.format == "patterson"):
            outcome.outcome, outcome.error = "skipped", item.problem or "not a project file"
    except OptionError as error:
        outcome.outcome, outcome.error, outcome.misused = "error", f"{item.name}: {error}", True
    except PunchplanError as error:
        outcome.outcome = "refused" if isinstance(error, LossError) else "error"
        outcome.error = f"{item.name}: {error}"
    except Exception as error:
        outcome.outcome = "error"
        outcome.error = f"{item.name}: internal error, please report it: {type(error).__name__}: {error}"
    return outcome


def _pass_over(opened: Input, outcome: Outcome) -> None:
    companion = COMPANIONS[opened.format]
    companion.read(opened.text)
    outcome.outcome, outcome.error = "skipped", f"no instance, but {companion.description}"
    outcome.warnings = opened.text.warnings


def _convert(request: Request, document: Instance | Plan, outcome: Outcome) -> None:
    output, warnings, written, agreement = convert(
        document, request.to, layout=request.reading.layout, **request.options
    )
    outcome.text, outcome.resource_deck = output
    if request.one_line:
        outcome.text = plan_json.one_line(written) if isinstance(written, Plan) else instance_json.one_line(written)
    outcome.extension = extension_for(request.to, document)
    outcome.warnings = (*document.warnings, *warnings)
    outcome.result = _agreement_summary(agreement)


def _options(request: Request, began: float, progress: Progress | None) -> dict[str, Any]:
    """The keywords for the command's API call. The time that reading took counts against the time limit."""
    options = dict(request.options)
    if request.searches and (options.get("time_limit") is not None or options.get("schedules") is None):
        limit = options.get("time_limit")
        options["time_limit"] = max(0.0, (DEFAULT_SECONDS if limit is None else limit) - (time.monotonic() - began))
    if request.command in ("solve", "resources", "select"):
        options["progress"] = progress
    if request.schedule:
        options["schedule"] = decode(request.schedule.data, request.schedule.name)
    return options


_Report = Callable[[Any, Any, Contents], Presentation]
_PLAN_REPORTS: dict[str, _Report] = {
    "network": plan_network.present,
    "resources": plan_usage.present,
    "solve": plan_schedule.present,
    "check": check.present,
}
_COMMANDS: dict[str, tuple[Callable[..., Any], _Report]] = {
    "network": (projects.analyse, network.present),
    "resources": (projects.resources, usage.present),
    "solve": (projects.solve, schedule.present),
    "select": (portfolios.select, selection.present),
    "tradeoff": (portfolios.tradeoff, tradeoff.present),
    "check": (projects.check, check.present),
}


def _as_needed(request: Request, document: Instance | Plan) -> Instance | Plan:
    """A method that counts in periods gets a plan's period view."""
    options = request.options
    in_periods = options.get("method", "auto") != "auto" or options.get("preempt") or options.get("compare_freedoms")
    if in_periods or request.command not in _PLAN_REPORTS:
        return as_instance(document)
    return document if request.command == "check" else schedulable(document)


def _agreement_summary(agreement: Agreement | None) -> dict[str, Any]:
    if agreement is None or agreement.share is None:
        return {}
    return dict(zip(PLAN_FIELDS, (round(agreement.share, 4), agreement.compared, len(agreement.differing))))


def _summary(result: Any) -> dict[str, Any]:
    """The result's figures for the manifest. A trade-off gives its compromise's, and its approach as the method."""
    holders = [result.solutions[result.compromise[0]], result] if getattr(result, "solutions", ()) else [result]
    summary = {name: getattr(holder, name) for name in SUMMARY_FIELDS for holder in holders if hasattr(holder, name)}
    summary |= _agreement_summary(getattr(result, "agreement", None))
    if (lateness := getattr(result, "lateness", None)) is not None:
        summary["lateness"] = lateness
    if approach := getattr(result, "approach", None):
        summary["method"] = approach if result.method == "auto" else f"{approach} on {result.method}"
    return {name: round(value, 4) if isinstance(value, float) else value for name, value in summary.items()}


def _report(request: Request, task: Task, instance: Instance | Plan, outcome: Outcome, options: dict[str, Any]) -> None:
    call, present = _COMMANDS[request.command]
    if isinstance(instance, Plan):
        present = _PLAN_REPORTS[request.command]
    result: Any = projects.check_text(instance, **options) if request.schedule else call(instance, **options)
    outcome.warnings, outcome.result = result.warnings, _summary(result)
    if reason := getattr(result, "reason", None):
        status = outcome.result.get("status", "infeasible")
        outcome.outcome, outcome.error = "no schedule", f"{instance.source}: {status}: {reason}"
    if violations := getattr(result, "violations", ()):
        outcome.outcome, outcome.error = "invalid", "\n".join(f"{instance.source}: {line}" for line in violations)
    if getattr(result, "interrupted", False):
        outcome.outcome = "interrupted"
    known = _against_known(task.known, outcome) if task.known else {}
    if request.to not in REPORT_EXTENSIONS:
        if not reason:
            levelled = result.plan if isinstance(instance, Plan) else as_scheduled(instance, result.schedule)
            _export(request, levelled, outcome)
            outcome.warnings = (*outcome.warnings, *(f"missed: {miss.message}" for miss in result.missed))
        return
    members = {"source": instance.source, **known, "warnings": list(outcome.warnings)}
    facts = schedule.known_facts(task.known, result.makespan) if task.known else ()
    presentation = present(instance, result, request.contents)
    outcome.text = render(presentation, request.to, request.style, members, facts, one_line=request.one_line)
    outcome.extension = REPORT_EXTENSIONS[request.to]


def _export(request: Request, levelled: Instance | Plan, outcome: Outcome) -> None:
    output, warnings, *_ = convert(
        levelled, request.to, allow_loss=request.allow_loss, levelled=True, pin_dates=request.pin_dates
    )
    outcome.text, outcome.extension = output.text, extension_for(request.to, levelled)
    outcome.warnings = (*outcome.warnings, *warnings)


def _against_known(known: KnownBound, outcome: Outcome) -> dict[str, Any]:
    """Add the published bounds to the outcome and return them. Warn if the result contradicts them."""
    result = outcome.result
    fields = dict(zip(KNOWN_FIELDS, (*known, known.gap(result["makespan"]))))
    if known.contradicted_by(result["status"], result["makespan"], result["lower_bound"]):
        outcome.warnings = (*outcome.warnings, f"the result contradicts the published bounds of {known.file}")
    result.update(fields)
    return fields
