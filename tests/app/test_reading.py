"""The changes that a user can ask for as a file is read."""

from datetime import date

import pytest

import punchplan
from punchplan import OptionError

from support import FIXTURES, TINY, parsed, run

MONDAY = date(2027, 1, 4)


def test_a_capacity_that_cannot_bind_or_names_nothing_is_reported():
    deck = FIXTURES / "tiny.deck"
    assert "limits nothing" in run("network", deck, "--capacity", "2=0").err
    assert "the ids are 1 (LABOURERS)" in run("network", deck, "--capacity", "LABOURERS=5").err


def test_a_start_may_be_a_date_or_iso_text():
    assert punchplan.read(TINY, start="2027-01-04").calendar.start == MONDAY
    with pytest.raises(OptionError, match="date"):
        punchplan.read(TINY, start="soon")


def test_start_serves_a_deck_with_imposed_dates_and_no_start_date():
    deck = "'WEIR' 0 0 0 1 1\n1 'DIG' 2 11 1 2027 0 0 0\n1 0\n"
    assert parsed(deck, start=MONDAY).activities[0].not_before == 1
