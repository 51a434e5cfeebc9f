"""The commands and their options."""

import argparse
from collections.abc import Collection
from typing import Any

from .. import __version__
from ..api import SOLVE_METHODS
from ..batch.work import REPORT_EXTENSIONS
from ..engine.model.parts import PRINTS, REPORT_FORMS, TIMINGS
from ..parsers.registry import READERS
from ..reports.writers.registry import WRITERS
from . import generating
from .values import at_least, day, listed, seconds

_EXIT_STATUS = """exit status: 0 done; 1 an input was unreadable, a conversion refused or a check failed;
2 wrong usage; 3 no schedule; 130 interrupted"""


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="punchplan",
        description="Read, convert, analyse and schedule legacy project-scheduling files.",
        epilog=f"example:\n  punchplan solve dam.net\n\n{_EXIT_STATUS}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"punchplan {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, summary: str, example: str, *aliases: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name,
            aliases=aliases,
            help=summary,
            description=summary,
            epilog=f"example:\n  punchplan {example}\n\n{_EXIT_STATUS}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        added.set_defaults(command=name)
        return added

    _network(
        command(
            "network",
            "check the logic; find times, floats and the critical path",
            "network dam.net --print all",
            "p1",
        )
    )
    _resources(command("resources", "tables and histograms of resource usage", "resources dam.net --timing late", "p2"))
    _solve(command("solve", "find the shortest schedule that the resources allow", "solve j301_1.sm --time-limit 1"))
    _convert(
        command(
            "convert",
            "convert between formats, losing nothing",
            "convert old/ --to json -o new/ --manifest new.csv",
        )
    )
    _check(command("check", "validate inputs, or a schedule", "check dam.net --schedule plan.csv"))
    generating.add_options(
        command("generate", "make seeded instances", "generate progen --activities 30 --seed 7 -o new.sm")
    )
    return parser


def _inputs_and_outputs(parser: argparse.ArgumentParser, targets: Collection[str], default: str) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help="files, folders, patterns or archives; - for stdin")
    reading = parser.add_argument_group("reading")
    reading.add_argument(
        "--from",
        dest="format",
        choices=READERS,
        metavar="FORMAT",
        help=f"{', '.join(READERS)} (default: by content)",
    )
    reading.add_argument("--encoding", help="such as cp850 or ebcdic (default: by content)")
    reading.add_argument("--layout", metavar="FILE", help="your own FORMAT statements for decks")
    reading.add_argument("--resource-deck", metavar="FILE", help="default: the .res file beside the network deck")
    reading.add_argument(
        "--unit",
        choices=("week", "day"),
        help="what a period is, where the file does not say (default: week)",
    )
    reading.add_argument("--start", type=day, metavar="YYYY-MM-DD", help="give the project a start date, or move it")
    writing = parser.add_argument_group("output")
    writing.add_argument(
        "--to",
        choices=targets,
        metavar="FORMAT",
        help=f"{', '.join(targets)} (default: by the extension of -o, else {default})",
    )
    writing.add_argument(
        "-o", "--output", metavar="PATH", help="a file for one input, a folder for several (default: stdout)"
    )
    writing.add_argument("--force", action="store_true", help="overwrite existing outputs")
    batch = parser.add_argument_group("batches")
    batch.add_argument("--manifest", metavar="FILE", help="a row for each input, as .csv or .json")
    batch.add_argument("--resume", action="store_true", help="finish an interrupted run into the same -o")
    batch.add_argument("-j", "--jobs", type=at_least(1), metavar="N", help="processes in all (default: every core)")
    batch.add_argument("--cluster", metavar="ADDRESS", help="run on this Dask scheduler")
    batch.add_argument("-q", "--quiet", action="store_true", help="no progress or warnings on stderr")


def _report(parser: argparse.ArgumentParser, orders: Collection[str] = ("number", "input", "start")) -> Any:
    _inputs_and_outputs(parser, REPORT_EXTENSIONS, "listing")
    parser.add_argument("--strict-dates", action="store_true", help="never move an imposed finish to the early finish")
    page = parser.add_argument_group("listings")
    page.add_argument("--width", type=at_least(72), default=132, metavar="N", help="132 (default) or 80")
    page.add_argument(
        "--page-length", type=at_least(0), default=60, metavar="N", help="lines; 0 for one page (default: 60)"
    )
    control = page.add_mutually_exclusive_group()
    control.add_argument(
        "--form-feeds",
        dest="control",
        action="store_const",
        const="form-feed",
        default="none",
        help="between pages",
    )
    control.add_argument(
        "--asa", dest="control", action="store_const", const="asa", help="carriage control in column 1"
    )
    if orders:
        page.add_argument("--sort", choices=orders, default="number", help="the order of activities (default: number)")
        page.add_argument("--bars", action="store_true", help="add a bar chart")
    return page


def _usage_reports(page: Any) -> None:
    page.add_argument("--resource", type=listed(), metavar="ID,...", help="report on these resources only")
    page.add_argument("--form", choices=REPORT_FORMS, help="how to show each resource's usage")


def _search(parser: argparse.ArgumentParser, methods: Collection[str]) -> Any:
    search = parser.add_argument_group("searching")
    search.add_argument("--method", choices=methods, default="auto", help="default: auto")
    search.add_argument(
        "--time-limit",
        type=seconds,
        metavar="SECONDS",
        help="for each input (default: 10, or none with --schedules)",
    )
    search.add_argument(
        "--schedules", type=at_least(1), metavar="N", help="stop after so many; with --seed the run repeats"
    )
    search.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    return search


def _switch_off(group: Any, name: str, help_text: str) -> None:
    group.add_argument(f"--no-{name}", dest=name.replace("-", "_"), action="store_false", help=help_text)


def _network(parser: argparse.ArgumentParser) -> None:
    page = _report(parser, ("number", "input", "start", "late-start", "float"))
    page.add_argument(
        "--print",
        type=listed((*PRINTS, "all", "none")),
        metavar="WHAT,...",
        help=f"{', '.join(PRINTS)}, all or none (default: the print card, else dates)",
    )
    parser.set_defaults(keywords=("strict_dates",))


_SEARCH_KEYWORDS = ("strict_dates", "method", "time_limit", "schedules", "seed")


def _resources(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--timing", choices=TIMINGS, help="default: the deck's start card, else early")
    _usage_reports(_report(parser))
    _search(parser, SOLVE_METHODS)
    parser.set_defaults(keywords=(*_SEARCH_KEYWORDS, "timing"))


def _solve(parser: argparse.ArgumentParser) -> None:
    _usage_reports(_report(parser))
    search = _search(parser, SOLVE_METHODS)
    search.add_argument("--known", metavar="TABLE", help="published bounds, to report the gap to")
    enumeration = parser.add_argument_group("--method enumeration")
    _switch_off(enumeration, "lower-bound", "do not stop at the bound of equation 2")
    _switch_off(enumeration, "sort-activities", "take activities by number, not by late start")
    _switch_off(enumeration, "sort-resources", "test resources as listed, not by equation 3")
    _switch_off(enumeration, "pruning", "the paper's algorithm alone, without our cuts")
    parser.set_defaults(
        keywords=_SEARCH_KEYWORDS, switches=("lower_bound", "sort_activities", "sort_resources", "pruning")
    )


def _convert(parser: argparse.ArgumentParser) -> None:
    _inputs_and_outputs(parser, WRITERS, "json")
    parser.add_argument("--allow-loss", action="store_true", help="convert even if something is lost, and say what")
    parser.set_defaults(keywords=("allow_loss",))


def _check(parser: argparse.ArgumentParser) -> None:
    _report(parser, ())
    parser.add_argument("--schedule", metavar="FILE", help="JSON or CSV rows of activity, mode, start and finish")
    parser.set_defaults(keywords=("strict_dates",))
