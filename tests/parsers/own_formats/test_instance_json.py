"""Version 1 of our JSON."""

import json

import pytest

import punchplan

from support import FIXTURES, TINY, parsed


def edited(change):
    document = json.loads(TINY.read_text())
    change(document)
    return json.dumps(document, indent=1)


@pytest.mark.parametrize(
    ("change", "words", "shown"),
    [
        (lambda d: d["activities"][1].update(finish_bye=3), 'did you mean "finish_by"', '"finish_bye"'),
        (lambda d: d["activities"][1]["modes"][0].update(duration=-3), "activity 2, mode 1", "-3"),
        (lambda d: d["activities"][1]["modes"][0].update(duration=True), "a whole number", "true"),
        (lambda d: d["activities"][1]["modes"][0].update(duration=10**20), "limit of 15 digits", str(10**20)),
        (lambda d: d["activities"][0]["modes"][0].update(demand={"1": [1]}), "lists 1 periods", "["),
        (lambda d: d["activities"][0]["modes"][0].update(demand={"3": 1}), "no resource '3'", "1"),
        (lambda d: d["links"][0].update(to="77"), "no activity '77'", '"77"'),
        (lambda d: d["links"][0].update(type="fs"), 'did you mean "FS"', '"fs"'),
        (lambda d: d["resources"][1].update(id="1"), "used twice", '"1"'),
        (lambda d: d["calendar"].update(start="5.7.76"), "a date such as", '"5.7.76"'),
        (lambda d: d.update(version=3), "a later one may read this", "3"),
        (lambda d: d["activities"][2].pop("modes"), '"modes" is missing', "{"),
    ],
)
def test_faults_are_placed(change, words, shown):
    with pytest.raises(punchplan.ReadError) as caught:
        parsed(edited(change))
    errors = str(caught.value).split("\n")
    message, line, caret = next(errors[n : n + 3] for n in range(0, len(errors), 3) if words in errors[n])
    assert line[caret.index("^") : len(caret)] == shown, message


def test_a_repeated_key_is_not_dropped():
    with pytest.raises(punchplan.ReadError, match='"name" is given twice'):
        parsed(TINY.read_text().replace('"name": "PUMP HOUSE"', '"name": "A", "name": "B"'))


def test_any_value_of_the_wrong_type_is_an_error_and_no_crash():
    document = json.loads((FIXTURES / "json-v1/everything.json").read_text())

    def holders(value):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            if isinstance(value[key], dict | list):
                yield from holders(value[key])

    refused = tried = 0
    for holder, key in list(holders(document)):
        original = holder[key]
        for wrong in (None, -1.5, "x", [[]], {"x": 1}, 0, float("nan")):
            holder[key], tried = wrong, tried + 1
            try:
                parsed(json.dumps(document))
            except punchplan.ReadError:
                refused += 1
        holder[key] = original
    assert refused > 0.8 * tried


def test_version_1_samples_open_whole(tmp_path):
    samples = sorted((FIXTURES / "json-v1").glob("*.json"))
    assert samples
    for sample in samples:
        punchplan.write(punchplan.read(sample), tmp_path / sample.name)
        assert json.loads((tmp_path / sample.name).read_text()) == json.loads(sample.read_text())


def test_an_evening_milestone_must_be_a_milestone_with_an_imposed_start():
    text = (FIXTURES / "json-v1/evening-milestone.json").read_text()
    assert parsed(text).evening_milestones == {"2"}
    with pytest.raises(punchplan.ReadError, match="an imposed start and no duration"):
        parsed(text.replace('["2"]', '["1"]'))
