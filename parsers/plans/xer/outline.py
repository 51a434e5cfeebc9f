"""The work breakdown structure, as an outline with the activities in it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ....engine.model.plan import Task
from ....engine.model.plan.tasks import TimeUnit
from . import codes
from .tables import Row
from .user_data import UserData, notes_in

_MODELLED = ("proj_id", "wbs_name")


class Breakdown:
    """One project's WBS. A node whose parent is missing, or that lies on a loop of parents, goes to the top."""

    def __init__(
        self, rows: Sequence[Row], memos: Mapping[str, list[Row]], user_data: UserData, unit: TimeUnit
    ) -> None:
        self._memos, self._user_data, self._unit = memos, user_data, unit
        self._rows = {row["wbs_id"]: row for row in sorted(rows, key=lambda row: row.number("seq_num") or 0)}
        self._root = next((row for row in rows if row.flag("proj_node_flag")), None)

    def top(self, summary_id: str, name: str) -> Task:
        """The row for the whole project."""
        if self._root is None:
            return Task(summary_id, name, summary=True, unit=self._unit)
        return self._summary(self._root, None, "")._replace(id=summary_id)

    def outlined(self, activities: Mapping[str, list[Task]], top_id: str | None) -> Iterator[Task]:
        """The summaries and activities in outline order, by a depth-first walk.

        `activities` are grouped by WBS node. Under each node its activities come first, and then its lower nodes.
        """
        nodes = {number: row for number, row in self._rows.items() if row is not self._root}
        children: dict[str, list[Row]] = defaultdict(list)
        for row in nodes.values():
            children[row["parent_wbs_id"] if row["parent_wbs_id"] in nodes else ""].append(row)
        for number, tasks in activities.items():
            if number not in nodes:
                yield from (task._replace(parent=top_id) for task in tasks)
        placed = set()
        # The nodes at the top come first, so any other that is still not placed lies on a loop.
        waiting = [(row, top_id, "") for row in reversed([*children[""], *nodes.values()])]
        while waiting:
            row, parent, code_above = waiting.pop()
            if row["wbs_id"] in placed:
                continue
            placed.add(row["wbs_id"])
            summary = self._summary(row, parent, code_above)
            yield summary
            yield from (task._replace(parent=summary.id) for task in activities.get(row["wbs_id"], ()))
            waiting += [(child, summary.id, summary.wbs) for child in reversed(children[row["wbs_id"]])]

    def _summary(self, row: Row, parent: str | None, code_above: str) -> Task:
        memos = self._memos.get(row["wbs_id"], ())
        return Task(
            codes.WBS_PREFIX + row["wbs_id"],
            row.text("wbs_name"),
            parent,
            summary=True,
            unit=self._unit,
            wbs=".".join(filter(None, (code_above, row.text("wbs_short_name")))),
            notes=notes_in([memo.cells for memo in memos], self._user_data.topics),
            fields=self._user_data.fields_of("PROJWBS", row["wbs_id"]),
            kept=row.kept(_MODELLED, WBSMEMO=tuple(memo.kept() for memo in memos)),
        )
