"""Patterson files, a job a line."""

from ..draft import Draft, Output, Target
from ..numbering import letter_resources, number_jobs, successors
from .rows import amounts, as_output, demands, tabbed

CARRIES = ()


def write(draft: Draft, target: Target) -> Output:
    letter_resources(draft)
    number_jobs(draft, 1)
    instance = draft.instance
    resources, following = instance.resources, successors(instance)
    lines = [tabbed([len(instance.activities), len(resources)]), "", tabbed(amounts(resources)), ""]
    for job in instance.activities:
        mode, after = job.modes[0], following[job.id]
        lines.append(tabbed([mode.duration, *demands(mode, resources), len(after), *after]))
    return as_output(lines)
