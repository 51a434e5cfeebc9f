"""Files as people save them read like the clean file, and damaged files never pass for sound ones."""

import re
from random import Random

import pytest

import punchplan
from punchplan.parsers.benchmarks import bounds_table, progen_base
from punchplan.parsers.text_tools.decoding import decode

from support import FIXTURES

FREE = [f"formats/{name}" for name in ("small.sm", "two-projects.mm", "mmlib.mm", "small.rcp", "lags.sch")]
FREE += [f"formats/{name}" for name in ("two-projects.rcmp", "varying.smt", "extended.pix", "free.deck", "mista.txt")]
SAMPLES = [*FREE, "tiny.deck", "tiny.json"]
FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final newline": str.rstrip,
    "dos end of file": lambda text: text + "\x1a\x1a",
    "form feeds": lambda text: "\f" + text.replace("\n", "\n\f", 3),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n  \n"),
    "trailing blanks": lambda text: text.replace("\n", " \t \n"),
    "title": lambda text: text if text[0] == "{" else "Site plan, copied 3 May 1994\n\n" + text,
}
PLANS = ["formats/depot.xer", "formats/depot.mpx", "formats/depot.sdef"]


def read_beside_fixtures(tmp_path, content):
    (tmp_path / "small.sm").write_bytes((FIXTURES / "formats/small.sm").read_bytes())
    (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
    return punchplan.read(tmp_path / "input")


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms(tmp_path, form):
    for sample in SAMPLES:
        saved = FORMS[form]((FIXTURES / sample).read_text())
        assert read_beside_fixtures(tmp_path, saved) == punchplan.read(FIXTURES / sample), sample


@pytest.mark.parametrize("sample", FREE)
def test_tabs_and_letter_case(tmp_path, sample):
    text, clean = (FIXTURES / sample).read_text(), punchplan.read(FIXTURES / sample)
    assert read_beside_fixtures(tmp_path, re.sub(r"(?<=\d) +(?=\d)|^ +", "\t", text, flags=re.MULTILINE)) == clean
    if sample != "formats/free.deck":
        assert read_beside_fixtures(tmp_path, text.swapcase().replace("NONE", "none")) == clean


def mutations(text, random):
    lines = text.splitlines(keepends=True)
    for number, line in enumerate(lines):
        before, after = "".join(lines[:number]), "".join(lines[number + 1 :])
        yield "cut", before
        yield "cut within", before + line[: random.randrange(len(line))]
        yield "dropped", before + after
        yield "doubled", before + line + line + after
        yield "halved", before + line[: len(line) // 2] + "\n" + after
        for _ in range(3):
            at = random.randrange(len(line))
            yield (
                "garbled",
                before
                + line[:at]
                + random.choice(["x", "-", "*", "9" * 30, "\0", "[", "'", "²", ":"])
                + line[at + 1 :]
                + after,
            )


@pytest.mark.parametrize("sample", SAMPLES)
def test_mutations_give_no_traceback_and_lose_no_data(tmp_path, sample):
    text, clean = (FIXTURES / sample).read_text(), punchplan.read(FIXTURES / sample)
    refused = 0
    for kind, damaged in mutations(text, Random(1)):
        try:
            found = read_beside_fixtures(tmp_path, damaged)
        except punchplan.ReadError:
            refused += 1
            continue
        # Short cards are padded, and JSON counts nothing: only there can a damaged file be a sound one.
        undetectable = sample.endswith((".deck", ".json")) and kind in ("halved", "cut within")
        # Half of a number that stands alone on its line is a number.
        undetectable |= kind == "halved" and found.activities == clean.activities and sample.endswith(".txt")
        undetectable |= sample.endswith(".json") and kind in ("dropped", "doubled")
        if kind != "garbled" and found != clean and not undetectable:
            assert found.warnings, (kind, damaged)
            assert kind in ("cut within", "cut") or found.activities == clean.activities, (kind, damaged)
    assert refused > text.count("\n")


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (progen_base.read, (FIXTURES / "formats/small.bas").read_text()),
        (bounds_table.read, "Par Inst UB LB\n1 1 50 48\n1 2 9 9 *\n2 1 16384 16384\n"),
        (bounds_table.read, 'file,lower,upper\n"a.sm",4,5\nb.sm,infeasible,infeasible\n'),
    ],
)
def test_mutations_of_files_that_are_no_instances(read, text):
    refused = set()
    for kind, damaged in mutations(text, Random(1)):
        try:
            found = read(decode(damaged.encode(), "input"))
        except punchplan.ReadError:
            refused.add(kind)
            continue
        if read is progen_base.read and kind in ("cut", "dropped", "doubled"):
            assert found == read(decode(text.encode(), "input"))
    assert {"cut", "dropped", "garbled"} <= refused


@pytest.mark.parametrize("sample", ["formats/plan.csv", "formats/plan.xml", "candidates.csv"])
def test_mutations_of_tables_and_xml_give_no_traceback(tmp_path, sample):
    for name in ("tiny.deck", "tiny.json"):
        (tmp_path / name).write_bytes((FIXTURES / name).read_bytes())
    outcomes = set()
    for kind, damaged in mutations((FIXTURES / sample).read_text(), Random(1)):
        try:
            read_beside_fixtures(tmp_path, damaged)
            outcomes.add((kind, "read"))
        except punchplan.ReadError:
            outcomes.add((kind, "refused"))
    assert {("garbled", "refused"), ("doubled", "refused")} <= outcomes
    # XML has an end; a table cut after a whole row is a sound table.
    assert not sample.endswith(".xml") or ("cut within", "read") not in outcomes


@pytest.mark.parametrize("sample", PLANS)
def test_saved_forms_of_plans(tmp_path, sample):
    for form in FORMS.keys() - {"title"}:
        saved = FORMS[form]((FIXTURES / sample).read_text())
        (tmp_path / "input").write_bytes(saved.encode() if isinstance(saved, str) else saved)
        assert punchplan.read_plan(tmp_path / "input") == punchplan.read_plan(FIXTURES / sample), form


@pytest.mark.parametrize("sample", PLANS)
def test_mutations_of_plans_give_no_traceback(tmp_path, sample):
    outcomes = set()
    for kind, damaged in mutations((FIXTURES / sample).read_text(), Random(1)):
        (tmp_path / "input").write_text(damaged)
        try:
            plan = punchplan.read_plan(tmp_path / "input", format=sample.rpartition(".")[2])
            punchplan.analyse(plan)
            punchplan.write(plan, tmp_path / "plan.xml", allow_loss=True, force=True)
            outcomes.add((kind, "read"))
        except punchplan.PunchplanError:
            outcomes.add((kind, "refused"))
    assert {("garbled", "refused"), ("cut", "refused")} <= outcomes
    # MPX alone has no end marker.
    assert sample.endswith(".mpx") or ("cut", "read") not in outcomes
