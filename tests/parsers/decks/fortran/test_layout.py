"""Layout files."""

import pytest

import punchplan
from punchplan import Activity, Mode

from support import DAM, run


@pytest.mark.parametrize(
    ("layout", "card"),
    [
        ("activity FORMAT(I3,A8,\n     11X,I4,6I2)", "  1DIG         5"),
        (
            "C THE ACTIVITY CARD\nactivity\n  100 FORMAT(I3,\nCOMMENT (A TITLE)\n*\n     !A8,1X,\n     2I4,6I2)",
            "  1DIG         5",
        ),
        (f"activity 10 FORMAT(I3,A8,{'':47}P1000010\n     +1X,I4,6I2){'':56}P1000020", "  1DIG         5"),
        ("activity (I3,A8,\n     1X,I4,6I2)", "  1DIG         5"),
        ("activity (I3,A8,I4,6I2)", "1,DIG        5"),
        ("activity (I3,A8,T13,I4,6I2)", "1,DIG          5"),
        ("activity (I3,A,T13,I4,6I2)", "  1DIG         5"),
        ("activity (I3,A,I4,6I2)", f"  1{'DIG':34}   5"),
        ("activity (I3,A8,1PF5.0,0P,6I2)", "  1DIG        50"),
    ],
)
def test_layouts_as_they_stand_in_old_source(tmp_path, layout, card):
    (tmp_path / "own.layout").write_text(layout + "\n")
    (tmp_path / "one.deck").write_text(f"{'ONE':51}    1 0\n{card}\n    1  0\n")
    instance = punchplan.read(tmp_path / "one.deck", layout=tmp_path / "own.layout")
    assert instance.activities == (Activity("1", (Mode(5),), name="DIG"),)
    punchplan.write(instance, tmp_path / "again.deck", layout=tmp_path / "own.layout")
    assert punchplan.read(tmp_path / "again.deck", layout=tmp_path / "own.layout") == instance


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("activty (I5)", 'did you mean "activity"'),
        ("activity (I5,Q3)", "own.layout:1:14"),
        ("activity (9I5)", "value 2 on this card is a title"),
        ("logic (999(999(I1)))", "limit"),
        ("logic " + "(" * 50 + "I1" + ")" * 50, "nested"),
    ],
)
def test_bad_layouts(tmp_path, line, words):
    (tmp_path / "own.layout").write_text(line)
    result = run("network", DAM, "--layout", tmp_path / "own.layout")
    assert result.status == 1
    assert words in result.err
