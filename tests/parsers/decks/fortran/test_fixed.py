"""Cards in fixed columns."""

import pytest

import punchplan
from punchplan import Mode

from deck_support import TINY_DECK, needs_gfortran, through_gfortran, with_layout
from support import parsed


@needs_gfortran
@pytest.mark.parametrize(
    ("descriptor", "field"),
    [
        ("BZ,I4,BN", " 1 2"),
        ("BZ,I4,BN", " 12 "),
        ("I4", " 1 2"),
        ("I4", "12  "),
        ("I4", "  +7"),
        ("F4.1", " 120"),
        ("F4.1", " 12."),
        ("E6.2", "1.2E+1"),
        ("E6.0", " 12+01"),
        ("2X,TL1,I3", "9 12"),
        ("TR2,I2", "  34"),
        ("1PF4.0", "  50"),
        ("-1P,F4.0", "  5."),
        ("2PE6.0", "  5.E1"),
        ("G4.1", "  50"),
        ("SP,I4,SS", "  +7"),
        ("I6", " 12,"),
    ],
)
def test_fields_are_read_as_gfortran_reads_them(tmp_path, descriptor, field):
    kind = "integer" if "I" in descriptor or "G" in descriptor else "real"
    program = f"{kind} x\nread(*,'({descriptor})') x\nprint *, int(x + 0.01)\nend\n"
    expected = int(through_gfortran(tmp_path, program, field + "\n"))
    layout = with_layout(tmp_path, {"activity": f"(I1,2A2,{descriptor},6I2)"})
    (tmp_path / "one.deck").write_text(f"{'ONE':51}    1 0\n1WALL{field}\n    1  0\n")
    activity = punchplan.read(tmp_path / "one.deck", layout=layout).activities[0]
    assert (activity.name, activity.modes[0].duration) == ("WALL", expected)


def test_sequence_numbers_are_ignored_but_their_order_is_not():
    cards = TINY_DECK.splitlines()
    numbered = [f"{card:72}PUMP{10 * number:04}" for number, card in enumerate(cards)]
    assert parsed("\n".join(numbered)).warnings == ()
    numbered[1:3] = numbered[2:0:-1]
    assert "out of order" in parsed("\n".join(numbered)).warnings[0]


def test_utf_8_cards_may_be_aligned_by_characters_or_by_bytes():
    by_characters = TINY_DECK.replace("EXCAVATE", "ÉXCÄVÀTÉ")
    by_bytes = TINY_DECK.replace("EXCAVATE    ", "ÉXCÄVÀTÉ")
    assert parsed(by_characters) == parsed(by_bytes)
    assert parsed(by_bytes).activities[0][:4] == ("1", (Mode(2, {"1": 2}),), None, "ÉXCÄVÀTÉ")
