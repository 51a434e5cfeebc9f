"""Guessing a file's code page."""

import pytest

from support import FIXTURES, parsed


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("开挖基础 浇筑混凝土", "gbk"),
        ("基礎の掘削 コンクリート打設", "cp932"),
        ("기초굴착 콘크리트타설", "cp949"),
        ("Выемка грунта", "cp1251"),
        ("ВЫЕМКА ГРУНТА", "cp1251"),
        ("ВЫЕМКА ГРУНТА", "cp866"),
        ("Größe Übergabe", "cp850"),
    ],
)
def test_names_in_a_code_page_are_read_with_a_warning(names, encoding):
    rows = "".join(f"{number},{name},1\n" for number, name in enumerate(names.split()))
    plan = parsed(f"id,name,duration\n{rows}".encode(encoding))
    assert [activity.name for activity in plan.activities] == names.split()
    assert "--encoding" in plan.warnings[0]


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "cp437"])
@pytest.mark.parametrize("name", ["BÉTONNER", "Gründung", "GRÜNDUNG", "Cañerías"])
def test_code_pages_are_guessed_aloud(encoding, name):
    data = (FIXTURES / "tiny.deck").read_text().replace("EXCAVATE", name).encode(encoding)
    assert parsed(data).activities[0].name == name
    assert "--encoding" in parsed(data).warnings[0]
    assert parsed(data, encoding=encoding).warnings == ()
