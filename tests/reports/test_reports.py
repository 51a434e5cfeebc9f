"""Users' text stays text in every kind of output, whatever it looks like."""

import csv
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import pytest

import punchplan

from support import DAM, TINY, run

NAMES = ["=1+1", "<script>document.body.remove()</script>", "[red]x[/red]", "\x1b[31mA\x07", "@A1 & _x0041_", "'-2"]


@pytest.fixture
def odd(tmp_path):
    tiny = punchplan.read(TINY)
    activities = [activity._replace(name=name) for activity, name in zip(tiny.activities, NAMES, strict=True)]
    resources = [resource._replace(name=name) for resource, name in zip(tiny.resources, NAMES[1:])]
    punchplan.write(replace(tiny, name=NAMES[1], activities=activities, resources=resources), tmp_path / "odd.json")
    return tmp_path / "odd.json"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += [name for name, _ in attrs]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.parametrize("extension", ["csv", "xml", "json"])
def test_names_survive_a_round_trip(odd, extension):
    instance, path = punchplan.read(odd), odd.with_name(f"copy.{extension}")
    punchplan.write(instance, path)
    again = punchplan.read(path)
    assert (again.name, again.activities, again.resources) == (instance.name, instance.activities, instance.resources)
    assert "\x1b" not in path.read_text()


@pytest.mark.parametrize("command", ["convert", "network", "solve", "resources"])
def test_no_cell_is_a_formula(odd, command):
    cells = [cell for row in csv.reader(run(command, odd, "--to", "csv").out.splitlines()) for cell in row]
    assert cells
    assert not [cell for cell in cells if re.match(r"[=@]|[-+](?![0-9]+$)", cell) or "\x1b" in cell]


@pytest.mark.parametrize("command", ["network", "solve"])
def test_the_terminal_gets_no_escape_code(odd, command):
    out = run(command, odd, "--bars").out
    assert "[red]x[/red]" in out
    assert not {"\x1b", "\x07"} & set(out)


@pytest.mark.parametrize("command", ["network", "resources", "solve", "check"])
def test_a_page_holds_no_script_and_fetches_nothing(odd, command):
    page = Page(run(command, odd, "--to", "html").out)
    assert NAMES[1] in page.texts
    assert not {"script", "link", "img", "iframe"} & set(page.tags)
    assert not {"src", "href"} & set(page.attributes)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_in_a_browser_every_name_is_text_and_lies_within_its_chart(tmp_path):
    dam = punchplan.read(DAM)
    activities = [a._replace(name=name) for a, name in zip(dam.activities, NAMES[:3])] + list(dam.activities[3:])
    punchplan.write(replace(dam, activities=activities), tmp_path / "dam.json")
    html = run("solve", tmp_path / "dam.json", "--to", "html").out
    # Without its content policy the page has only its escaping to rely on, and our probe may run.
    html = re.sub(r"<meta http-equiv[^>]*>", "", html)
    probe = """<script>
    const labels = [...document.querySelectorAll('svg text')];
    const cut = labels.filter(label => {
        const own = label.getBoundingClientRect(), chart = label.ownerSVGElement.getBoundingClientRect();
        return own.left < chart.left - 1 || own.right > chart.right + 1;
    });
    document.title = `scripts ${document.scripts.length}, labelled ${labels.length > 80}, cut ${cut.length}`;
    </script>"""
    (tmp_path / "dam.html").write_text(html + probe)
    quiet = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
    offline = ["--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}/own"]
    command = ["chromium", *quiet, *offline, "--window-size=1200,900", "--dump-dom", (tmp_path / "dam.html").as_uri()]
    page = Page(subprocess.run(command, check=True, capture_output=True, text=True).stdout)
    assert "scripts 1, labelled true, cut 0" in page.texts
    assert set(NAMES[:3]) <= set(page.texts)
