import csv
import io
import os
from dataclasses import replace

import pytest

import punchplan
from punchplan.engine.model.wording import width_of

from support import DAM, FIXTURES, TINY, run

GOLDEN = {
    "dam-p1.lst": ["network", DAM, "--bars"],
    "dam-p2.lst": ["resources", DAM, "--timing", "early"],
    "dam-schedule.lst": ["solve", DAM, "--method", "enumeration", "--width", 80],
    "tiny-p1.lst": ["p1", TINY, "--print", "all", "--bars", "--width", 80],
    "tiny-p2.lst": ["p2", TINY, "--width", 80],
}
HOSTILE = ["=1+1", "<script>", "[red]x", "\x1b[2J\x9b1m", "'=x", "-2 ", "a\nb", "_x0041_"]


@pytest.mark.parametrize("name", GOLDEN)
def test_golden_listings(name):
    path, listing = FIXTURES / "listings" / name, run(*GOLDEN[name]).out
    if os.environ.get("PUNCHPLAN_RENEW_LISTINGS"):
        path.write_text(listing)
    assert listing == path.read_text()


def renamed(tmp_path, names):
    tiny = punchplan.read(TINY)
    activities = [a._replace(name=name) for a, name in zip(tiny.activities, names * 6)]
    punchplan.write(replace(tiny, activities=activities, name=names[0]), tmp_path / "named.json")
    return tmp_path / "named.json"


@pytest.mark.parametrize("width", [80, 132])
@pytest.mark.parametrize("command", ["network", "resources", "solve"])
def test_no_line_is_too_wide_and_no_page_too_long(tmp_path, command, width):
    for path in (DAM, renamed(tmp_path, ["基礎の掘削" * 20, "x" * 300])):
        pages = run(command, path, "--width", width, "--bars", "--form-feeds").out.split("\f")
        assert max(width_of(line) for page in pages for line in page.splitlines()) <= width
        assert max(page.count("\n") for page in pages) <= 60
        assert all(page.split("\n")[0].endswith(f"PAGE {number}") for number, page in enumerate(pages, 1))


def test_columns_stay_aligned_under_accents_and_wide_scripts(tmp_path):
    lines = run("solve", renamed(tmp_path, ["基礎の掘削", "Be\u0301ton", "Plain"])).out.splitlines()
    first = next(number for number, line in enumerate(lines) if line.startswith("--"))
    assert len({width_of(line) for line in lines[first : first + 7]}) == 1


def test_asa_carriage_control():
    lines = run("solve", DAM, "--asa").out.splitlines()
    assert {line[0] for line in lines} == {"1", " "}
    assert all(line.startswith("1PUNCHPLAN") for line in lines if line[0] == "1")


def test_huge_durations_print_briefly(tmp_path):
    (tmp_path / "long.deck").write_text(
        "'LONG' 5 7 76 1 0\n1 'WAIT' 1000000000 /\n1 0\n1 1\n1 'R' 1\n1 1 1 3\n1 1 1 2\n"
    )
    for command in ("p1", "p2"):
        listing = run(command, tmp_path / "long.deck", "--bars", *["--print", "all"] * (command == "p1")).out
        assert "1000000000 WEEKS" in listing
        assert listing.count("\n") < 120
    assert "XXXX" in listing


@pytest.mark.parametrize("names", [HOSTILE[:4], HOSTILE[4:]])
def test_users_text_stays_text(tmp_path, names):
    path = renamed(tmp_path, names)
    for to in ("listing", "csv", "json"):
        result = run("network" if to != "json" else "convert", path, "--to", to)
        assert not {"\x1b", "\x9b"} & set(result.out + result.err)
    cells = [row["name"] for row in csv.DictReader(io.StringIO(run("solve", path, "--to", "csv").out))]
    assert not any(cell.startswith(("=", "-", "+", "@")) for cell in cells)


def test_no_part_is_empty_and_a_short_table_is_not_broken():
    listing = run("solve", DAM, "--width", 80).out
    assert listing.count("RESOURCE SUMMARY") == 1
    assert "PUNCHPLAN" not in listing[listing.index("RESOURCE SUMMARY") : listing.index("GRADERS")]


def test_usage_without_resources_says_so(tmp_path):
    (tmp_path / "bare.csv").write_text("id,duration\n1,1\n")
    assert "the project has no resources" in run("resources", tmp_path / "bare.csv").out
