"""Running tasks on an executor."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from punchplan.batch.executors import LocalPool
from punchplan.batch.inputs import Finder
from punchplan.batch.runner import Runner
from punchplan.batch.tasks import Request, Task
from punchplan.batch.work import run_tasks

from batch_support import SMALL, fill
from support import TINY


def die_on_poison(request, tasks):
    if any("poison" in task.item.name for task in tasks):
        os._exit(9)
    return run_tasks(request, tasks)


def outcomes(folder, executor, work=run_tasks):
    runner = Runner(Request("network", "json"), executor, 2, work)
    try:
        return [outcome for _, outcome in runner.run((Task(item), None) for item in Finder().items([str(folder)]))]
    finally:
        runner.close()


def test_a_dead_worker_costs_one_input(tmp_path):
    names = [f"{n:02}{'poison' * (n in (7, 8, 31))}.sm" for n in range(40)]
    found = outcomes(fill(tmp_path, dict.fromkeys(names, SMALL)), partial(LocalPool, 2), die_on_poison)
    assert [(os.path.basename(o.source), o.outcome) for o in found] == [
        (n, "error" if "poison" in n else "ok") for n in names
    ]


def test_any_executor_serves(tmp_path):
    with ThreadPoolExecutor(2) as executor:
        found = outcomes(fill(tmp_path, {"a": TINY.read_bytes(), "b": b"?"}), executor)
    assert [(o.outcome, o.result.get("duration")) for o in found] == [("ok", 6), ("error", None)]
