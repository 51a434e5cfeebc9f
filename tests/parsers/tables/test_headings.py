"""The usual headings of columns, in several languages."""

import pytest

from punchplan import Link

from support import parsed


@pytest.mark.parametrize(
    "table",
    [
        "id,duration,predecessors\nA,4,\nB,3,ASS+1\nC,2,A;B",
        "id,duration,successors\nA,4,BSS+1;C\nB,3,C\nC,2,",
        "id,duration,predecessors,successors\nA,4,,BSS+1;C\nB,3,ASS+1,\nC,2,A;B,",
        "id,duration,Pred 1,Pred 2\nA,4,,\nB,3,ASS+1,\nC,2,A,B",
        "Activity,Immediate Predecessors,Duration\nA,-,4\nB,ASS+1,3\nC,A;B,2",
        "id,duration,Followed by\nA,4,BSS+1;C\nB,3,C\nC,2,",
        "WBS,Task,Duration,Dependencies\nA,x,4,\nB,y,3,ASS+1\nC,z,2,A;B",
        'N°;Nom;Durée;Prédécesseurs\nA;x;4;\nB;y;3;ADD+1\nC;z;2;"A;B"',
        "Activity,Description,Duration (working days),Depends on\nA,x,4,\nB,y,3,ASS+1\nC,z,2,A;B",
        'Nr.;Vorgangsname;Dauer;Vorgänger\nA;x;4 Tage;\nB;y;3 Tage;AAA+1 Tag\nC;z;2 Tage;"A;B"',
        'ID;Nom de la tâche;Durée;Prédécesseurs\nA;x;4 jours;\nB;y;3 jours;ADD+1 jour\nC;z;2 jours;"A;B"',
        'Id;Nombre de tarea;Duración;Predecesoras\nA;x;4 días;\nB;y;3 días;ACC+1 día\nC;z;2 días;"A;B"',
    ],
)
def test_links_are_found_under_any_usual_heading(table):
    plan = parsed(table + "\n")
    assert sorted(plan.links) == [Link("A", "B", "SS", 1), Link("A", "C"), Link("B", "C")]
    assert ([a.modes[0].duration for a in plan.activities], plan.resources, plan.unread) == ([4, 3, 2], (), ())
