"""Guessing the code page of text that is not Unicode."""

import re
import unicodedata
from collections.abc import Sequence

_CODE_PAGES = ("cp1252", "cp850", "cp437", "cp1250", "cp1251", "cp866")
_WINDOWS_CODE_PAGES = ("cp1252", "cp1250", "cp1251")
# The everyday characters of Korean, Chinese and Japanese, two bytes each. Korean's are a part of the Chinese range.
_DOUBLE_BYTE = {
    "cp949": rb"(?:[\x00-\x7f]|[\xa1\xa3\xb0-\xc8][\xa1-\xfe])*+",
    "gbk": rb"(?:[\x00-\x7f]|[\xa1\xa3\xb0-\xd7][\xa1-\xfe])*+",
    "cp932": rb"(?:[\x00-\x7f]|[\x81-\x83\x88-\x98][\x40-\x7e\x80-\xfc])*+",
}
# A common Korean syllable, decomposed into its letters: a single consonant, a frequent vowel, and no final consonant or
# one of the six usual ones.
_COMMON_SYLLABLE = re.compile(
    "[\u1100\u1102\u1103\u1105-\u1107\u1109\u110b\u110c\u110e-\u1112]"
    "[\u1161\u1162\u1165-\u116a\u116c\u116e\u1173\u1175]"
    "[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
    "|\u110b[\u1163\u116d\u116f\u1171\u1172\u1174][\u11a8\u11ab\u11af\u11bc]?"
)
# Text is taken for Korean if at least this share of its syllables are common ones.
_LEAST_COMMON_SHARE = 0.8
# A foreign letter scores 1 at best. Below this mean score, the double-byte code pages are tried.
_LEAST_MEAN_SCORE = 0.8
# The guess looks at no more of a file than this, and scores no more words.
_SAMPLE = 2**20
_MOST_WORDS = 200


def guess_windows_code_page(data: bytes) -> tuple[str, str | None]:
    """For a format that only Windows programs write, and whose default is cp1252.

    XER's list of currencies has symbols that would outweigh the user's own words.
    """
    words = re.sub(rb"%T\tCURRTYPE\s.*?(?=%T\t)", b"", data, count=1, flags=re.DOTALL)
    pages = [page for page in _WINDOWS_CODE_PAGES if "\ufffd" not in data.decode(page, "replace")]
    page, warning = guess_code_page(words, pages or _CODE_PAGES)
    return page, None if page == "cp1252" else warning


def guess_code_page(data: bytes, pages: Sequence[str] = _CODE_PAGES) -> tuple[str, str]:
    """Nothing in a file names its code page, so the likeliest is taken and the user is shown the result."""
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:_SAMPLE])[:_MOST_WORDS]
    usable = [page for page in pages if "\ufffd" not in data.decode(page, "replace")]
    scores = {page: sum(_plausibility(word.decode(page)) for word in words) for page in usable}
    best = max(usable, key=scores.__getitem__)
    foreign = sum(byte > 127 for word in words for byte in word)
    if scores[best] < _LEAST_MEAN_SCORE * foreign and re.search(rb"(?:[\x80-\xff].){2}[\x80-\xff]", data):
        best = next((page for page, pattern in _DOUBLE_BYTE.items() if _is_in(data, page, pattern)), best)
    example = re.search(r"[A-Za-z]*[^\x00-\x7f][A-Za-z\x80-\uffff]*", data[:_SAMPLE].decode(best, "ignore"))
    shown = f", which gives {example[0][:30]!r}" if example else ""
    return best, f"the text is not UTF-8 and was read as {best}{shown}; if that is wrong, give --encoding"


def _is_in(data: bytes, page: str, pattern: bytes) -> bool:
    text = data.decode(page, "replace")
    fits = re.fullmatch(pattern, data) is not None and "\ufffd" not in text
    return fits and (page != "cp949" or _sounds_korean(text))


def _sounds_korean(text: str) -> bool:
    """Chinese read as Korean gives syllables at random, of which more than half are ones that Korean seldom uses.

    Korean also puts blanks between its words, which Chinese does not.
    """
    if re.search("[가-힣] [가-힣]", text):
        return True
    syllables = [unicodedata.normalize("NFD", syllable) for syllable in re.findall("[가-힣]", text[:_SAMPLE])]
    common = sum(bool(_COMMON_SYLLABLE.fullmatch(sounds)) for sounds in syllables)
    return bool(syllables) and common >= _LEAST_COMMON_SHARE * len(syllables)


def _plausibility(word: str) -> float:
    """Score a decoded word: the higher, the more it looks like a real one. The weights are set by judgement.

    Each character beyond ASCII adds 1 if it is a usual letter or a symbol in a usual place, and 0.4 if it is a rare
    letter; any other takes 1 away. Mixed scripts, a Latin word of nothing but accented letters, and an odd pattern of
    capitals lower the score.
    """
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word if letter.isalpha()}
    foreign = [character for character in word if not character.isascii()]
    score = 0.0
    for position, character in enumerate(word):
        if not character.isascii():
            at_edge = position in (0, len(word) - 1)
            if character.isalpha():
                score += 0.4 if character in "ŠšŽžƒŸÿªºµˆ" else 1
            else:
                score += 1 if (at_edge and character in "°²³£€§½¼–—“”«»×\xa0") or character == "’" else -1
    if len(scripts) > 1 or (scripts == {"LATIN"} and len(foreign) == len(word) > 2):
        score -= 2 * len(foreign)
    cased = word.replace("ß", "")
    if scripts and not (cased.isupper() or cased[1:].islower() or len(cased) < 2):
        score -= 1 if scripts == {"LATIN"} else max(1, len(foreign) / 2)
    return score
