"""The plan that is stored in a workbook of ours."""

from datetime import date

import punchplan

from support import FIXTURES
from workbook_support import cells_of, workbook


def test_a_stored_workbook_still_opens():
    assert punchplan.read_plan(FIXTURES / "xlsx-v1" / "hall.xlsx") == punchplan.read_plan(FIXTURES / "hall.xml")


def test_changes_to_the_table_are_made_in_the_stored_plan(tmp_path):
    hall = punchplan.read_plan(FIXTURES / "hall.xml")
    rows, stored = (cells_of(FIXTURES / "xlsx-v1" / "hall.xlsx", sheet) for sheet in ("Plan", "punchplan"))
    rows = [[cell.isoformat() if isinstance(cell, date) else cell for cell in row] for row in rows]
    rows[2][1], rows[20][2] = "Fence the site", 8
    new = dict.fromkeys(rows[0], "") | {"ID": "25", "Name": "Party", "Duration (days)": 1, "Outline level": 1}
    rows.append(list((new | {"Predecessors": "24", "Resource names": "Crane; Cook"}).values()))
    plan = punchplan.read_plan(workbook(tmp_path / "a.xlsx", corner=0, Plan=rows, punchplan=stored))
    assert (plan.calendars, plan.resources[:-1], plan.unread) == (hall.calendars, hall.resources, ())
    assert plan.tasks[1] == hall.tasks[1]._replace(name="Fence the site")
    assert plan.tasks[2:19] == hall.tasks[2:19]
    assert set(plan.links) == {*hall.links, plan.links[-1]}
    names = {resource.id: resource.name for resource in plan.resources}
    assert [names[own.resource] or own.resource for own in plan.assignments if own.task == "25"] == ["Crane", "Cook"]
    assert punchplan.analyse(plan).exact_duration == punchplan.analyse(hall).exact_duration + (8 - 6) + 1
