"""Telling a file's format, and reading a sample of each."""

import shutil
from dataclasses import replace

import pytest

import punchplan

from support import FORMATS, run

DETECTED = {
    "small.sm": "psplib",
    "two-projects.mm": "psplib",
    "mmlib.mm": "mmlib",
    "small.rcp": "patterson",
    "lags.sch": "progen-max",
    "two-projects.rcmp": "mplib",
    "varying.smt": "rcpsp-t",
    "extended.pix": "progen-pix",
    "free.deck": "deck",
    "mista.txt": "mista",
    "small.bas": "progen-base",
}


@pytest.mark.parametrize("extension", ["", ".dat", ".rcp", ".json"])
@pytest.mark.parametrize(("name", "expected"), DETECTED.items())
def test_detection_goes_by_content(tmp_path, name, expected, extension):
    shutil.copy(FORMATS / "small.sm", tmp_path)
    shutil.copy(FORMATS / name, tmp_path / f"input{extension}")
    assert run("check", tmp_path / f"input{extension}", "--manifest", tmp_path / "log.csv").status == 0
    assert (tmp_path / "log.csv").read_text().splitlines()[1].split(",")[1] == expected


def test_readers_build_what_the_model_itself_would_accept():
    for name in set(DETECTED) - {"small.bas"}:
        instance = punchplan.read(FORMATS / name)
        assert replace(instance) == instance
