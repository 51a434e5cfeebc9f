"""The commands, and each one's own options."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter

from .. import __version__
from ..api.options import METHODS
from ..engine.model.parts import PRINTS, TIMINGS
from ..engine.plans.usage import INTERVALS
from ..engine.portfolios.selection.result import PRIORITIES, RULES, SIBLINGS
from ..engine.portfolios.tradeoff.result import APPROACHES, OBJECTIVES
from ..reports.rendering import REPORT_EXTENSIONS
from ..reports.writers.registry import WRITERS
from . import generating
from .shared_options import (
    add_inputs,
    add_output,
    add_page,
    add_report,
    add_search,
    add_usage_reports,
    pass_on,
    section,
)
from .values import amounts, at_least, between, listed, named_numbers, not_negative

_EXIT_STATUS = """exit status: 0 done; 1 an input was unreadable, a conversion refused or a check failed;
2 wrong usage; 3 no schedule; 130 interrupted"""


def build_parser() -> ArgumentParser:
    def epilog(example: str) -> str:
        return f"example:\n  punchplan {example}\n\n{_EXIT_STATUS}"

    summary = "Read, convert, analyse and schedule legacy project-scheduling files."
    parser = ArgumentParser(
        "punchplan",
        None,
        summary,
        epilog("solve dam.net"),
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"punchplan {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for (name, *aliases), add_options, summary, example in (
        (("network", "p1"), _network, "check the logic; find times, floats and the critical path", "dam.net --bars"),
        (("resources", "p2"), _resources, "tables and histograms of resource usage", "dam.net --timing late"),
        (("solve",), _solve, "find the shortest schedule that the resources allow", "j301_1.sm --time-limit 1"),
        (("select",), _select, "choose the most profitable projects", "candidates.csv --capacity R1=14,R2=12"),
        (("tradeoff",), _tradeoff, "weigh makespan, NPV and level use of resources", "portfolio.json --weights 2,1,1"),
        (
            ("convert",),
            _convert,
            "convert between formats, losing nothing",
            "old/ --to json -o new/ --manifest new.csv",
        ),
        (("check",), _check, "validate inputs, or a schedule", "dam.net --schedule plan.csv"),
        (("generate",), generating.add_options, "make seeded instances", "progen --activities 30 --seed 7 -o new.sm"),
        (("compare",), _compare, "compare methods over a table of results", "results.csv --by method"),
    ):
        command = commands.add_parser(
            name,
            aliases=aliases,
            help=summary,
            description=summary,
            epilog=epilog(f"{name} {example}"),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        command.set_defaults(command=name, keywords=[])
        add_options(command)
    return parser


def _network(parser: ArgumentParser) -> None:
    page = add_report(parser, ("number", "input", "start", "late-start", "float"))
    choices = f"{', '.join(PRINTS)}, all or none (default: the print card, else dates)"
    page.add_argument("--print", type=listed((*PRINTS, "all", "none")), metavar="WHAT,...", help=choices)


def _resources(parser: ArgumentParser) -> None:
    add_usage_reports(add_report(parser))
    pass_on(parser, parser)("--timing", choices=TIMINGS, help="default: the deck's start card, else early")
    pass_on(parser, parser)("--by", choices=INTERVALS, help="for a plan (default: what gives a table of a page or so)")
    add_search(parser, METHODS["solve"])
    _best_effort(parser)
    _interruptions(parser)


def _interruptions(parser: ArgumentParser) -> None:
    add = pass_on(parser, section(parser, "interruptions"))
    add("--preempt", action="store_true", help="let ordinary activities be interrupted too")
    add("--no-preemption", action="store_true", help="interrupt no activity")
    add("--no-mode-change", action="store_true", help="resume an activity only in the mode that it began in")
    if parser.get_default("command") == "solve":
        add("--compare-freedoms", action="store_true", help="show what preemption and mode change each buy")


def _best_effort(parser: ArgumentParser) -> None:
    meaning = "if dates or capacities cannot all be met, give the schedule that misses least"
    pass_on(parser, section(parser, "searching"))("--best-effort", action="store_true", help=meaning)


def _solve(parser: ArgumentParser) -> None:
    add_usage_reports(add_report(parser, targets=(*REPORT_EXTENSIONS, "mspdi", "xer", "sdef", "xlsx", "plan")))
    add = section(parser, "output").add_argument
    add("--allow-loss", action="store_true", help="for a levelled plan: export even if something is lost")
    add("--pin-dates", action="store_true", help="for a levelled plan: hold activities that the target would move")
    add_search(parser, METHODS["solve"]).add_argument(
        "--known", metavar="TABLE", help="published bounds, to report the gap to"
    )
    _best_effort(parser)
    _interruptions(parser)
    add = pass_on(parser, section(parser, "--method enumeration"))
    add("--no-lower-bound", action="store_true", help="do not stop at the bound of equation 2")
    add("--no-sort-activities", action="store_true", help="take activities by number, not by late start")
    add("--no-sort-resources", action="store_true", help="test resources as listed, not by equation 3")
    add("--no-pruning", action="store_true", help="the paper's algorithm alone, without our cuts")
    add = pass_on(parser, section(parser, "--method annealing"))
    add("--temperature", type=not_negative, default=17, metavar="X", help="at the start (default: 17)")
    add("--alpha", type=not_negative, default=0.0055, metavar="X", help="of Lundy and Mees's cooling (default: 0.0055)")
    add("--ms-per-activity", type=not_negative, default=70, metavar="X", help="stop after so long (default: 70)")
    add("--anneal-modes", action="store_true", help="search the modes too, in place of the paper's rule for them")


def _select(parser: ArgumentParser) -> None:
    add_usage_reports(add_report(parser))
    add_search(parser, METHODS["select"])
    add = pass_on(parser, section(parser, "--method enumeration"))
    add(
        "--priority",
        choices=PRIORITIES,
        default=PRIORITIES[0],
        help="the order of projects and modes (default: profit)",
    )
    rules = listed((*RULES, SIBLINGS, "none"))
    add(
        "--fathoming",
        type=lambda word: tuple(rule for rule in rules(word.upper().replace("NONE", "none")) if rule != "none"),
        default=RULES,
        metavar="RULE,...",
        help="some of the paper's FR1 to FR4 and SIBLINGS, and our BOUND; or none (default: all but SIBLINGS)",
    )
    add("--trace", action="store_true", help="list the tree, node by node")


def _tradeoff(parser: ArgumentParser) -> None:
    page = add_report(parser)
    add_usage_reports(page)
    page.add_argument("--point", type=at_least(1), metavar="N", help="whose schedule to show (default: the compromise)")
    add_search(parser, METHODS["tradeoff"])
    add = pass_on(parser, section(parser, "preferences"))
    add("--approach", choices=APPROACHES, default="front", help="default: front")
    add("--weights", type=amounts, default=(1, 1, 1), metavar="M,N,V", help="of makespan, NPV and variation")
    add(
        "--goals",
        type=named_numbers(between(-1e15, 1e15, "a number")),
        metavar="NAME=X,...",
        help="for --approach goal (default: each one's best)",
    )
    add(
        "--grid",
        type=at_least(2),
        default=5,
        metavar="N",
        help="levels of each limit in epsilon and augmecon (default: 5)",
    )
    add("--primary", choices=OBJECTIVES, default="makespan", help="what those two optimise (default: makespan)")
    add(
        "--level",
        type=listed(),
        metavar="ID,...",
        help="the resources whose variation counts (default: the first renewable)",
    )
    add(
        "--vary",
        action="append",
        default=[],
        metavar="WHAT[=N,...]",
        help="horizon, in periods; or renewable, nonrenewable or a resource, in per cent (default: 60 to 140 per cent)",
    )


def _convert(parser: ArgumentParser) -> None:
    add_inputs(parser)
    add_output(parser, WRITERS, "json")
    pass_on(parser, parser)("--allow-loss", action="store_true", help="convert even if something is lost, and say what")
    pass_on(parser, parser)(
        "--pin-dates", action="store_true", help="hold activities that the target's rules would move"
    )


def _check(parser: ArgumentParser) -> None:
    add_report(parser, ())
    parser.add_argument("--schedule", metavar="FILE", help="JSON or CSV rows of activity, mode, start and finish")
    pass_on(parser, parser)("--preempt", action="store_true", help="allow ordinary activities to be interrupted")


def _compare(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="TABLE", help="CSV with a row for each run, or manifests")
    parser.add_argument(
        "--by", default="method", metavar="COLUMN", help="what tells the groups apart (default: method)"
    )
    parser.add_argument("--measures", type=listed(), metavar="COLUMN,...", help="default: the columns of numbers")
    parser.add_argument("--maximise", type=listed(), metavar="COLUMN,...", help="default: npv, profit and hypervolume")
    parser.add_argument("--weights", type=amounts, metavar="X,...", help="for VIKOR, one a measure (default: equal)")
    parser.add_argument("--encoding", help="such as cp1252 (default: by content)")
    add_output(parser, REPORT_EXTENSIONS, "listing")
    add_page(parser)
