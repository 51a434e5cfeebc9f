"""The `compare` command."""

from argparse import Namespace
from pathlib import Path

from ..api.portfolios import compare
from ..batch.storage import refuse_input
from ..files import refuse_existing, write_atomically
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
    if not options.output:
        output(text)
        return 0
    path = Path(options.output)
    refuse_input(path, lambda other: any(Path(table).resolve() == Path(other).resolve() for table in options.inputs))
    refuse_existing(path, force=options.force)
    write_atomically(path, text.encode(errors="replace"))
    return 0
