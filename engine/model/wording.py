"""Phrases that messages share."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches

_MOST_NAMES_TO_SEARCH = 2000  # A suggestion compares the word with every name, which is slow for more than this.
_LONGEST_LOOP_SHOWN = 40
_LOOP_HEAD, _LOOP_TAIL = 30, 5  # How much of a longer loop is shown at each end.


def enumerate_some(items: Iterable[object], most: int = 8, conjunction: str = "and") -> str:
    """Join items for a message, cutting a long list short."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    if len(words) > 1:
        return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"
    return "".join(words)


def counted(count: int, singular: str, plural: str = "") -> str:
    """For example "1 link" or "1,200 links"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def some(noun: str, ids: Collection[str]) -> str:
    """For example "3 activities (4, 7 and 9)"."""
    plural = "activities" if noun == "activity" else ""
    return f"{counted(len(ids), noun, plural)} ({enumerate_some(ids, 5)})"


def suggestion(word: object, known: Collection[str]) -> str:
    """A "did you mean" clause, or nothing."""
    if not isinstance(word, str) or len(known) > _MOST_NAMES_TO_SEARCH:
        return ""
    folded = {name.casefold(): name for name in known}
    close = get_close_matches(word[:100].casefold(), folded, n=1)
    return f'; did you mean "{folded[close[0]]}"?' if close else ""


def loop_in_words(labels: Sequence[str]) -> str:
    """For example "a -> b -> a". The middle of a long loop is left out."""
    if len(labels) > _LONGEST_LOOP_SHOWN:
        hidden = len(labels) - _LOOP_HEAD - _LOOP_TAIL
        labels = [*labels[:_LOOP_HEAD], f"({hidden} more)", *labels[-_LOOP_TAIL:]]
    return " -> ".join(labels)


def width_of(text: str) -> int:
    """Columns on a terminal: none for an accent, two for a wide script."""
    if text.isascii():
        return len(text)
    return sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):  # combining marks and format characters
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
