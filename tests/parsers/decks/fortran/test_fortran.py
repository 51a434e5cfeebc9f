"""Whole decks, with gfortran as the referee."""

from dataclasses import replace

import pytest

import punchplan

from deck_support import needs_gfortran, through_gfortran, with_layout
from support import DAM

STANDARD = {
    "project": "(A40,2I3,I5,I5,I2)",
    "activity": "(I5,1X,A34,I4,2(2I3,I5))",
    "logic": "(I5,I3,7(I5,I4):/(8X,7(I5,I4)))",
    "print": "(4I2)",
    "start": "(2I5)",
    "resource": "(I5,1X,A30,I2)",
    "usage": "(I5,I3,7(I3,I6):/(8X,7(I3,I6)))",
    "production": "(I5,I3,6(I4,I6):/(8X,6(I4,I6)))",
    "report": "(I3,11(I4,I2):/(3X,11(I4,I2)))",
}
OTHER = STANDARD | {
    "project": "(T21,A40,T1,3I2,I3,I1)",
    "activity": "(I3,A34,I2/6I2)",
    "logic": "(I3,I2,(T6,3(I3,I2)))",
    "print": "(4I1)",
    "usage": "(I3,I2,4(I2,I4):/(5X,4(I2,I4)))",
}


def copier(reading, writing):
    """A FORTRAN program that reads a deck by one layout and writes it by another."""

    def both(card, values):
        source, target = (f"'{layout[card]}'" if layout else "*" for layout in (reading, writing))
        return f"read(*,{source}) {values}\nwrite(6,{target}) {values}"

    pairs = "n, k, (v(j), j=1,2*k)"
    return f"""program copy
        implicit integer (a-z)
        character title*40, name*34, plant*30
        dimension v(200)
        open(6, delim='apostrophe')
        {both("project", "title, (v(j), j=1,3), jobs, m")}
        do i = 1, jobs\n{both("activity", "n, name, (v(j), j=1,7)")}\nend do
        do i = 1, jobs\n{both("logic", pairs)}\nend do
        {both("print", "(v(j), j=1,4)")}
        {both("start", "kinds, m")}
        do i = 1, kinds\n{both("resource", "n, plant, m")}\nend do
        do i = 1, jobs\n{both("usage", pairs)}\nend do
        do i = 1, kinds\n{both("production", pairs)}\nend do
        {both("report", "k, (v(j), j=1,2*k)")}
        end
    """


@needs_gfortran
@pytest.mark.parametrize(
    ("reading", "writing"), [(STANDARD, OTHER), (OTHER, STANDARD), (STANDARD, None), (None, STANDARD)]
)
def test_gfortran_reads_what_we_write_and_writes_what_we_read(tmp_path, reading, writing):
    dam = punchplan.read(DAM)
    dam = replace(dam, resources=[dam.resources[0]._replace(capacity=list(range(3400, 3415))), *dam.resources[1:]])
    layout = with_layout(tmp_path, reading) if reading is OTHER else None
    punchplan.write(dam, tmp_path / "ours.deck", to="deck" if reading else "deck-free", layout=layout)
    copy = through_gfortran(tmp_path, copier(reading, writing), (tmp_path / "ours.deck").read_text())
    (tmp_path / "theirs.deck").write_text(copy)
    layout = with_layout(tmp_path, writing) if writing is OTHER else None
    assert punchplan.read(tmp_path / "theirs.deck", layout=layout) == dam
