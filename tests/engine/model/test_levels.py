"""Capacities that change after very many periods."""

import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import punchplan
from punchplan.engine.model.levels import Levels

from support import parsed


@given(st.lists(st.integers(0, 3), min_size=1, max_size=12), st.slices(12))
def test_levels_act_as_the_tuple_that_they_stand_for(values, part):
    whole = (*values, 9)
    levels = Levels([(time, level) for time, level in enumerate(whole) if not time or level != whole[time - 1]])
    assert (levels == whole, whole == levels, levels != whole) == (True, True, False)
    assert (levels[part], levels[-1], len(levels), hash(levels)) == (whole[part], 9, len(whole), hash(whole))
    assert (list(reversed(levels)), levels.count(1), 2 in levels) == (list(reversed(whole)), whole.count(1), 2 in whole)
    assert json.dumps(levels) == json.dumps(whole)
    assert pickle.loads(pickle.dumps(levels)) == whole


@pytest.mark.parametrize(("period", "written"), [(5000, list), (9_999_999, dict)])
def test_a_late_change_of_capacity_is_honoured_and_survives_json(tmp_path, period, written):
    instance = parsed(f"id,duration,a,b\n1,1,2,1\n[capacity],,1; 2 from {period},1; 2 from {period}\n")
    assert punchplan.solve(instance).makespan == period
    punchplan.write(instance, tmp_path / "late.json")
    assert type(json.loads((tmp_path / "late.json").read_text())["resources"][0]["capacity"]) is written
    assert punchplan.read(tmp_path / "late.json") == instance
