"""The lark parsers, built on first use because importing lark slows every command's start."""

from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lark import Lark


@cache
def parser(grammar: str, start: str = "start") -> "Lark":
    from lark import Lark

    return Lark(files(__package__).joinpath(f"{grammar}.lark").read_text("utf-8"), start=start, parser="lalr")
