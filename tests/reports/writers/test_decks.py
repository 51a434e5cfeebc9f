"""Writing card decks."""

import pytest

import punchplan
from punchplan import Activity, Instance, Mode, Resource


def test_a_writer_never_overflows_a_field(tmp_path):
    instance = Instance([Resource("1", 1)], [Activity("1", [Mode(12345)])])
    with pytest.raises(punchplan.WriteError, match="12345 does not fit its 4 columns on the activity card"):
        punchplan.write(instance, tmp_path / "long.deck", allow_loss=True)
    punchplan.write(instance, tmp_path / "long.deck", to="deck-free")
    assert punchplan.read(tmp_path / "long.deck") == instance
