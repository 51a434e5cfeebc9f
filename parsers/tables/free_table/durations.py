"""Durations as people type them: 4, 2.5, 3 days, 2 wks?, or three estimates as (2, 4, 9)."""

import re
import unicodedata
from typing import NamedTuple

from ....engine.model.plan.tasks import TimeUnit
from .clues import words_of

_SPELLINGS: dict[TimeUnit, str] = {
    "minute": "min mins minute minutes minuten minutos",
    "hour": "h hr hrs hour hours std stunde stunden heure heures hora horas ore jam ч час часов 小时 時間",
    "day": "d dy day days t tag tage tagen j jr jrs jour jours dia dias giorno giorni g hari dni dag dagen "
    "д дн день дня дни днеи 天 日 工作日 个工作日 일",
    "week": "w wk wks week weeks woche wochen sem sems semaine semaines semana semanas settimane minggu "
    "sm settimana hafta нед неделя недели недель 周 週 週間",
    "month": "mo mon mons month months monat monate mois mes meses mesi bulan мес месяц месяца месяцев 月",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# As in "4", "2.5", "2,5", "1e+03" or ".5".
_NUMBER = r"[0-9]{1,9}(?:[.,][0-9]{0,20})?(?:[eE][-+]0?[0-9])?|\.[0-9]{1,20}"
# As in "4", "3 days", "2 wks?" or "5 hrs.". The groups are the number and the unit.
_AMOUNT_AND_UNIT = re.compile(rf"({_NUMBER})\s*([^\W\d_]*)\.?\??")
_ESTIMATE = r"([0-9]{1,9}(?:\.[0-9]{1,20})?)"
# As in "(2, 4, 9)" or "2-4-9". Groups 1, 3 and 4 are the estimates, and group 2 is the separator.
_THREE_ESTIMATES = re.compile(rf"[(\[]?\s*{_ESTIMATE}\s*([-,;/ ])\s*{_ESTIMATE}\s*\2\s*{_ESTIMATE}\s*[)\]]?")


class Length(NamedTuple):
    """A duration or lag.

    With no `unit` it is in the unit of the table. `elapsed` time runs through nights and days off.
    """

    amount: float
    unit: TimeUnit | None = None
    elapsed: bool = False


def unit_named(word: str) -> TimeUnit | None:
    return _UNITS.get(words_of(word))


def unit_in_heading(heading: str) -> TimeUnit | None:
    """As in "Duration (days)". A first word such as "Min" or the t of "t_opt" is no unit."""
    words = words_of(heading).split()
    if len(words) > 1:
        del words[0]
    return next((_UNITS[word] for word in words if word in _UNITS and word not in ("t", "min")), None)


def pert_mean(optimistic: float, likely: float, pessimistic: float) -> float:
    return (optimistic + 4 * likely + pessimistic) / 6


def _with_plain_digits(cell: str) -> str:
    """Convert full-width, Arabic and Indian digits to ASCII.

    A fraction such as ½ gets a slash, and so is not read as a length.
    """
    return "".join(str(unicodedata.decimal(letter, letter)) for letter in unicodedata.normalize("NFKC", cell))


def length_in(cell: str) -> Length | None:
    """The duration in a cell, or None. An e before the unit, as in "3 edays", means elapsed time."""
    cell = cell if cell.isascii() else _with_plain_digits(cell)
    if one := _AMOUNT_AND_UNIT.fullmatch(cell):
        amount, word = float(one[1].replace(",", ".")), one[2]
        if not word:
            return Length(amount)
        if unit := unit_named(word):
            return Length(amount, unit)
        unit = unit_named(word[1:]) if word[0] in "eE" else None
        return Length(amount, unit, elapsed=True) if unit else None
    if three := _THREE_ESTIMATES.fullmatch(cell):
        optimistic, likely, pessimistic = float(three[1]), float(three[3]), float(three[4])
        could_be_date = three[2] in "-/" and cell[0].isdigit() and len(three[4]) == 4
        if optimistic <= likely <= pessimistic and not could_be_date:
            return Length(pert_mean(optimistic, likely, pessimistic))
    return None
