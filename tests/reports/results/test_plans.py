"""The reports on a plan."""

import csv
import io
from xml.etree import ElementTree

import punchplan

from plan_support import plan_with, task
from support import FIXTURES, HALL, run


def test_json_has_whole_periods_and_exact_moments_and_no_summaries():
    result = run("network", FIXTURES / "plans/hours-chain.xml", "--to", "json").json
    assert (result["duration"], result["exact_duration"], result["finish_at"]) == (1, 1, "2027-03-01T17:00")
    second = result["activities"][1]
    assert (second["early_start"], second["early_finish"], second["early_start_at"]) == (0, 1, "2027-03-01T10:00")
    assert len(run("network", HALL, "--to", "json").json["activities"]) == 20


def test_a_finish_at_midnight_belongs_to_the_day_before():
    row = next(csv.DictReader(io.StringIO(run("network", FIXTURES / "plans/manual-24h.xml", "--to", "csv").out)))
    assert (row["early_finish_date"], row["early_finish_at"]) == ("2027-03-04", "2027-03-05T00:00")


def test_the_listing_keeps_to_its_width_and_shows_the_outline():
    lines = run("network", HALL, "--bars", "--print", "all", "--width", 80).out.splitlines()
    assert max(map(len, lines)) <= 80
    assert any(line.startswith(" 3    Excavate") for line in lines)


def test_the_page_draws_what_a_planner_looks_for():
    page = run("network", HALL, "--to", "html").out
    chart = ElementTree.fromstring(page[page.index("<svg") : page.index("</svg>") + 6])
    styles = [element.get("class") for element in chart.iter()]
    assert [styles.count(style) for style in ("summary", "status", "done")] == [4, 1, 4]
    assert min(styles.count(style) for style in ("baseline", "link", "off")) >= 10


def test_users_text_stays_text(tmp_path):
    odd = "<script>\x1b[2J"
    punchplan.write(plan_with([task("1", 1)._replace(name=odd)], name=odd), tmp_path / "odd.json", to="plan")
    assert "<script>" not in run("network", tmp_path / "odd.json", "--to", "html").out
    assert "\x1b" not in run("network", tmp_path / "odd.json", "--bars").out
