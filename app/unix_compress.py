"""Files that Unix `compress` made, with the extension .Z. The method is LZW, which the standard library lacks."""

import io
from collections.abc import Iterator
from typing import IO, Any

_FIRST_WIDTH, _WIDEST = 9, 16
_CLEAR = 256
_WIDTH_BITS, _MAY_CLEAR = 0x1F, 0x80  # in the third byte
_CODES_A_GROUP = 8


def open(stream: IO[bytes]) -> IO[bytes]:
    """As `gzip.open`: the content, which is expanded as it is read. Damage raises ValueError."""
    return io.BufferedReader(_Expanding(_phrases(stream)))


class _Expanding(io.RawIOBase):
    def __init__(self, phrases: Iterator[bytes]) -> None:
        self._phrases, self._rest = phrases, bytearray()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while len(self._rest) < len(buffer) and (phrase := next(self._phrases, b"")):
            self._rest += phrase
        count = min(len(buffer), len(self._rest))
        buffer[:count] = self._rest[:count]
        del self._rest[:count]
        return count


def _phrases(stream: IO[bytes]) -> Iterator[bytes]:
    """Codes come in groups of eight. When the width changes or the table is cleared, the rest of a group is unused."""
    flags = int.from_bytes(stream.read(3)[2:])
    widest, may_clear = flags & _WIDTH_BITS, bool(flags & _MAY_CLEAR)
    if not _FIRST_WIDTH <= widest <= _WIDEST:
        raise ValueError("its header is not that of compress")
    first_table = [bytes([byte]) for byte in range(256)] + ([b""] if may_clear else [])
    table, width, previous = first_table.copy(), _FIRST_WIDTH, b""
    while group := stream.read(width * _CODES_A_GROUP // 8):
        bits = int.from_bytes(group, "little")
        for position in range(8 * len(group) // width):
            # The codes are packed from the lowest bit up, `width` bits each.
            code = (bits >> (position * width)) % (1 << width)
            if code == _CLEAR and may_clear:
                table, width, previous = first_table.copy(), _FIRST_WIDTH, b""
                break
            if code > len(table) or (code == len(table) and not previous):
                raise ValueError("it has a code that stands for nothing")
            # A code may name the very phrase that it defines: the previous one, and its first byte again.
            phrase = table[code] if code < len(table) else previous + previous[:1]
            if previous and len(table) < 1 << widest:
                table.append(previous + phrase[:1])
            previous = phrase
            yield phrase
            if len(table) == 1 << width and width < widest:
                width += 1
                break
