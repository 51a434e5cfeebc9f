"""`select --method cpsat`."""

import pytest

import punchplan

from portfolio_support import POOL


def test_method_cpsat():
    pytest.importorskip("ortools")
    result = punchplan.select(POOL, method="cpsat")
    assert (result.status, result.profit) == ("optimal", 214)
