"""Reading the `progen-pix` format."""

import pytest

from punchplan import ReadError

from support import FORMATS, parsed


def test_an_unknown_section_is_named():
    text = (FORMATS / "extended.pix").read_text().replace("MODE GROUPS", "CHANGEOVER TIMES")
    with pytest.raises(ReadError, match="unknown section 'CHANGEOVER TIMES'"):
        parsed(text)
