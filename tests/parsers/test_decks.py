import shutil
import subprocess
from dataclasses import replace
from datetime import date

import pytest

import punchplan
from punchplan import Activity, Instance, Link, Mode, ReadError, Resource

from support import CASES, DAM, FIXTURES, TINY, cases, parsed, run

TINY_DECK = (FIXTURES / "tiny.deck").read_text()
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


def with_layout(tmp_path, formats):
    path = tmp_path / "own.layout"
    path.write_text("".join(f"{card} {statement}\n" for card, statement in formats.items()))
    return path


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


def through_gfortran(tmp_path, program, text):
    (tmp_path / "copy.f90").write_text(program)
    subprocess.run(["gfortran", "-o", "copy", "copy.f90"], cwd=tmp_path, check=True)
    return subprocess.run([tmp_path / "copy"], input=text, text=True, capture_output=True, check=True).stdout


needs_gfortran = pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")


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


def test_list_directed_forms():
    deck = "'O''NEILL WEIR', 5,7,76, 3, 2\n1 DIG 10 6*0\n2,\"POUR, CURE\",4,,,,26,9,76\n"
    deck += "3 'END' 0 /\n1 0\n2 1\n1 35\n3,2,1,,2/\n2*1 2*\n"
    instance = parsed(deck)
    assert (instance.name, instance.activities[1].name, instance.activities[1].finish_by) == (
        "O'NEILL WEIR",
        "POUR, CURE",
        12,
    )
    assert list(instance.links) == [Link("1", "2", "FS", -3), Link("1", "3"), Link("2", "3")]
    assert instance.listing.prints == ("calendar", "successors")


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


def test_resource_deck_is_found_in_any_case_or_by_name(tmp_path):
    punchplan.write(punchplan.read(TINY), tmp_path / "Weir.net")
    (tmp_path / "Weir.res").rename(tmp_path / "WEIR.RES")
    assert punchplan.read(tmp_path / "Weir.net") == punchplan.read(TINY)
    (tmp_path / "WEIR.RES").rename(tmp_path / "plant")
    assert "no resource deck" in punchplan.read(tmp_path / "Weir.net").warnings[0]
    assert punchplan.read(tmp_path / "Weir.net", resource_deck=tmp_path / "plant") == punchplan.read(TINY)


def test_a_writer_never_overflows_a_field(tmp_path):
    instance = Instance([Resource("1", 1)], [Activity("1", [Mode(12345)])])
    with pytest.raises(punchplan.WriteError, match="12345 does not fit its 4 columns on the activity card"):
        punchplan.write(instance, tmp_path / "long.deck", allow_loss=True)
    punchplan.write(instance, tmp_path / "long.deck", to="deck-free")
    assert punchplan.read(tmp_path / "long.deck") == instance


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
