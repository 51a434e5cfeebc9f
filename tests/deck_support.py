"""A small deck, layout files and gfortran, for the tests of card decks."""

import shutil
import subprocess

import pytest

from support import FIXTURES

TINY_DECK = (FIXTURES / "tiny.deck").read_text()
needs_gfortran = pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")


def with_layout(tmp_path, formats):
    path = tmp_path / "own.layout"
    path.write_text("".join(f"{card} {statement}\n" for card, statement in formats.items()))
    return path


def through_gfortran(tmp_path, program, text):
    (tmp_path / "copy.f90").write_text(program)
    subprocess.run(["gfortran", "-o", "copy", "copy.f90"], cwd=tmp_path, check=True)
    return subprocess.run([tmp_path / "copy"], input=text, text=True, capture_output=True, check=True).stdout
