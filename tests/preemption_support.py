"""Activities with work contents, for the tests of interruptions."""

from dataclasses import replace

import punchplan
from punchplan import Activity, Mode

from support import random_instance

FREEDOMS = {"no_preemption": {"no_preemption": True}, "no_mode_change": {"no_mode_change": True}, "makespan": {}}
OF_THE_PAPER = {"modes", "budgets", "capacity", "doubly", "dates", "groups", "deadline", "projects"}


def random_works(random, size, features, share=0.75):
    """Most activities become work contents, and the totals grow to match."""
    instance = random_instance(random, size, set(features) - {"matrix", "demands"})

    def with_work(activity):
        if random.random() > share:
            return activity
        modes = [Mode(None, mode.demand, random.randint(1, 4)) for mode in activity.modes]
        return activity._replace(modes=modes, work=random.randint(1, 6))

    resources = [
        r._replace(capacity=2 * r.capacity) if r.kind == "nonrenewable" else r._replace(total=r.total and 2 * r.total)
        for r in instance.resources
    ]
    try:
        return replace(
            instance, activities=[with_work(activity) for activity in instance.activities], resources=resources
        )
    except punchplan.ModelError:
        return random_works(random, size, features, share)


def work(name, amount, *rates, **demand):
    return Activity(name, [Mode(None, demand, rate) for rate in rates], work=amount)
