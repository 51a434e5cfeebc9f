"""Version 2 of our JSON."""

import json

import pytest

import punchplan

from support import FIXTURES, HALL, run

FROZEN = sorted((FIXTURES / "json-v2").glob("*.json"))


def holds(whole, part):
    """Later releases may add members, but lose none."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], own) for key, own in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_frozen_samples_open_whole(path):
    assert holds(run("convert", path, "--to", "plan").json, json.loads(path.read_text()))


def test_the_frozen_hall_keeps_its_dates():
    assert punchplan.analyse(FIXTURES / "json-v2/hall.json").agreement.share == 1


def test_json_is_version_1_only_where_that_loses_nothing_or_loss_is_allowed():
    assert run("convert", HALL, "--to", "json").json["version"] == 2
    assert run("convert", HALL, "--to", "json", "--allow-loss").json["version"] == 1
    assert run("convert", FIXTURES / "formats/plan.xml", "--to", "json").json["version"] == 1
    assert run("convert", FIXTURES / "formats/plan.xml", "--to", "plan").json["version"] == 2


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda plan: plan["tasks"][1].update(duraton=3), 'did you mean "duration"'),
        (lambda plan: plan["tasks"][1].update(duration="3"), "expected a number"),
        (lambda plan: plan["tasks"][1].update(parent="7"), "must follow its parent"),
        (lambda plan: plan["links"][0].update(source="77"), "no task '77'"),
        (lambda plan: plan["links"][0].update(type="XX"), 'expected "FS"'),
        (lambda plan: plan["calendars"][0].update(base="1"), "based on itself"),
        (lambda plan: plan["calendars"][0].update(week=[[[900, 800]]] * 7), "in order"),
        (lambda plan: plan.update(start="2027-03-01T08:00Z"), "no time zone"),
        (lambda plan: plan.pop("calendars"), '"calendars" is missing'),
    ],
)
def test_damage_is_placed(damage, message, tmp_path):
    plan = json.loads((FIXTURES / "json-v2/hall.json").read_text())
    damage(plan)
    (tmp_path / "plan.json").write_text(json.dumps(plan, indent=1))
    with pytest.raises(punchplan.ReadError, match=rf"plan.json:\d+:\d+: .*{message}"):
        punchplan.read_plan(tmp_path / "plan.json")
