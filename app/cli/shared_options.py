"""The options that several commands have."""

from argparse import ArgumentParser
from collections.abc import Callable, Collection
from typing import Any
from weakref import WeakKeyDictionary

from ..engine.model.parts import REPORT_FORMS
from ..other_tools import ANY_TOOL
from ..parsers.registry import READERS
from ..parsers.tables.sheets import WORKBOOK
from ..reports.rendering import REPORT_EXTENSIONS
from .values import at_least, day, listed, named_numbers, named_words, not_negative, seconds

# `--help` shows the sections in this order, the most used first.
_SECTIONS = (
    "output",
    "searching",
    "preferences",
    "listings",
    "batches",
    "reading",
    "changing what was read",
    "interruptions",
    "--method enumeration",
    "--method annealing",
)
_SECTIONS_OF: WeakKeyDictionary[ArgumentParser, dict[str, Any]] = WeakKeyDictionary()


def section(parser: ArgumentParser, title: str) -> Any:
    """The group of options under a title. All are made at once, to fix their order; an empty one is not shown."""
    if parser not in _SECTIONS_OF:
        _SECTIONS_OF[parser] = {own: parser.add_argument_group(own) for own in _SECTIONS}
    return _SECTIONS_OF[parser][title]


def pass_on(parser: ArgumentParser, group: Any) -> Callable[..., None]:
    """Adds options that go, under their own names, to the command's call in the Python API."""

    def add(*names: str, **settings: Any) -> None:
        parser.get_default("keywords").append(group.add_argument(*names, **settings).dest)

    return add


def add_inputs(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s INPUT [INPUT ...] [options]"
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help="files, folders, patterns or archives; - for stdin")
    add = section(parser, "reading").add_argument
    formats = [*READERS, WORKBOOK, ANY_TOOL]
    add("--from", dest="format", choices=formats, metavar="FORMAT", help=f"{', '.join(formats)} (default: by content)")
    add("--project", metavar="NAME", help="the one project to read from a Primavera file (default: all)")
    add("--sheet", metavar="NAME", help="the sheet to read from a workbook (default: the first with a table)")
    add("--columns", type=named_words, default={}, metavar="ROLE=HEADING,...", help="such as id=Code,duration=Days")
    add("--encoding", help="such as cp850 or ebcdic (default: by content)")
    add("--layout", metavar="FILE", help="your own FORMAT statements for decks")
    add("--resource-deck", metavar="FILE", help="default: the .res file beside the network deck")
    add("--unit", choices=("week", "day"), help="what a period is, where the file does not say (default: week)")
    add("--date-order", choices=("dmy", "mdy"), help="how to read a date such as 03/04/1990")
    add = section(parser, "changing what was read").add_argument
    add("--start", type=day, metavar="YYYY-MM-DD", help="give the project a start date, or move it")
    add(
        "--capacity",
        type=named_numbers(at_least(0)),
        default={},
        metavar="ID=N,...",
        help="set resources' capacities; in per cent for a plan's resource that has parts of a unit",
    )
    add("--deadline", type=at_least(0), metavar="N", help="the period by which all must end")
    add("--max-selected", type=at_least(0), metavar="N", help="the most projects to run")
    add("--max-concurrent", type=at_least(0), metavar="N", help="the most projects at work in a period")
    add("--discount-rate", type=not_negative, metavar="X", help="for each period, such as 0.15")
    add = section(parser, "batches").add_argument
    add("--manifest", metavar="FILE", help="a row for each input, as .csv, .json, .xlsx or .html")
    add("--resume", action="store_true", help="finish an interrupted run into the same -o")
    add("-j", "--jobs", type=at_least(1), metavar="N", help="processes in all (default: every core)")
    add("--cluster", metavar="ADDRESS", help="run on this Dask scheduler")
    add("-q", "--quiet", action="store_true", help="no progress or warnings on stderr")


def add_output(parser: ArgumentParser, targets: Collection[str], default: str) -> None:
    add = section(parser, "output").add_argument
    add(
        "--to",
        choices=targets,
        metavar="FORMAT",
        help=f"{', '.join(targets)} (default: by the extension of -o, else {default})",
    )
    add("-o", "--output", metavar="PATH", help="a file for one input, a folder for several (default: stdout)")
    add("--force", action="store_true", help="overwrite existing outputs")


def add_page(parser: ArgumentParser) -> Any:
    page = section(parser, "listings")
    page.add_argument("--width", type=at_least(72), default=132, metavar="N", help="132 (default) or 80")
    page.add_argument(
        "--page-length", type=at_least(0), default=60, metavar="N", help="lines; 0 for one page (default: 60)"
    )
    add = page.add_mutually_exclusive_group().add_argument
    add("--form-feeds", dest="control", action="store_const", const="form-feed", default="none", help="between pages")
    add("--asa", dest="control", action="store_const", const="asa", help="carriage control in column 1")
    return page


def add_report(
    parser: ArgumentParser,
    orders: Collection[str] = ("number", "input", "start"),
    targets: Collection[str] = REPORT_EXTENSIONS,
) -> Any:
    """Returns the group of options for listings."""
    add_inputs(parser)
    add_output(parser, targets, "listing")
    pass_on(parser, section(parser, "changing what was read"))(
        "--strict-dates", action="store_true", help="never move an imposed finish to the early finish"
    )
    page = add_page(parser)
    if orders:
        page.add_argument("--sort", choices=orders, default="number", help="the order of activities (default: number)")
        page.add_argument("--bars", action="store_true", help="add a bar chart")
    return page


def add_usage_reports(page: Any) -> None:
    page.add_argument("--resource", type=listed(), metavar="ID,...", help="report on these resources only")
    page.add_argument("--form", choices=REPORT_FORMS, help="how to show each resource's usage")


def add_search(parser: ArgumentParser, methods: Collection[str]) -> Any:
    search = section(parser, "searching")
    add = pass_on(parser, search)
    add("--method", choices=methods, default="auto", help="auto, the default, is our best")
    add("--time-limit", type=seconds, metavar="SECONDS", help="for each input (default: 10, or none with --schedules)")
    add("--schedules", type=at_least(1), metavar="N", help="stop after so many; with --seed the run repeats")
    add("--seed", type=int, default=0, metavar="N", help="starts the random numbers (default: 0)")
    return search
