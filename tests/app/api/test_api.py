"""The errors of the Python API."""

import pytest

import punchplan
from punchplan import OptionError

from support import DAM, TINY


def test_api_is_silent_and_raises_its_own_errors(capsys, tmp_path):
    punchplan.solve(punchplan.read(DAM))
    for call in (
        lambda: punchplan.read(tmp_path / "absent"),
        lambda: punchplan.read(tmp_path),
        lambda: punchplan.solve(TINY, method="magic"),
        lambda: punchplan.write(punchplan.read(TINY), tmp_path / "plan.unknown"),
        lambda: punchplan.write(punchplan.read(TINY), DAM),
    ):
        with pytest.raises(punchplan.PunchplanError):
            call()
    assert capsys.readouterr() == ("", "")


def test_an_option_that_would_do_nothing_is_refused():
    with pytest.raises(TypeError, match="timng"):
        punchplan.resources(TINY, timng="late")
    with pytest.raises(OptionError, match="--method annealing"):
        punchplan.solve(TINY, temperature=3)
