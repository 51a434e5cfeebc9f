"""The words of MPX in each language. Words are compared as `folded` gives them."""

import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from ....engine.model.links import LinkType
from ....engine.model.plan.tasks import ConstraintKind, TimeUnit

UNITS: tuple[TimeUnit, ...] = ("minute", "hour", "day", "week", "month")
LINK_TYPES: tuple[LinkType, ...] = ("FS", "SS", "FF", "SF")
CONSTRAINTS: tuple[ConstraintKind | None, ...] = (
    None,
    "as late as possible",
    "must start on",
    "must finish on",
    "start no earlier than",
    "start no later than",
    "finish no earlier than",
    "finish no later than",
)


def folded(word: str) -> str:
    """Lower case, without accents or apostrophes."""
    letters = unicodedata.normalize("NFD", word.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c) and c not in "'\xad").split())


class Language(NamedTuple):
    """The words of one language. Each member is a list of words, separated by commas.

    `units`, `link_types` and `constraints` are in the order of the tables above. `elapsed` is the template that makes a
    unit elapsed, as "e{}" makes "ed" of "d". `headings` are those of some task columns, by which the language is
    recognised. `priorities` go from the lowest up.
    """

    headings: str
    units: str = "m, h, d, w, mon"
    elapsed: str = "e{}"
    link_types: str = "fs, ss, ff, sf"
    constraints: str = ""
    priorities: str = ""

    def words(self, member: str) -> list[str]:
        return [word.strip() for word in getattr(self, member).split(",")]


ENGLISH = Language(
    "name, duration, start, finish, predecessors, outline level, unique id",
    constraints="as soon as possible, as late as possible, must start on, must finish on, start no earlier than, "
    "start no later than, finish no earlier than, finish no later than",
    priorities="lowest, very low, lower, low, medium, high, higher, very high, highest, do not level",
)
GERMAN = Language(
    "name, dauer, anfang, ende, vorganger, gliederungsebene, einmalige nr.",
    "m, h, t, w, mon",
    "f{}",
    "ea, aa, ee, ae",
    "so fruh wie moglich, so spat wie moglich, muss anfangen am, muss enden am, anfang nicht fruher als, "
    "anfang nicht spater als, ende nicht fruher als, ende nicht spater als",
    "am niedrigsten, sehr niedrig, niedriger, niedrig, mittel, hoch, hoher, sehr hoch, am hochsten, nicht abgleichen",
)
FRENCH = Language(
    "nom, duree, debut, fin, predecesseurs, niveau hierarchique, id unique",
    "m, h, j, s, ms",
    "{}e",
    "fd, dd, ff, df",
    "des que possible, le plus tard possible, doit commencer le, doit finir le, debut au plus tot le, "
    "debut au plus tard le, fin au plus tot le, fin au plus tard le",
    "le plus bas, tres bas, plus bas, bas, moyen, eleve, plus eleve, tres eleve, le plus eleve, ne pas niveler",
)
SPANISH = Language(
    "nombre, duracion, comienzo, fin, predecesoras, nivel de esquema, id unico",
    "m, h, d, s, ms",
    "e{}",
    "fc, cc, ff, cf",
    "lo antes posible, lo mas tarde posible, debe comenzar el, debe finalizar el, no comenzar antes del, "
    "no comenzar despues del, no finalizar antes del, no finalizar despues del",
    "minima, muy baja, mas baja, baja, media, alta, mas alta, muy alta, maxima, no redistribuir",
)
PORTUGUESE = Language(
    "nome, duracao, inicio, fim, predecessores, nivel externo, id unico",
    "m, h, d, s, mes",
    "e{}",
    "ti, ii, tt, it",
    "o mais breve possivel, o mais tarde possivel, deve iniciar em, deve terminar em, nao iniciar antes de, "
    "nao iniciar depois de, nao terminar antes de, nao terminar depois de",
    "muito baixa, muito baixo, lower, baixo, media, alta, higher, muito alta, altissimo, nao nivelar",
)
ITALIAN = Language(
    "nome, durata, inizio, fine, predecessori, livello esterno, id unico",
    "r, o, g, s, m",
    "t{}",
    constraints="appena possibile, piu tardi possibile, deve cominciare il, deve finire il, non iniziare prima di, "
    "non iniziare piu tardi di, finire non prima, finire entro",
    priorities="il minimo, molto basso, piu basso, basso, medio, alto, piu alto, molto alto, "
    "il maggiore, non livellare",
)
SWEDISH = Language(
    "namn, varaktighet, start, slut, foregaende aktiviteter, dispositionsniva, eget id", "m, t, d, w, mon"
)
LANGUAGES = (ENGLISH, GERMAN, FRENCH, SPANISH, PORTUGUESE, ITALIAN, SWEDISH)

YES = frozenset("yes ja oui si sim 1 true".split())
NO_VALUE = frozenset(("", "na", "nv", "nc", "nd"))
MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar mrz",
    "apr avr abr",
    "may mai mag maj",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt out ott",
    "nov",
    "dec dez dic",
)
"""How the name of each month begins, in any of the languages."""


def language_of(headings: Collection[str]) -> Language:
    """The one that has the most of these headings. A file with none is taken as English."""
    present = set(map(folded, headings))
    return max(LANGUAGES, key=lambda language: len(present.intersection(language.words("headings"))))
