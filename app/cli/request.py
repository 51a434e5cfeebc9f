"""From a reading command's options to the request that its workers get."""

import os
from argparse import Namespace

from ..api import check_switches, load_layout
from ..batch.work import REPORT_EXTENSIONS, Request
from ..conversion import Reading
from ..engine.model import OptionError
from ..engine.model.parts import PRINTS
from ..files import Source, read_bytes
from ..reports.listings.pages import PageStyle
from ..reports.results.common import Contents
from ..reports.writers.registry import BY_EXTENSION, WRITERS


def named_source(path: str | None) -> Source | None:
    return None if path is None else Source(path, read_bytes(path))


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def target_of(options: Namespace, *, into_folder: bool) -> str:
    if options.to:
        return str(options.to)
    extension = "" if into_folder else os.path.splitext(options.output or "")[1].lower()
    if options.command not in ("convert", "generate"):
        return next((name for name, own in REPORT_EXTENSIONS.items() if own == extension), "listing")
    if extension and extension not in BY_EXTENSION:
        raise OptionError(f"the extension {extension} names no format; give --to")
    return BY_EXTENSION.get(extension, "json")


def output_extensions(options: Namespace) -> list[str]:
    """Those that an output in a folder may get."""
    to = target_of(options, into_folder=True)
    if options.command != "convert":
        return [REPORT_EXTENSIONS[to]]
    return [WRITERS[to].extension, *[".mm"] * (to == "psplib")]


def build_request(options: Namespace, *, several: bool, into_folder: bool) -> Request:
    to = target_of(options, into_folder=into_folder)
    keywords = {name: getattr(options, name) for name in options.keywords}
    if "seed" in keywords:
        keywords["jobs"] = 1 if several or options.cluster else options.jobs or core_count()
    if "switches" in options:
        check_switches(options.method, *(getattr(options, name) for name in options.switches))
        keywords |= {name: getattr(options, name) for name in options.switches}
    reading = Reading(options.format, options.encoding, load_layout(options.layout), options.unit, options.start)
    one_line = several and not options.output
    if options.command == "convert":
        if one_line and to != "json":
            raise OptionError(f"several {to} files cannot share stdout; name a folder with -o")
        keywords["apart"] = not into_folder and (options.output or "").lower().endswith(".net")
        return Request("convert", to, reading, keywords, one_line=one_line)
    given = vars(options)
    prints = given.get("print")
    contents = Contents(
        given.get("sort", "number"),
        PRINTS if prints and "all" in prints else prints,
        given.get("resource"),
        given.get("form"),
        given.get("bars", False),
    )
    style = PageStyle(options.width, options.page_length, options.control)
    return Request(
        options.command, to, reading, keywords, contents, style, one_line, named_source(given.get("schedule"))
    )
