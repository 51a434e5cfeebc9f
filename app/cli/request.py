"""From a reading command's options to the request that its workers get."""

import os
import re
from argparse import Namespace
from dataclasses import fields

from ..api.options import check_method
from ..api.storing import load_layout
from ..batch.tasks import Request
from ..engine.model import OptionError
from ..engine.model.parts import PRINTS
from ..engine.model.wording import enumerate_some
from ..reading import ReadOptions
from ..reports.listings.pages import PageStyle
from ..reports.rendering import REPORT_EXTENSIONS
from ..reports.results.presentation import Contents
from ..reports.writers.registry import BY_EXTENSION, WRITERS
from ..sources import named_source

_NEVER_A_LISTING = re.compile(r"\.(xlsx?|ods|pdf|docx?|odt|rtf|mpp|png|svg)")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def page_style(options: Namespace) -> PageStyle:
    return PageStyle(options.width, options.page_length, options.control)


def target_of(options: Namespace, *, into_folder: bool) -> str:
    """The name of the output's format: from --to, or else from the extension of -o, or else the default."""
    if options.to:
        return str(options.to)
    extension = "" if into_folder else os.path.splitext(options.output or "")[1].lower()
    if options.command != "convert":
        named = {ending: name for name, ending in REPORT_EXTENSIONS.items()} | {".htm": "html"}
        if options.command == "solve":
            named |= {".xml": "mspdi", ".xer": "xer", ".sdef": "sdef", ".xlsx": "xlsx"}
        if extension not in named and (extension in BY_EXTENSION or _NEVER_A_LISTING.fullmatch(extension)):
            raise OptionError(f"{options.command} writes no {extension} file; it writes {enumerate_some(named)}")
        return named.get(extension, "listing")
    if extension and extension not in BY_EXTENSION:
        raise OptionError(f"the extension {extension} names no format; give --to")
    return BY_EXTENSION.get(extension, "json")


def output_extensions(options: Namespace) -> list[str]:
    """The extensions that an output in a folder may get."""
    to = target_of(options, into_folder=True)
    if options.command != "convert" and to in REPORT_EXTENSIONS:
        return [REPORT_EXTENSIONS[to]]
    if to == "psplib":
        return [WRITERS[to].extension, ".mm"]
    return [WRITERS[to].extension]


def build_request(options: Namespace, *, several: bool, into_folder: bool) -> Request:
    given, to = vars(options), target_of(options, into_folder=into_folder)
    keywords = {name: given[name] for name in options.keywords}
    if "method" in keywords:
        keywords["jobs"] = 1 if several or options.cluster else options.jobs or core_count()
        check_method("solve" if options.command == "resources" else options.command, options.method)
    settings = {field.name: given[field.name] for field in fields(ReadOptions) if field.name != "layout"}
    reading = ReadOptions(layout=load_layout(options.layout), **settings)
    one_line = several and not options.output
    if one_line and to not in ("json", "plan", *(REPORT_EXTENSIONS if options.command != "convert" else ())):
        raise OptionError(f"several {to} files cannot share stdout; name a folder with -o")
    if options.command == "convert":
        keywords["apart"] = not into_folder and (options.output or "").lower().endswith(".net")
        return Request("convert", to, reading, keywords, one_line=one_line)
    prints = given.get("print")
    contents = Contents(
        order=given.get("sort", "number"),
        prints=PRINTS if prints and "all" in prints else prints,
        resources=given.get("resource"),
        form=given.get("form"),
        bars=given.get("bars", False) or to == "html",
        point=given.get("point"),
        drawn=to == "html",
        by=given.get("by"),
    )
    schedule, allow_loss = named_source(given.get("schedule")), given.get("allow_loss", False)
    pin_dates = given.get("pin_dates", False)
    return Request(
        options.command, to, reading, keywords, contents, page_style(options), one_line, schedule, allow_loss, pin_dates
    )
