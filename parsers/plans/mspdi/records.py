"""An element of MS Project XML, with typed access to its children."""

from collections.abc import Callable, Iterator, KeysView, Mapping
from datetime import datetime
from typing import Any, TypeVar
from xml.etree.ElementTree import Element

from ....engine.model import limits
from ....engine.model.frozen import FrozenDict
from ....engine.model.plan.user_data import COMPUTED, NO_DETAILS, Details, Kept, kept_of
from ...tables.escapes import unescape
from ...text_tools.text import Text, quoted
from . import values
from .locating import Place, locate
from .schema import DATED_ELEMENTS, ELEMENTS, KEPT_ELEMENTS

Value = TypeVar("Value")
Meaning = TypeVar("Meaning")


class _LocalNames(dict[str, str]):
    """A tag without its namespace. It is a dict because that is the quickest way to ask it of every element."""

    def __missing__(self, tag: str) -> str:
        name = tag.rpartition("}")[2]
        if len(self) < _MOST_TAGS:
            self[tag] = name
        return name


_MOST_TAGS = 5000
local_name = _LocalNames()

# A malformed value in any other element is left out with a warning, and does not refuse the file.
_AFFECT_SCHEDULE = frozenset(
    """StartDate MinutesPerDay ScheduleFromStart DayType DayWorking FromTime ToTime FromDate ToDate OutlineLevel Active
    Manual Duration ConstraintType ConstraintDate Deadline LevelingDelay ActualStart ActualFinish LinkLag LagFormat
    Type Units MaxUnits AvailableUnits""".split()
)
# Nothing in these records affects the schedule, whatever its name.
_INFORMATIVE_RECORDS = ("Baseline", "Rate")
_NO_VALUE = ("", "NA")


class Record:
    """An element whose children are read by name.

    A malformed value is never dropped in silence: it is a fault if it affects the schedule, and otherwise a warning.
    """

    __slots__ = ("_element", "_texts", "file", "place")

    def __init__(self, file: Text, element: Element, place: Place) -> None:
        self.file, self._element, self.place = file, element, place
        self._texts = {local_name[child.tag]: child.text for child in element}
        if len(place) > limits.NESTING:
            self.fault(f"the XML is nested beyond the limit of {limits.NESTING} levels")
            file.raise_faults()

    def __contains__(self, name: str) -> bool:
        return name in self._texts

    @property
    def name(self) -> str:
        return self.place[-1][0] if self.place else "Project"

    def names(self) -> KeysView[str]:
        return self._texts.keys()

    def all(self, name: str, *deeper: str) -> Iterator["Record"]:
        """The children called `name`, or with `deeper` names their descendants, as in all("Rates", "Rate")."""
        if name not in self._texts:
            return
        children = [child for child in self._element if local_name[child.tag] == name]
        for index, child in enumerate(children):
            record = Record(self.file, child, (*self.place, (name, index)))
            yield from record.all(*deeper) if deeper else (record,)

    def string(self, name: str) -> str:
        text = self._texts.get(name)
        return text.strip() if text else ""

    def text(self, name: str) -> str:
        """What a user typed, without the blanks around it."""
        return unescape(self.string(name))

    def notes(self) -> str:
        return unescape(self._texts["Notes"] or "") if self.string("Notes") else ""

    def fault(self, message: str, name: str = "") -> None:
        fault_at(self.file, (*self.place, (name, 0)) if name else self.place, message, len(self.string(name)))

    def _typed(self, name: str, parse: Callable[[str], Value | None]) -> Value | None:
        text = self._texts.get(name)
        if text is None or (text := text.strip()) in _NO_VALUE:
            return None
        value = parse(text)
        if value is None:
            self._report_malformed(name, values.DESCRIPTIONS[parse])
        return value

    def _report_malformed(self, name: str, expected: str) -> None:
        found = quoted(self.string(name))
        if name in _AFFECT_SCHEDULE and self.name not in _INFORMATIVE_RECORDS:
            self.fault(f"expected {expected} in {name}, but found {found}", name)
        else:
            self.file.warn_once(
                f"{self.name}/{name}", f"{found} is no value for {name} in a {self.name}, and is left out"
            )

    def flag(self, name: str, *, default: bool = False) -> bool:
        value = self._typed(name, values.flag_in)
        return default if value is None else value

    def number(self, name: str) -> float | None:
        return self._typed(name, values.number_in)

    def whole(self, name: str, default: int = 0) -> int:
        value = self._typed(name, values.whole_in)
        return default if value is None else value

    def moment(self, name: str) -> datetime | None:
        return self._typed(name, values.moment_in)

    def minutes(self, name: str) -> float | None:
        return self._typed(name, values.minutes_in)

    def minute_of_day(self, name: str) -> int | None:
        return self._typed(name, values.minute_of_day_in)

    def coded(self, name: str, meanings: Mapping[int, Meaning], default: int) -> Meaning:
        code = self.whole(name, default)
        if code not in meanings:
            self._report_malformed(name, f"a number from {min(meanings)} to {max(meanings)}")
        return meanings.get(code, meanings[default])

    def details(self, names: Mapping[str, str]) -> Details:
        found = {ours: self.text(theirs) for theirs, ours in names.items() if self._texts.get(theirs)}
        return FrozenDict({name: text for name, text in found.items() if text}) if found else NO_DETAILS

    def kept(self, record_name: str, **more: Any) -> Kept:
        """The children that the schema's table says to keep, and any `more` that are not empty."""
        members: dict[str, Any] = {}
        texts = self._texts
        for name, kind in KEPT_ELEMENTS[record_name].items():
            if name not in texts:
                continue
            if kind in ELEMENTS:
                if inner := tuple(filter(None, (child.kept(kind) for child in self.all(name)))):
                    members[name] = inner
            elif text := (texts[name] or "").strip():
                if (spelled := values.spelled_for_schema(kind, text)) is not None:
                    members[name] = unescape(spelled)
                elif text not in _NO_VALUE:
                    self._report_malformed(name, kind)
        if dated := [name for name in DATED_ELEMENTS.get(record_name, ()) if name in members]:
            members[COMPUTED] = (kept_of({name: members.pop(name) for name in dated}),)
        members.update((name, value) for name, value in more.items() if value)
        return kept_of(members)


def fault_at(file: Text, place: Place, message: str, value_length: int = 0) -> None:
    line, column = locate(file, place)
    tag_length = len(place[-1][0] if place else "Project") + len("<>")
    file.fault(line, message, (column, column + tag_length + value_length))
