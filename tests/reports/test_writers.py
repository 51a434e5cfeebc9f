from dataclasses import replace
from datetime import date
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Calendar, Instance, Link, LossError, Mode, Resource
from punchplan.conversion import convert
from punchplan.reports.writers.draft import Output
from punchplan.reports.writers.features import FEATURES
from punchplan.reports.writers.registry import WRITERS

from support import DAM, FIXTURES, ROOT, corpus_files, job, needs_corpus, parsed, random_instance

BEARABLE = {
    "psplib": {"modes", "budgets", "doubly", "projects"},
    "mmlib": {"modes", "budgets", "doubly"},
    "patterson": set(),
    "progen-max": {"modes", "budgets", "doubly", "lags", "types", "cycles", "matrix"},
    "progen-pix": {
        "modes",
        "budgets",
        "doubly",
        "lags",
        "types",
        "cycles",
        "matrix",
        "partial",
        "groups",
        "deadline",
        "projects",
    },
    "mplib": {"projects"},
    "rcpsp-t": {"capacity", "demands", "projects"},
    "csv": {"dates", "capacity", "secondary", "budgets", "lags", "types", "cycles", "deadline"},
    "deck": {"dates", "capacity", "secondary"},
    "deck-free": {"dates", "capacity", "secondary"},
}
seeds = st.integers(0, 10**9)


def through(instance, to, **options):
    return parsed(convert(instance, to, **options).output.text)


@pytest.mark.parametrize("to", BEARABLE)
@given(seeds)
def test_what_a_format_carries_keeps_its_optimum_and_then_round_trips(to, seed):
    instance = random_instance(Random(seed), 5, BEARABLE[to])
    translated = through(instance, to)
    before, after = punchplan.solve(instance), punchplan.solve(translated)
    assert (after.status, after.makespan) == (before.status, before.makespan)
    assert through(translated, to) == translated


@pytest.mark.parametrize("to", WRITERS)
@given(seeds)
def test_anything_converts_if_loss_is_allowed_and_is_exact_if_not_refused(to, seed):
    instance = random_instance(Random(seed), 4)
    instance = (
        replace(instance, calendar=Calendar(date(1990, 3, 1 + seed % 7)))
        if to in ("mspdi", "plan", "xer", "sdef", "xlsx")
        else instance
    )
    output, warnings, *_ = convert(instance, to, allow_loss=True)
    if any(warning.startswith("lost: ") for warning in warnings):
        with pytest.raises(LossError):
            convert(instance, to)
    else:
        assert (
            punchplan.solve(parsed(output.text), strict_dates=True).makespan
            == punchplan.solve(instance, strict_dates=True).makespan
        )


@given(st.text(min_size=1), seeds)
def test_json_carries_everything(text, seed):
    instance = replace(random_instance(Random(seed), 4), name=text)
    assert through(instance, "json") == instance


def test_a_refusal_lists_all_that_would_go():
    with pytest.raises(LossError) as caught:
        convert(punchplan.read(DAM), "psplib")
    assert [loss.split(" of ")[0].split(",")[0] for loss in caught.value.losses] == [
        "the names",
        "the names",
        "the calendar",
        "the imposed dates",
        "the lags and overlaps",
    ]


def test_exact_translations_happen_and_are_reported():
    instance = Instance([Resource("crew", 2)], [job("b", 2, crew=1), job("a", 3, crew=2)], [Link("a", "b", "SS", 3)])
    output, warnings, *_ = convert(instance, "patterson")
    assert output.text.split() == "4 1 2 0 0 1 2 3 2 1 3 2 1 1 4 0 0 0".split()
    for words in ("became finish-to-start", "crew to R1", "added 2 dummies", "a to 2, b to 3"):
        assert words in " ".join(warnings)


def test_work_contents_survive_progen_pix():
    instance = Instance([Resource("R1", 4)], [Activity("x", [Mode(rate=3, demand={"R1": 2}), Mode(rate=5)], work=14)])
    assert through(instance, "progen-pix").activities[1] == instance.activities[0]._replace(id="2", project="1")


def test_a_file_that_reads_back_wrong_is_not_written(tmp_path, monkeypatch):
    def careless(draft, target):
        return Output(honest.write(draft, target).text.replace("2\t0\t1", "3\t0\t1"))

    honest = WRITERS["patterson"]
    monkeypatch.setitem(WRITERS, "patterson", honest._replace(write=careless))
    with pytest.raises(punchplan.WriteError, match="activities would read back differently"):
        punchplan.write(Instance([Resource("R1", 7)], [job("a", 2)]), tmp_path / "a.rcp")
    assert not list(tmp_path.iterdir())


def test_fixtures_are_written_as_they_stand():
    for name, to in (("small.sm", "psplib"), ("extended.pix", "progen-pix"), ("varying.smt", "rcpsp-t")):
        path = FIXTURES / "formats" / name
        assert convert(punchplan.read(path), to).output.text == path.read_text()


def test_the_table_in_the_docs_is_true():
    rows = [
        line.strip("|").split("|")
        for line in (ROOT / "docs/formats.md").read_text().splitlines()
        if line.startswith("|")
    ]
    table = {row[0].strip(): [cell.strip(" `") for cell in row[1:]] for row in rows}
    assert set(table["Carries"]) == set(WRITERS) - {"deck-free", "plan", "xlsx"}
    for feature in FEATURES:
        assert table[feature] == ["yes" if feature in WRITERS[name].carries else "" for name in table["Carries"]]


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
