"""Reading card decks, and naming their faults."""

from datetime import date

import pytest

import punchplan
from punchplan import ReadError

from deck_support import TINY_DECK
from support import CASES, cases, parsed


def error_of(text, **options):
    with pytest.raises(ReadError) as caught:
        parsed(text, "weir.deck", **options)
    return str(caught.value)


@pytest.mark.parametrize("case", cases("decks"))
def test_decks_equal_their_json(case):
    deck, expected = punchplan.read((CASES / case).with_suffix(".net")), punchplan.read(CASES / case)
    assert (deck.activities, deck.links, deck.calendar) == (expected.activities, expected.links, expected.calendar)
    assert [resource._replace(name="") for resource in deck.resources] == list(expected.resources)
    assert deck.warnings == ()


def test_days_and_two_digit_years():
    instance = parsed("'X' 30 12 49 1 0\n1 'A' 2 2 1 2050 5 1 2050\n1 0\n", unit="day")
    assert instance.calendar[:2] == (date(2049, 12, 30), "day")
    assert (instance.activities[0].not_before, instance.activities[0].finish_by) == (3, 7)


def test_error_gives_file_line_columns_and_a_caret():
    assert error_of(TINY_DECK.replace("STEEL                          3", "STEEL                       ****")).split(
        "\n"
    ) == [
        "weir.deck:3:41: activity card: the duration is asterisks: the number was too wide for its field when the card"
        " was punched (line 3, columns 41-44)",
        "      2 ORDER STEEL                       ****",
        " " * 42 + "^^^^",
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("    3  1    1   0", "    3  1    9   0", "unknown predecessor, 9"),
        ("    3  1    1   0", "    3  1    1   3", "longer than predecessor 1 (EXCAVATE)"),
        ("    3  1    1   0", "    3  1    6   0", "3 (POUR BASE) -> 5 (ERECT FRAME) -> 6 (HAND OVER) -> 3"),
        ("    6  2    4", "    6  1    4", "more than its count"),
        ("    6  2    4", "    6  3    4", "lacks a predecessor"),
        ("    3  1    1   0\n", "", "activity 3 still needs its logic card"),
        ("    4 LAY DRAINS ", "    4 LAY DRAINS\t", "a tab leaves the columns"),
        ("  5  7   76", " 31  2   76", "31.2.76, is no date"),
        ("    4  1  1     2", "    4  1  7     2", "there is no resource 7"),
        ("CRANE                          2", "CRANE                          3", "1 (key), 2 (secondary)"),
    ],
)
def test_faults_are_named(old, new, words):
    assert old in TINY_DECK
    assert words in error_of(TINY_DECK.replace(old, new))


def test_all_faults_come_in_one_pass():
    deck = TINY_DECK.replace("    3  1    1", "    3  1    9").replace("    4  1    1   0", "    4  1    1   X")
    assert [line.split(":")[1] for line in error_of(deck).split("\n")[::3]] == ["10", "11"]
