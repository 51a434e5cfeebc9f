"""The one place where bytes become text, however the file was saved."""

import codecs
import re
from contextlib import suppress

from ...engine.model import OptionError, ReadError, limits
from ..tables.workbook import Workbook, is_workbook
from .code_pages import guess_code_page, guess_windows_code_page
from .text import LongText, Text

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a damaged workbook; save a sheet as CSV, or give an archive to the command line",
    b"\xd0\xcf\x11\xe0": "a binary Office file; save a sheet as CSV",
    b"%PDF-": "a PDF document, not a project file",
}
_MPX_CODE_PAGES = {b"MAC": "mac-roman", b"850": "cp850", b"437": "cp437", b"RU": "cp1251", b"ZH": "gbk"}
_EBCDIC_BLANK_AND_DIGITS = bytes([0x40, *range(0xF0, 0xFA)])
_CARD_COLUMNS = 80
# The kind of encoding is judged by this many leading bytes.
_SAMPLE = 4096
# XML of this many bytes or more is read as a stream.
_LONG_XML = 1 << 20
# With more zero bytes than this in the sample, a file is binary data and not text with a stray byte.
_MOST_ZEROS = 8


def decode(data: bytes, name: str, encoding: str | None = None) -> Text:
    """Lines end in a bare newline, and no byte-order mark, form feed or end-of-file byte is left.

    A workbook gives its first sheet that holds anything.
    """
    if len(data) > limits.FILE_BYTES:
        raise ReadError(too_large(name))
    if is_workbook(data):
        return Workbook(data, name).first_sheet()
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise ReadError(f"{name}: this is {what}")
    if encoding is None and (streamed := _as_stream(data, name)):
        return streamed
    warning = None
    if encoding is None:
        encoding, warning = _detect(data, name)
    try:
        content = _decode(data, check_encoding(encoding))
    except UnicodeError as error:
        position = getattr(error, "start", 0)
        line = data[:position].decode(encoding, "ignore").count("\n") + 1
        raise ReadError(
            f"{name}:{line}: byte {position + 1} is not valid {encoding}; name the encoding with --encoding"
        ) from None
    text = Text(name, _tidy(content, encoding), encoding)
    if warning:
        text.warnings.append(warning)
    if "\0" in text.content:
        if text.content.count("\0", 0, _SAMPLE) > _MOST_ZEROS:
            raise ReadError(f"{name}: this is binary data, not text in a known encoding")
        line = text.content.count("\n", 0, text.content.index("\0"))
        column = text.lines[line].index("\0")
        text.fail(line, "expected text, but found a zero byte", (column, column))
    return text


def _as_stream(data: bytes, name: str) -> Text | None:
    """Long XML that needs no tidying is left as bytes, because text can take four times their memory."""
    if len(data) < _LONG_XML or not re.match(rb"(\xef\xbb\xbf)?<", data) or _declared_encoding(data):
        return None
    if any(stray in data for stray in (b"\0", b"\x1a", b"\f")):
        return None
    try:
        text = LongText(name, data)
        for _ in text.chunks():
            pass
    except UnicodeDecodeError:
        return None
    return text


def _declared_encoding(data: bytes) -> str | None:
    """The code page in an XML declaration, such as <?xml version="1.0" encoding="windows-1252"?>."""
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["']((?:ISO-8859|windows)-[0-9]+)""", data, re.IGNORECASE):
        with suppress(LookupError):
            return codecs.lookup(declared[1].decode()).name
    return None


def too_large(name: str) -> str:
    return f"{name}: the file is beyond the limit of {limits.FILE_BYTES // 2**20} MB"


def check_encoding(encoding: str) -> str:
    if encoding.lower() == "ebcdic":
        return "cp037"
    try:
        b"0000".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise OptionError(f"{encoding!r} is not an encoding; try utf-8, cp1252, cp850, cp437 or cp037") from None
    return encoding


def _decode(data: bytes, encoding: str) -> str:
    # DOS adds its end-of-file byte after a file's last character, whatever the size of a character.
    if len(data) % 2 and data.endswith(b"\x1a"):
        data = data[:-1]
    return data.decode(encoding)


def _detect(data: bytes, name: str) -> tuple[str, str | None]:
    """The encoding, and a warning if it is a guess."""
    plain = data.isascii()
    if not plain:
        for mark, encoding in _BYTE_ORDER_MARKS:
            if data.startswith(mark):
                return encoding, None
        if declared := _declared_encoding(data):
            return declared, None
    sample = data[:_SAMPLE]
    if b"\0" in sample:
        # In UTF-16 with no byte-order mark, every second byte of Latin text is zero.
        even, odd = sample[0::2].count(0), sample[1::2].count(0)
        if max(even, odd) > len(sample) // 4 and min(even, odd) < len(sample) // 16:
            return ("utf-16-be" if even > odd else "utf-16-le"), None
    if plain:
        return "utf-8", None
    # Cards in EBCDIC are largely its blanks and digits, and have no ASCII blank.
    if len(sample.translate(None, _EBCDIC_BLANK_AND_DIGITS)) < 0.7 * len(sample) and b" " not in sample:
        return "cp037", None
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Bytes of a code page hardly ever form UTF-8 by chance. If at least two thirds of the characters beyond ASCII
        # are valid, the file is damaged UTF-8.
        foreign = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", "replace"))
        if 3 * foreign.count("\ufffd") > len(foreign):
            return _code_page(data)
    return "utf-8", None


def _code_page(data: bytes) -> tuple[str, str | None]:
    if mpx := re.match(rb"MPX[^\r\n]*?\W(MAC|850|437|RU|ZH)\s*[\r\n]", data):
        return _MPX_CODE_PAGES[mpx[1]], None
    return guess_windows_code_page(data) if data.startswith((b"MPX", b"ERMHDR")) else guess_code_page(data)


def _tidy(content: str, encoding: str) -> str:
    """Remove byte-order marks, form feeds and end-of-file bytes, and make every line end a bare newline."""
    if not content.isascii():
        content = content.removeprefix("\ufeff")
        if encoding.lower() in ("cp037", "cp500", "cp1140", "ebcdic"):
            content = content.replace("\x85", "\n")
    if "\r" in content:
        content = re.sub(r"\r+\n|\r", "\n", content)
    if content[-1:] != "\n" or "\x1a" in content:
        end = len(content.rstrip("\x1a\0 \t\n"))
        content = content[:end] + re.split("[\x1a\0]", content[end:], maxsplit=1)[0]
    if "\f" in content:
        content = content.replace("\f", "")
    if content.find("\n", 0, len(content) - 1) < 0:
        return _split_records(content)
    return content


def _split_records(content: str) -> str:
    """Cards copied from tape have 80 columns each and no line ends."""
    records = content.removesuffix("\n")
    is_cards = len(records) % _CARD_COLUMNS == 0 and len(records) > _CARD_COLUMNS and "    " in records
    if not is_cards or records.lstrip()[:1] in "{[<" or not re.search(r"[^\d\s]", records):
        return content
    return "".join(records[first : first + _CARD_COLUMNS] + "\n" for first in range(0, len(records), _CARD_COLUMNS))
