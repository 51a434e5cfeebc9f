"""Files that only MPXJ reads."""

import os
import subprocess
import sys

import pytest

import punchplan

from plan_support import early_dates
from support import FIXTURES, needs_mpxj, run, seen_by_mpxj

DEPOT = FIXTURES / "formats/depot.xer"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


def stderr_of(program, path, **environment):
    command = [sys.executable, "-c", f"{program}; import punchplan.cli.main as m; exit(m.main())", "network", path]
    return subprocess.run(command, capture_output=True, text=True, check=False, env=os.environ | environment).stderr


def test_without_the_extra_the_file_is_named_with_the_remedy(tmp_path):
    (tmp_path / "plan.mpp").write_bytes(COMPOUND_FILE)
    message = stderr_of("import sys; sys.modules['mpxj'] = None", tmp_path / "plan.mpp")
    assert "this is an MS Project file" in message
    assert "pip install '.[mpp]'" in message


@needs_mpxj
def test_primaveras_xml_keeps_its_rules_and_a_damaged_file_costs_only_itself(tmp_path):
    (tmp_path / "plan.mpp").write_bytes(COMPOUND_FILE)
    with pytest.raises(punchplan.ReadError, match="this is an MS Project file, but it cannot be read"):
        punchplan.read_plan(tmp_path / "plan.mpp")
    seen_by_mpxj([DEPOT], write=tmp_path / "depot.xml", format="PMXML")
    assert early_dates(tmp_path / "depot.xml") == early_dates(DEPOT)


@pytest.mark.parametrize(
    ("name", "start", "advice"),
    [("a.xlsx", b"PK\x03\x04", "as CSV"), ("a.mpp", b"\xd0\xcf\x11\xe0", "an MS Project file")],
)
def test_an_office_file_gets_advice(tmp_path, name, start, advice):
    (tmp_path / name).write_bytes(start + bytes(100))
    done = run("convert", tmp_path / name)
    assert (done.status, advice in done.err) == (1, True)
