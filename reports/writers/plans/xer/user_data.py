"""Activity codes, user fields and notebooks."""

import html
import re
from collections.abc import Sequence

from .....engine.model.plan import FieldValue, Plan, Task
from .....engine.model.plan.user_data import kept_rows
from .....parsers.plans.xer import codes
from .....parsers.plans.xer.user_data import notes_in, topics_in
from .....parsers.tables.escapes import escape
from . import defaults
from .tables import Tables, cell

_NUMBER_TYPES = ("FT_INT", "FT_FLOAT", "FT_FLOAT_2_DECIMALS", "FT_MONEY")
_NOTES_TOPIC = "999999"


def as_html(notes: str) -> str:
    """Blanks that HTML would swallow are escaped."""
    lines = (re.sub(r"(?<= ) ", "_x0020_", html.escape(escape(line))) for line in notes.split("\n"))
    return f"<html><body>{'<br>'.join(lines)}</body></html>"


def _value_column(data_type: str) -> str:
    if data_type in _NUMBER_TYPES:
        return "udf_number"
    return "udf_date" if data_type.endswith("_DATE") else "udf_text"


class UserData:
    def __init__(self, plan: Plan, tables: Tables) -> None:
        self._tables = tables
        self._topics = topics_in(tables.rows("MEMOTYPE"))
        self._value_columns = {}
        for field in plan.custom_fields:
            if field.id.startswith(codes.CODE_PREFIX):
                number = field.id.removeprefix(codes.CODE_PREFIX)
                tables.add("ACTVTYPE", {"actv_code_type_id": number, "actv_code_type": cell(field.name)}, field.kept)
                continue
            number, kind = field.id.removeprefix(codes.FIELD_PREFIX), str(field.kept.get("logical_data_type"))
            values = {"udf_type_id": number, "udf_type_label": cell(field.name)}
            tables.add("UDFTYPE", values, field.kept, defaults.USER_FIELD | {"udf_type_name": f"user_field_{number}"})
            self._value_columns[field.id] = _value_column(kind)

    def add_fields(self, fields: Sequence[FieldValue], owner: str, project: str | None) -> None:
        """`owner` is P6's number for the row that has them."""
        for field, value, kept in fields:
            if column := self._value_columns.get(field):
                values = {"udf_type_id": field.removeprefix(codes.FIELD_PREFIX), "fk_id": owner, "proj_id": project}
                self._tables.add("UDFVALUE", values | {column: cell(value)}, kept)
            else:
                values = {"task_id": owner, "actv_code_type_id": field.removeprefix(codes.CODE_PREFIX)}
                self._tables.add("TASKACTV", values | {"proj_id": project}, kept)

    def add_notes(self, task: Task, owner: str, project: str) -> None:
        """P6's own notebooks go back with their topics and their formatting, unless the notes have changed."""
        table, key, column = ("WBSMEMO", "wbs_id", "wbs_memo") if task.summary else ("TASKMEMO", "task_id", "task_memo")
        if task.notes == notes_in(kept_rows(task.kept, table), self._topics):
            self._tables.add_kept(table, task.kept)
        elif task.notes:
            if _NOTES_TOPIC not in self._topics:
                self._topics[_NOTES_TOPIC] = defaults.MEMO_TYPE["memo_type"]
                self._tables.add("MEMOTYPE", defaults.MEMO_TYPE | {"memo_type_id": _NOTES_TOPIC})
            values = {key: owner, "memo_type_id": _NOTES_TOPIC, "proj_id": project, column: as_html(task.notes)}
            self._tables.add(table, {"wbs_memo_id" if task.summary else "memo_id": None, **values})
