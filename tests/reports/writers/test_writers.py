"""Random instances through every writer and back."""

from dataclasses import replace
from datetime import date
from random import Random

import pytest
from hypothesis import given

import punchplan
from punchplan import Calendar, LossError
from punchplan.conversion import convert
from punchplan.reports.writers.registry import WRITERS

from support import parsed, random_instance, seeds, through

BEARABLE = {
    "psplib": {"modes", "budgets", "doubly", "projects"},
    "mmlib": {"modes", "budgets", "doubly"},
    "patterson": set(),
    "progen-max": {"modes", "budgets", "doubly", "lags", "types", "cycles", "matrix"},
    "progen-pix": {
        "modes",
        "budgets",
        "doubly",
        "lags",
        "types",
        "cycles",
        "matrix",
        "partial",
        "groups",
        "deadline",
        "projects",
    },
    "mplib": {"projects"},
    "rcpsp-t": {"capacity", "demands", "projects"},
    "csv": {"dates", "capacity", "secondary", "budgets", "lags", "types", "cycles", "deadline"},
    "deck": {"dates", "capacity", "secondary"},
    "deck-free": {"dates", "capacity", "secondary"},
}


@pytest.mark.parametrize("to", BEARABLE)
@given(seeds)
def test_what_a_format_carries_keeps_its_optimum_and_then_round_trips(to, seed):
    instance = random_instance(Random(seed), 5, BEARABLE[to])
    translated = through(instance, to)
    before, after = punchplan.solve(instance), punchplan.solve(translated)
    assert (after.status, after.makespan) == (before.status, before.makespan)
    assert through(translated, to) == translated


@pytest.mark.parametrize("to", WRITERS)
@given(seeds)
def test_anything_converts_if_loss_is_allowed_and_is_exact_if_not_refused(to, seed):
    instance = random_instance(Random(seed), 4)
    instance = (
        replace(instance, calendar=Calendar(date(1990, 3, 1 + seed % 7)))
        if to in ("mspdi", "plan", "xer", "sdef", "xlsx")
        else instance
    )
    output, warnings, *_ = convert(instance, to, allow_loss=True)
    if any(warning.startswith("lost: ") for warning in warnings):
        with pytest.raises(LossError):
            convert(instance, to)
    else:
        assert (
            punchplan.solve(parsed(output.text), strict_dates=True).makespan
            == punchplan.solve(instance, strict_dates=True).makespan
        )
