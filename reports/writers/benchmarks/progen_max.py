"""ProGen/max files."""

from collections import Counter, defaultdict

from ....engine.model import Link
from ..draft import Draft, Output, Target
from ..link_forms import lags_by_row, retype
from ..numbering import letter_resources, number_jobs
from .rows import amounts, as_output, demands, tabbed

CARRIES = (
    "several modes",
    "nonrenewable resources",
    "doubly constrained resources",
    "maximum lags",
    "lags and link types",
)


def write(draft: Draft, target: Target) -> Output:
    letter_resources(draft)
    number_jobs(draft, 0)
    retype(draft, "SS")
    instance = draft.instance
    resources = instance.resources
    kinds = Counter(resource.kind for resource in resources)
    modes = {job.id: len(job.modes) for job in instance.activities}
    leaving: dict[str, list[Link]] = defaultdict(list)
    for link in instance.links:
        leaving[link.source].append(link)
    lines = [tabbed([len(modes) - 2, kinds["renewable"], kinds["nonrenewable"], kinds["doubly"]])]
    for job, count in modes.items():
        lags = [f"[{' '.join(lags_by_row(link, count, modes[link.target]))}]" for link in leaving[job]]
        lines.append(tabbed([job, count, len(lags), *(link.target for link in leaving[job]), *lags]))
    for activity in instance.activities:
        for number, mode in enumerate(activity.modes, 1):
            lines.append(tabbed([activity.id if number == 1 else "", number, mode.duration, *demands(mode, resources)]))
    return as_output([*lines, tabbed(amounts(resources))])
