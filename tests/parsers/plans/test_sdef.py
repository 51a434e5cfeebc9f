"""Reading SDEF."""

import pytest

import punchplan

from plan_support import early_dates
from support import FIXTURES

DEPOT = FIXTURES / "formats/depot.sdef"


def written(tmp_path, text, **options):
    (tmp_path / "plan.sdef").write_text(text)
    return punchplan.read_plan(tmp_path / "plan.sdef", **options)


def test_it_has_the_dates_of_the_xer_that_it_came_from():
    assert early_dates(DEPOT) == early_dates(FIXTURES / "formats/depot.xer")


def test_workers_limit_nothing_until_they_are_given_a_capacity():
    assert not punchplan.read(DEPOT).resources[0].key
    assert punchplan.read(DEPOT, capacity={"workers": 3}).resources[0][:2] == ("workers", 3)
    assert punchplan.read(DEPOT, capacity={"workers": 3}).resources[0].key


def test_an_arrow_diagram(tmp_path):
    cards = ["VOLM  1", "PROJ 01MAR27".ljust(104) + "A"]
    cards += [
        f"ACTV {tail:5}{head:5} {'Work':30} {days:3}"
        for tail, head, days in [(1, 2, 3), (1, 3, 1), (2, 3, 0), (3, 4, 2)]
    ]
    assert early_dates(written(tmp_path, "\n".join([*cards, "END"])))["3 4"] == ("03-04 08:00", "03-05 17:00")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ACTV A120", "ACTV  A120", "expected a blank before"),
        ("15MAR27", "32MAR27", "is no day of the calendar"),
        ("END", "", "cut short"),
        ("PROG A120", "PROG A129", "no ACTV card has the id"),
        ("NYYYYYN", "NYYYYY ", "seven letters"),
    ],
)
def test_damage_is_placed(tmp_path, old, new, message):
    with pytest.raises(punchplan.ReadError, match=rf"plan.sdef:\d+:\d+: .*{message}"):
        written(tmp_path, DEPOT.read_text().replace(old, new, 1))
