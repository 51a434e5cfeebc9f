"""The lark parsers, built on first use because importing lark slows every command's start."""

from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lark import Lark


@cache
def parser(package: str | None, grammar: str, start: str = "start") -> "Lark":
    """The grammar is a file in that package, beside the reader that uses it."""
    from lark import Lark

    return Lark(files(package or __name__).joinpath(f"{grammar}.lark").read_text("utf-8"), start=start, parser="lalr")
