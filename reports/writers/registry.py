"""The formats that can be written."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from ...engine.model import Instance
from ...engine.model.plan import Plan
from .benchmarks import mmlib, mplib, patterson, progen_max, progen_pix, psplib, rcpsp_t
from .decks import deck
from .draft import Draft, Output, Target
from .features import FEATURES
from .own_formats import instance_json, plan_json
from .plans import mspdi, sdef, xer
from .plans.fitting.draft import PlanDraft
from .plans.fitting.from_instance import PLAN_CARRIES
from .plans.fitting.pinning import Pin, as_mandatory, as_manual, not_earlier
from .tables import activity_table, xlsx


class Writer(NamedTuple):
    """A format for instances.

    Attributes:
        write: Makes the file. It may change the draft further; the file must read back as what the draft then holds.
        carries: The names of the `FEATURES` that the format can hold.
        extension: The usual extension of its files.
        read_as: The name of the parser that reads the file back.
    """

    write: Callable[[Draft, Target], Output]
    carries: Collection[str]
    extension: str
    read_as: str


class PlanWriter(NamedTuple):
    """A format for plans. An instance is turned into a plan first.

    Attributes:
        fit: Changes the draft into what the file must read back as.
        write: Makes the file from the fitted draft.
        extension: The usual extension of its files.
        read_as: The name of the parser that reads the file back.
        pins: The ways to hold an activity at its dates, the gentlest first.
        recomputed: The members that the format works out anew, and that may therefore read back differently.
        code_pages: The encodings to try. The first that can hold the text is used.
        carries: The names of the `FEATURES` of an instance that the format can hold.
    """

    fit: Callable[[PlanDraft], None]
    write: Callable[[PlanDraft], str | bytes]
    extension: str
    read_as: str
    pins: tuple[Pin, ...] = ()
    recomputed: Collection[str] = ()
    code_pages: tuple[str, ...] = ()
    carries: Collection[str] = PLAN_CARRIES


WRITERS: dict[str, Writer | PlanWriter] = {
    "json": Writer(instance_json.write, FEATURES, ".json", "json"),
    "psplib": Writer(psplib.write, psplib.CARRIES, ".sm", "psplib"),
    "progen-pix": Writer(progen_pix.write, progen_pix.CARRIES, ".pix", "progen-pix"),
    "mmlib": Writer(mmlib.write, mmlib.CARRIES, ".mm", "mmlib"),
    "patterson": Writer(patterson.write, patterson.CARRIES, ".rcp", "patterson"),
    "progen-max": Writer(progen_max.write, progen_max.CARRIES, ".sch", "progen-max"),
    "mplib": Writer(mplib.write, mplib.CARRIES, ".rcmp", "mplib"),
    "rcpsp-t": Writer(rcpsp_t.write, rcpsp_t.CARRIES, ".smt", "rcpsp-t"),
    "csv": Writer(activity_table.write, activity_table.CARRIES, ".csv", "csv"),
    "mspdi": PlanWriter(mspdi.fit, mspdi.write, ".xml", "mspdi", (not_earlier, as_manual)),
    "xer": PlanWriter(xer.fit, xer.write, ".xer", "xer", (not_earlier, as_mandatory), xer.RECOMPUTED, xer.CODE_PAGES),
    "sdef": PlanWriter(
        sdef.fit, sdef.write, ".sdef", "sdef", (sdef.not_before_that_day,), sdef.RECOMPUTED, (), sdef.CARRIES
    ),
    "xlsx": PlanWriter(lambda draft: None, xlsx.write, ".xlsx", "xlsx"),
    "plan": PlanWriter(lambda draft: None, plan_json.write, ".json", "json"),
    "deck": Writer(deck.write, deck.CARRIES, ".deck", "deck"),
    "deck-free": Writer(deck.write_free, deck.CARRIES, ".deck", "deck"),
}
# Where formats share an extension, the one listed first has it.
BY_EXTENSION = {writer.extension: name for name, writer in reversed(WRITERS.items())} | {
    ".mm": "psplib",
    ".net": "deck",
}


def extension_for(name: str, instance: Instance | Plan) -> str:
    if isinstance(instance, Plan):
        return WRITERS[name].extension
    multi_mode = any(len(activity.modes) > 1 for activity in instance.activities)
    budgeted = any(resource.budget is not None for resource in instance.resources)
    return ".mm" if name == "psplib" and (multi_mode or budgeted) else WRITERS[name].extension
