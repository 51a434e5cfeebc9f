"""Phrases that messages share."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches


def enumerate_some(items: Iterable[object], most: int = 8, conjunction: str = "and") -> str:
    """Join items for a message, cutting a long list short."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return f" {conjunction} ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def some(noun: str, ids: Collection[str]) -> str:
    """For example "3 activities (4, 7 and 9)"."""
    plural = "activities" if noun == "activity" else ""
    return f"{counted(len(ids), noun, plural)} ({enumerate_some(ids, 5)})"


def suggestion(word: object, known: Collection[str]) -> str:
    """A "did you mean" clause, or nothing."""
    if not isinstance(word, str) or len(known) > 2000:
        return ""
    folded = {name.casefold(): name for name in known}
    close = get_close_matches(word[:100].casefold(), folded, n=1)
    return f'; did you mean "{folded[close[0]]}"?' if close else ""


def loop_in_words(labels: Sequence[str]) -> str:
    shown = labels if len(labels) <= 40 else [*labels[:30], f"({len(labels) - 35} more)", *labels[-5:]]
    return " -> ".join(shown)


def width_of(text: str) -> int:
    """Columns on a terminal: none for an accent, two for a wide script."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.category(c) in ("Mn", "Me", "Cf") else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in text
    )
