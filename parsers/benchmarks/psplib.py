"""PSPLIB and ProGen files, with one project or several."""

import re
from collections.abc import Sequence
from itertools import repeat

from ...engine.model import Instance, Mode, ProgenHeader, Project, Resource, limits
from ...engine.model.instance import assemble
from ..context import Context
from ..text_tools.numbers import check_count, wholes
from ..text_tools.text import Text
from .jobs import activities_from, availability_count, links_from, read_modes, resources_from
from .progen_sections import AVAILABILITIES, PRECEDENCE, PROJECTS, REQUESTS, ProgenFile

_SIGNATURE = re.compile(r"supersource|file\s+with\s+basedata|precedence\s+relations\s*:", re.IGNORECASE)


def recognises(text: Text) -> bool:
    return text.has_words and _SIGNATURE.search(text.content, 0, 4000) is not None


def read(text: Text, context: Context) -> Instance:
    return read_tables(ProgenFile(text))


def read_tables(file: ProgenFile) -> Instance:
    network = Precedence(file)
    return network.instance(_requests(file, network.mode_counts), _availabilities(file))


class Precedence:
    """The precedence relations, and the building of the instance around them.

    RCPSP/t shares this, but lays out its requests and availabilities differently.
    """

    def __init__(self, file: ProgenFile) -> None:
        self.file = file
        text = file.text
        self.mode_counts: list[int] = []
        self.successors: list[list[int]] = []
        rows = file.section(PRECEDENCE).rows
        for job, (line, words) in enumerate(rows[: file.size], 1):
            values = wholes(text, line, words)
            if values[0] != job:
                text.word_fail(line, 0, f"expected the row of job {job}, but found job {values[0]}")
            if len(values) < 3:
                text.word_fail(line, len(values), f"expected the numbers of modes and successors of job {job}")
            if values[2] != len(values) - 3:
                text.word_fault(line, 2, f"job {job} declares {values[2]} successors, but lists {len(values) - 3}")
            if not 1 <= values[1] <= limits.MODES:
                check_count(text, line, 1, values[1], "modes", limits.MODES)
                text.word_fail(line, 1, f"job {job} needs at least one mode")
            self.mode_counts.append(values[1])
            self.successors.append(values[3:])
        self.rows = file.expect_rows(PRECEDENCE, file.size, "jobs")

    def instance(self, modes: Sequence[tuple[Mode, ...]], resources: tuple[Resource, ...]) -> Instance:
        file = self.file
        header, projects, owners = _project_block(file)
        ids = list(map(str, range(1, file.size + 1)))
        links = links_from(file.text, ids, self.successors, lambda job, nth: (self.rows[job][0], 3 + nth))
        file.text.raise_faults()
        if len(projects) == 1 and not projects[0].release:
            projects = (self._without_mpm_time(projects[0], modes),)
        activities = activities_from(ids, modes, owners or repeat(None))
        return assemble(resources=resources, activities=activities, links=links, projects=projects, progen=header)

    def _without_mpm_time(self, project: Project, modes: Sequence[tuple[Mode, ...]]) -> Project:
        """Drop the project's MPM-Time if it equals the critical path, since a writer works that out afresh.

        Any other value is a sign of damage, and is kept with a warning. The path comes from a forward pass with the
        shortest modes, in the order of the jobs; if a successor comes before its job, the value is kept unchecked.
        """
        starts = [0] * (len(modes) + 1)
        length = 0
        for job, (job_modes, targets) in enumerate(zip(modes, self.successors), 1):
            if len(job_modes) == 1:
                finish = starts[job] + (job_modes[0].duration or 0)
            else:
                finish = starts[job] + min([mode.duration or 0 for mode in job_modes])
            if finish > length:
                length = finish
            for target in targets:
                if target <= job:
                    return project
                if finish > starts[target]:
                    starts[target] = finish
        if length == project.mpm_time:
            return project._replace(mpm_time=None)
        line = self.file.section(PROJECTS).rows[0][0]
        self.file.text.warn(line, f"MPM-Time is {project.mpm_time}, but the critical path is {length}")
        return project


def _project_block(file: ProgenFile) -> tuple[ProgenHeader | None, tuple[Project, ...], list[str | None]]:
    """The ProGen header, the projects, and each job's project, which is None for the source and the sink.

    MMLIB files have none of these. A file that has a part must have all, or a lost line would go unnoticed.
    """
    text = file.text
    has_origin = "file with basedata" in file.keys or "initial value random generator" in file.keys
    if not (has_origin or "projects" in file.keys or "horizon" in file.keys or PROJECTS in file.sections):
        return None, (), []
    header = ProgenHeader(file.count("horizon"))
    if has_origin:
        file.require("file with basedata")
        header = ProgenHeader(header.horizon, file.text_of("file with basedata"), file.seed())
    rows = file.expect_rows(PROJECTS, file.count("projects"), "projects")
    projects: list[Project] = []
    sizes = []
    for number, (line, words) in enumerate(rows, 1):
        values = wholes(text, line, words)
        if len(values) != 6 or values[0] != number:
            text.fail(line, f"expected project {number} with jobs, release, due date, cost and MPM-Time")
        _, jobs, release, due, cost, mpm_time = values
        projects.append(Project(str(number), release, due=due, tardiness_cost=cost, mpm_time=mpm_time))
        sizes.append(jobs)
    if len(rows) == 1 and sizes[0] == file.size:
        text.warn(rows[0][0], "the project's job count takes in the source and the sink")
        sizes[0] = max(0, file.size - 2)
    if not rows or sum(sizes) + 2 != file.size:
        line = rows[-1][0] if rows else file.keys["projects"]
        text.word_fail(line, 1, f"the projects hold {sum(sizes)} jobs, but the header calls for {file.size - 2}")
    owners: list[str | None] = [None]
    for project, size in zip(projects, sizes):
        owners += [project.id] * size
    return header, tuple(projects), [*owners, None]


def _requests(file: ProgenFile, counts: Sequence[int]) -> list[tuple[Mode, ...]]:
    text = file.text
    file.check_columns(REQUESTS)
    rows = [(line, wholes(text, line, words)) for line, words in file.section(REQUESTS).rows]
    modes = read_modes(text, rows, file.resource_ids, counts, 1)
    file.expect_rows(REQUESTS, sum(counts), "rows, one for each mode")
    return modes


def _availabilities(file: ProgenFile) -> tuple[Resource, ...]:
    text, ids = file.text, file.resource_ids
    file.check_columns(AVAILABILITIES)
    if not (rows := file.expect_rows(AVAILABILITIES, 1 if ids else 0, "rows")):
        return ()
    line, words = rows[0]
    if len(words) != (count := availability_count(ids)):
        two = " (a doubly constrained resource has a total and a capacity)" if count > len(ids) else ""
        text.word_fail(line, min(count, len(words)), f"expected {count} availabilities{two}, but found {len(words)}")
    return resources_from(ids, wholes(text, line, words, "an availability"))
