"""The manual's examples run, and what it shows of their output is what they print."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from punchplan.cli.arguments import build_parser

from support import FIXTURES, ROOT, TINY, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = ("network", "resources", "solve", "select", "tradeoff", "convert", "check", "generate", "compare")


@pytest.mark.parametrize("page", [p for p in PAGES if re.search("```(sh|python)", p.read_text())], ids=lambda p: p.stem)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)
    printed = ""
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        if language == "python":
            exec(block, {})
        elif language == "sh":
            for words in re.findall(r"(?:^|bin/)punchplan (.*)", block, re.MULTILINE):
                if words.startswith("compare"):
                    pytest.importorskip("scipy")
                status, printed, err = run(*shlex.split(words, comments=True))
                assert status == int(words.partition("# exit status ")[2] or 0), (words, err)
        elif language == "output":
            assert all(excerpt in printed for excerpt in block.split("...\n")), block


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_an_example_that_parses(command):
    example = re.search(r"example:\n +punchplan (.*)", run(command, "--help").out)[1]
    assert build_parser().parse_args(shlex.split(example)).command == command


@pytest.mark.parametrize(
    ("module", "extra", "words"),
    [
        ("ortools", "cpsat", ["solve", TINY, "--method", "cpsat"]),
        ("scipy", "stats", ["compare", FIXTURES / "cases/method-results.csv"]),
        ("distributed", "cluster", ["convert", TINY, "--cluster", "tcp://127.0.0.1:1"]),
    ],
)
def test_a_missing_extra_says_how_to_install_it(module, extra, words):
    program = (
        f"import sys; sys.modules.update({module}=None, dask=None); import punchplan.cli.main as m; exit(m.main())"
    )
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, text=True, check=False)
    assert f"pip install '.[{extra}]'" in " ".join((done.stdout + done.stderr).split())
    assert "Traceback" not in done.stderr
