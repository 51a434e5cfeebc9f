"""The formats that can be written."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from ...engine.model import Instance
from . import (
    activity_table,
    deck,
    instance_json,
    mmlib,
    mplib,
    mspdi,
    patterson,
    progen_max,
    progen_pix,
    psplib,
    rcpsp_t,
)
from .draft import Draft, Output, Target
from .features import FEATURES


class Writer(NamedTuple):
    """`write` may change the draft further: what the draft then holds is what the file must read back as."""

    write: Callable[[Draft, Target], Output]
    carries: Collection[str]
    extension: str
    read_as: str


WRITERS = {
    "json": Writer(instance_json.write, FEATURES, ".json", "json"),
    "psplib": Writer(psplib.write, psplib.CARRIES, ".sm", "psplib"),
    "progen-pix": Writer(progen_pix.write, progen_pix.CARRIES, ".pix", "progen-pix"),
    "mmlib": Writer(mmlib.write, mmlib.CARRIES, ".mm", "mmlib"),
    "patterson": Writer(patterson.write, patterson.CARRIES, ".rcp", "patterson"),
    "progen-max": Writer(progen_max.write, progen_max.CARRIES, ".sch", "progen-max"),
    "mplib": Writer(mplib.write, mplib.CARRIES, ".rcmp", "mplib"),
    "rcpsp-t": Writer(rcpsp_t.write, rcpsp_t.CARRIES, ".smt", "rcpsp-t"),
    "csv": Writer(activity_table.write, activity_table.CARRIES, ".csv", "csv"),
    "mspdi": Writer(mspdi.write, mspdi.CARRIES, ".xml", "mspdi"),
    "deck": Writer(deck.write, deck.CARRIES, ".deck", "deck"),
    "deck-free": Writer(deck.write_free, deck.CARRIES, ".deck", "deck"),
}
BY_EXTENSION = {writer.extension: name for name, writer in reversed(WRITERS.items())} | {
    ".mm": "psplib",
    ".net": "deck",
}


def extension_for(name: str, instance: Instance) -> str:
    multi_mode = any(len(activity.modes) > 1 for activity in instance.activities)
    budgeted = any(resource.budget is not None for resource in instance.resources)
    return ".mm" if name == "psplib" and (multi_mode or budgeted) else WRITERS[name].extension
