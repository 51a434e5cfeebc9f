"""`--preempt`: interrupting ordinary activities."""

import punchplan
from punchplan import Activity, Instance, Link, Mode, Resource

from support import job, run


def test_preempt_works_around_a_holiday_and_keeps_modes_and_totals(tmp_path):
    modes = [Mode(3, {"R": 1, "N": 7}), Mode(4, {"R": 1, "N": 5})]
    instance = Instance([Resource("R", [1, 1, 0, 1]), Resource("N", 6, "nonrenewable")], [Activity("a", modes)])
    assert punchplan.solve(instance).makespan == 7
    result = punchplan.solve(instance, preempt=True)
    assert (result.status, result.schedule) == ("optimal", (("a", 2, 0, 2), ("a", 2, 3, 5)))
    assert punchplan.check(instance, result, preempt=True)
    assert not punchplan.check(instance, result)
    assert not punchplan.check(instance, [p._replace(mode=1) for p in result.schedule], preempt=True)
    punchplan.write(instance, tmp_path / "holiday.json")
    listing = run("solve", tmp_path / "holiday.json", "--preempt", "--bars").out
    assert "|22~22" in listing
    assert " 5 " in next(line for line in listing.splitlines() if "NONRENEWABLE" in line)


def test_work_too_large_to_interrupt_keeps_a_true_bound_and_says_so():
    activities = [job("a", 1000, R=1), job("b", 1000, R=1), job("c", 10)]
    instance = Instance([Resource("R", [1] * 500 + [0, 1])], activities, [Link("a", "c", "SS", 5)])
    result = punchplan.solve(instance, preempt=True)
    assert (result.status, result.makespan, result.lower_bound) == ("feasible", 2501, 2001)
    assert "interruptions are sought in at most" in result.warnings[-1]
