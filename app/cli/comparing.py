"""The `compare` command."""

import os
from argparse import Namespace
from pathlib import Path

from ..api.portfolios import compare
from ..files import write_output
from ..reports.rendering import render
from ..reports.results import comparison
from .console import output, tell
from .request import page_style, target_of


def run(options: Namespace) -> int:
    keywords = {name: getattr(options, name) for name in ("by", "measures", "maximise", "weights", "encoding")}
    result = compare(["/dev/stdin" if table == "-" else table for table in options.inputs], **keywords)
    for warning in result.warnings:
        tell(f"warning: {warning}")
    members = {"source": result.source, "warnings": list(result.warnings)}
    text = render(comparison.present(result), target_of(options, into_folder=False), page_style(options), members)
    if options.output in (None, "-"):
        output(text)
    else:
        inputs = {os.path.realpath(table) for table in options.inputs}
        write_output(Path(options.output), text, force=options.force, is_input=lambda p: os.path.realpath(p) in inputs)
    return 0
