"""From bytes to lines of text."""

import pytest

import punchplan

from support import FIXTURES, parsed


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
def test_eighty_byte_records(encoding):
    cards = "".join(card.ljust(80) for card in (FIXTURES / "tiny.deck").read_text().splitlines())
    assert parsed(cards.encode(encoding)) == punchplan.read(FIXTURES / "tiny.deck")


def test_a_stray_byte_in_utf_8_is_placed_and_does_not_garble_the_rest():
    data = (FIXTURES / "tiny.deck").read_text().replace("EXCAVATE", "ÉXCÄVÀTÉ").encode().replace(b"STEEL", b"ST\xc9EL")
    with pytest.raises(punchplan.ReadError, match=r"input:3: byte \d+ is not valid utf-8"):
        parsed(data)


def test_cards_in_a_double_byte_code_page_count_bytes():
    data = (FIXTURES / "tiny.deck").read_text().replace("EXCAVATE", "基礎掘削").encode("cp932")
    assert parsed(data, encoding="cp932").activities[0].name == "基礎掘削"
