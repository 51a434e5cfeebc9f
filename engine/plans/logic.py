"""A plan's links and outline as one network, in an order that the passes can follow.

A summary is two steps. Its opening comes before its rows, and passes them the bounds from its predecessors. Its closing
comes after them, and its successors wait for that. So a link between two summaries stays one link.
"""

from typing import NamedTuple

from ..model.errors import ModelError, ModelFault
from ..model.graph import find_loops, topological_order
from ..model.plan import Outline, Plan, PlanLink
from ..model.wording import counted, enumerate_some, loop_in_words


class Arc(NamedTuple):
    """A link between two rows."""

    source: int
    target: int
    link: PlanLink

    @property
    def from_finish(self) -> bool:
        return self.link.type[0] == "F"

    @property
    def to_finish(self) -> bool:
        return self.link.type[1] == "F"


class Step(NamedTuple):
    """A node of the network: a summary's opening if `opens`, and otherwise an activity or a summary's closing."""

    row: int
    opens: bool


class Logic:
    """The precedence network of a plan. Building it raises ModelError if the links form a loop.

    - `incoming`, `outgoing`: each row's links.
    - `takes_part`: by row, whether the passes place it. They leave out inactive rows and levels of effort.
    - `order`: the steps of those rows, in topological order.
    - `steps`, `successors`: all steps, and the numbers of the steps that follow each. An activity or a closing has its
      row's number, and the openings come after all those.
    """

    def __init__(self, plan: Plan) -> None:
        self.tasks = plan.tasks
        self.outline = outline = Outline(plan.tasks)
        self.incoming: list[list[Arc]] = [[] for _ in plan.tasks]
        self.outgoing: list[list[Arc]] = [[] for _ in plan.tasks]
        self.stretching: list[Arc] = []
        """The links of levels of effort. They drive nothing, and may form loops."""
        self.warnings: list[str] = []
        within_summary = []
        for link in plan.links:
            source, target = outline.row_of[link.source], outline.row_of[link.target]
            if outline.is_under(source, target) or outline.is_under(target, source):
                within_summary.append(f"{link.source} -> {link.target}")
            elif plan.tasks[source].level_of_effort or plan.tasks[target].level_of_effort:
                self.stretching.append(Arc(source, target, link))
            elif outline.active[source] and outline.active[target]:
                arc = Arc(source, target, link)
                self.incoming[target].append(arc)
                self.outgoing[source].append(arc)
        if within_summary:
            self.warnings.append(
                f"{counted(len(within_summary), 'link')} between a summary and a task under it cannot be met, "
                f"and set no date: {enumerate_some(within_summary, 5)}"
            )
        self.takes_part = [active and not task.level_of_effort for task, active in zip(plan.tasks, outline.active)]
        self.order = self._ordered()

    def _ordered(self) -> list[Step]:
        """Set `steps` and `successors`, and return the steps that take part in topological order."""
        steps = [Step(row, False) for row in range(len(self.tasks))]
        entry = list(range(len(steps)))  # For each row, the step at which its predecessors arrive.
        for row, task in enumerate(self.tasks):
            if task.summary:
                entry[row] = len(steps)
                steps.append(Step(row, True))
        successors = [[entry[arc.target] for arc in arcs] for arcs in self.outgoing]
        # A summary's opening comes before its closing.
        successors += [[row] for row, _ in steps[len(self.tasks) :]]
        for row, parent in enumerate(self.outline.parents):
            if parent is not None:
                successors[entry[parent]].append(entry[row])
                successors[row].append(parent)
        self.steps, self.successors = steps, successors
        order = topological_order(successors)
        if len(order) < len(steps):
            loops = ([self.tasks[steps[step].row].label for step in loop] for loop in find_loops(successors))
            raise ModelError(ModelFault(("links",), f"the links form a loop: {loop_in_words(loop)}") for loop in loops)
        return [steps[step] for step in order if self.takes_part[steps[step].row]]

    def sequence_steps(self) -> list[int]:
        """For each activity, how many activities lie on the longest chain of links that ends with it."""
        before = [0] * len(self.tasks)  # The longest chain that leads up to the row.
        reached = [0] * len(self.tasks)  # The same with the row itself, or with the rows under a summary.
        for row, opens in self.order:
            parent = self.outline.parents[row]
            if opens or not self.tasks[row].summary:
                inherited = 0 if parent is None else before[parent]
                before[row] = max([inherited, *(reached[arc.source] for arc in self.incoming[row])])
                reached[row] = before[row] if opens else before[row] + 1
            if not opens and parent is not None:
                reached[parent] = max(reached[parent], reached[row])
        return reached
