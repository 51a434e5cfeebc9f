"""MMLIB files."""

from collections import Counter

from ..draft import Draft, Output, Target
from ..numbering import letter_resources, number_jobs, successors
from .psplib import RULE
from .rows import amounts, as_output, demands, tabbed

CARRIES = ("several modes", "nonrenewable resources", "doubly constrained resources")


def write(draft: Draft, target: Target) -> Output:
    letter_resources(draft)
    number_jobs(draft, 1)
    instance = draft.instance
    resources, following = instance.resources, successors(instance)
    kinds = Counter(resource.kind for resource in resources)
    lines = [
        f"jobs  (incl. supersource/sink ):\t{len(instance.activities)}",
        "RESOURCES",
        f"- renewable                 : {kinds['renewable']} R",
        f"- nonrenewable              : {kinds['nonrenewable']} N",
        f"- doubly constrained        : {kinds['doubly']} D",
        RULE,
        "PRECEDENCE RELATIONS:",
        "jobnr.    #modes  #successors   successors",
    ]
    for job in instance.activities:
        after = following[job.id]
        lines.append(tabbed([job.id, len(job.modes), len(after), "", "".join(f"{successor} " for successor in after)]))
    lines += [
        RULE,
        "REQUESTS/DURATIONS",
        tabbed(["jobnr.", "mode", "dur", *(r.id for r in resources), ""]),
        "-" * 72,
    ]
    for job in instance.activities:
        for number, mode in enumerate(job.modes, 1):
            lines.append(tabbed([job.id if number == 1 else "", number, mode.duration, *demands(mode, resources), ""]))
    labels = tabbed(["", *(f"{resource.id[0]} {resource.id[1:]}" for resource in resources)])
    return as_output(
        [*lines, RULE, "", " RESOURCE AVAILABILITIES ", labels, tabbed(["", *amounts(resources)]), "", RULE]
    )
