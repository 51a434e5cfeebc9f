"""The `generate` command."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ..api.storing import write
from ..conversion import convert
from ..engine.model import Calendar, Instance, OptionError
from ..engine.model.instance import amend
from ..engine.model.parts import RESOURCE_KINDS
from ..engine.model.progen_parameters import ProgenParameters
from ..files import read_text
from ..parsers.benchmarks import progen_base
from ..reports.writers.registry import BY_EXTENSION, WRITERS, extension_for
from .console import output, tell
from .values import at_least, between, day, share, span

Maker = Callable[[int], Instance]
"""From a seed to an instance."""


def add_options(parser: ArgumentParser) -> None:
    kinds = parser.add_subparsers(metavar="KIND", required=True)

    def kind(name: str, summary: str, example: str, maker: Callable[[Namespace], tuple[Maker, str]]) -> ArgumentParser:
        added = kinds.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=f"example: punchplan generate {name} {example}",
            allow_abbrev=False,
        )
        added.set_defaults(kind=name, maker=maker)
        added.add_argument(
            "--seed",
            type=at_least(0),
            default=1,
            metavar="N",
            help="default: 1; further instances count on from it",
        )
        added.add_argument("--count", type=at_least(1), default=1, metavar="N", help="how many; several need -o")
        added.add_argument("--start", type=day, metavar="YYYY-MM-DD", help="give the project a start date")
        added.add_argument("--unit", choices=("week", "day"), default="week", help="with --start (default: week)")
        added.add_argument("--to", choices=WRITERS, metavar="FORMAT", help=", ".join(WRITERS))
        added.add_argument("-o", "--output", metavar="PATH", help="a file, or a folder for several (default: stdout)")
        added.add_argument("--force", action="store_true", help="overwrite existing outputs")
        added.add_argument("--allow-loss", action="store_true", help="write even if the format loses something")
        return added

    _progen_options(kind("progen", "a project after ProGen", "j30.bas --count 10 -o new/", _progen))
    _selection_options(
        kind(
            "selection", "a pool of candidates, after Sajadi and Pourdehghan", "--projects 10 -o pool.json", _selection
        )
    )
    _tradeoff_options(
        kind("tradeoff", "a portfolio, after Davari-Ardakani and Dehghani", "4-30-30-30-500-600-3-2", _tradeoff)
    )
    _preemptive_options(
        kind(
            "preemptive",
            "a project with work contents, after Afshar-Nadjafi",
            "--activities 40 -o new.pix",
            _preemptive,
        )
    )


def _selection_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--projects", type=at_least(1), default=5, metavar="N", help="default: 5")
    add("--activities", type=at_least(1), default=10, metavar="N", help="the most in a project (default: 10)")
    add("--modes", type=at_least(1), default=2, metavar="N", help="default: 2")
    add("--resources", type=at_least(0), default=2, metavar="N", help="default: 2")
    add(
        "--decline",
        type=share,
        default=0.2,
        metavar="X",
        help="the most that a return falls in a period (default: 0.2)",
    )


def _tradeoff_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("code", metavar="CODE", help="projects-horizon-R1-R2-N1-N2-most selected-most at once")
    add("--activities", type=at_least(1), default=10, metavar="N", help="in each project (default: 10)")
    add("--modes", type=at_least(1), default=3, metavar="N", help="default: 3")


def _preemptive_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--activities", type=at_least(1), default=20, metavar="N", help="default: 20")
    add("--modes", type=at_least(1), default=2, metavar="N", help="default: 2")
    add("--resources", type=at_least(0), default=2, metavar="N", help="of each of the two kinds (default: 2)")
    add("--resource-factor", type=share, default=0.5, metavar="X", help="default: 0.5")
    add("--resource-strength", type=share, default=0.5, metavar="X", help="default: 0.5")
    add("--fixed-availabilities", action="store_true", help="n and 25 n, in place of the strength")


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("activities", "modes", *names)}


def _selection(options: Namespace) -> tuple[Maker, str]:
    from ..engine.generation.selection import generate_selection

    return partial(generate_selection, **_given(options, "projects", "resources", "decline")), "json"


def _tradeoff(options: Namespace) -> tuple[Maker, str]:
    from ..engine.generation.tradeoff import generate_tradeoff

    return partial(generate_tradeoff, options.code, **_given(options)), "json"


def _preemptive(options: Namespace) -> tuple[Maker, str]:
    from ..engine.generation.preemptive import generate_preemptive

    settings = _given(options, "resources", "resource_factor", "resource_strength", "fixed_availabilities")
    return partial(generate_preemptive, **settings), "json"


def _progen_options(parser: ArgumentParser) -> None:
    parser.add_argument("base", nargs="?", metavar="BASE_FILE", help="a ProGen .bas file; options override it")
    network = parser.add_argument_group("the network (N may be a range, such as 10-30)")
    network.add_argument("--projects", type=at_least(1), metavar="N")
    network.add_argument("--activities", dest="jobs", type=span, metavar="N", help="in each project (default: 30)")
    network.add_argument("--modes", type=span, metavar="N")
    network.add_argument("--duration", type=span, metavar="N")
    network.add_argument(
        "--complexity",
        type=between(0, 1000, "links for each job"),
        metavar="X",
        help="links for each job (default: 1.5)",
    )
    network.add_argument("--mode-groups", type=at_least(0), metavar="N", help="groups of activities that share a mode")
    network.add_argument("--group-size", type=at_least(2), metavar="N")
    resources = parser.add_argument_group("the resources")
    for name in RESOURCE_KINDS:
        resources.add_argument(f"--{name}", type=span, metavar="N", help=f"the number of {name} resources")
    resources.add_argument("--resource-factor", type=share, metavar="X", help="the share of resources that a job uses")
    resources.add_argument("--resource-strength", type=share, metavar="X", help="0 is the tightest, 1 never binds")
    resources.add_argument(
        "--partial-share", type=share, metavar="X", help="the share of periods in a partial resource"
    )


def _progen(options: Namespace) -> tuple[Maker, str]:
    from ..engine.generation.progen import generate_progen

    parameters = ProgenParameters()
    if options.base:
        text = read_text(options.base)
        parameters = progen_base.read(text)
        for warning in text.warnings:
            tell(f"{options.base}: warning: {warning}")
    given = {name: value for name, value in vars(options).items() if value is not None}
    changes: dict[str, Any] = {name: given[name] for name in parameters._fields if name in given}
    for name in RESOURCE_KINDS:
        options_by_field = {
            "number": name,
            "factor": "resource_factor",
            "strength": "resource_strength",
            "total_strength": "resource_strength",
        }
        overrides = {field: given[option] for field, option in options_by_field.items() if option in given}
        changes[name] = getattr(parameters, name)._replace(**overrides)
    parameters = parameters._replace(**changes)
    _, most_partial_resources = parameters.partial.number
    extended = most_partial_resources or parameters.mode_groups
    maker = partial(generate_progen, parameters, base_file=Path(options.base or "none").name, widen=not options.base)
    return maker, "progen-pix" if extended else "psplib"


def run(options: Namespace) -> int:
    make, default_format = options.maker(options)
    path = Path(options.output) if options.output else None
    into_folder = path is not None and (options.count > 1 or path.is_dir() or options.output.endswith("/"))
    if options.count > 1 and path is None:
        raise OptionError("several instances need a folder; name it with -o")
    by_extension = BY_EXTENSION.get(path.suffix.lower()) if path and not into_folder else None
    to = options.to or by_extension or default_format
    for seed in range(options.seed, options.seed + options.count):
        instance = make(seed)
        if options.start:
            instance = amend(instance, calendar=Calendar(options.start, options.unit))
        if path is None:
            written, warnings, *_ = convert(instance, to, allow_loss=options.allow_loss)
            output(written.text)
        else:
            target = path / f"{options.kind}-{seed}{extension_for(to, instance)}" if into_folder else path
            warnings = write(instance, target, to=to, allow_loss=options.allow_loss, force=options.force)
        for warning in (*instance.warnings, *warnings):
            tell(f"seed {seed}: warning: {warning}")
    return 0
