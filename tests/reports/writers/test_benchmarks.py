"""Writing the benchmark formats."""

import pytest

import punchplan
from punchplan import Activity, Instance, Link, Mode, Resource
from punchplan.conversion import convert

from support import FIXTURES, corpus_files, job, needs_corpus, parsed, through


def test_exact_translations_happen_and_are_reported():
    instance = Instance([Resource("crew", 2)], [job("b", 2, crew=1), job("a", 3, crew=2)], [Link("a", "b", "SS", 3)])
    output, warnings, *_ = convert(instance, "patterson")
    assert output.text.split() == "4 1 2 0 0 1 2 3 2 1 3 2 1 1 4 0 0 0".split()
    for words in ("became finish-to-start", "crew to R1", "added 2 dummies", "a to 2, b to 3"):
        assert words in " ".join(warnings)


def test_work_contents_survive_progen_pix():
    instance = Instance([Resource("R1", 4)], [Activity("x", [Mode(rate=3, demand={"R1": 2}), Mode(rate=5)], work=14)])
    assert through(instance, "progen-pix").activities[1] == instance.activities[0]._replace(id="2", project="1")


def test_fixtures_are_written_as_they_stand():
    for name, to in (("small.sm", "psplib"), ("extended.pix", "progen-pix"), ("varying.smt", "rcpsp-t")):
        path = FIXTURES / "formats" / name
        assert convert(punchplan.read(path), to).output.text == path.read_text()


@needs_corpus
def test_psplib_to_json_and_back_is_byte_identical():
    paths = corpus_files("psplib-*/*/*", "mista/*/*")
    assert len(paths) > 400
    for path in paths:
        assert convert(through(punchplan.read(path), "json"), "psplib").output.text.encode() == path.read_bytes(), path


@needs_corpus
@pytest.mark.parametrize("to", ["mmlib", "patterson", "progen-max", "mplib"])
def test_corpus_round_trips(to):
    paths = corpus_files(f"{to}/**/*")
    assert paths
    for path in paths:
        instance = punchplan.read(path)
        output, warnings, *_ = convert(instance, to)
        assert (parsed(output.text), warnings) == (instance, ()), path
