"""Activity codes, user fields, notebooks and expenses, which XER keeps in tables of their own."""

import html
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from ....engine.model.plan import CustomField, FieldValue
from ....engine.model.plan.user_data import NOTHING_KEPT, kept_of
from ...tables.escapes import unescape
from . import codes
from .tables import Row, Tables, text_in

# HTML that shows nothing: <head>, <style> and <script> elements and comments, even if they never close.
_UNSEEN = re.compile(r"<(head|style|script)\b.*?(</\1>|\Z)|<!--.*?(-->|\Z)", re.IGNORECASE | re.DOTALL)
# A tag that ends a line, such as <br> or </p>.
_LINE_END = re.compile(r"<br\b[^<>]*>|</(p|div|li|tr|h[1-6])>", re.IGNORECASE)


def plain_text(cell: str) -> str:
    """A notebook holds HTML, sometimes after the bytes of a byte-order mark."""
    text = cell.replace('""', '"').replace(codes.LINE_BREAK, "\n").lstrip("\ufeffï»¿ÿþ")
    if not re.search(r"<(html|body|p|div|br)\b", text, re.IGNORECASE):
        return unescape(text.strip())
    text = _LINE_END.sub("\n", re.sub(r"[ \n]+", " ", _UNSEEN.sub("", text)))
    lines = (line.strip(" ") for line in re.sub(r"<[^<>]*>", "", text).split("\n"))
    return unescape(html.unescape("\n".join(lines)).replace("\xa0", " ").strip())


def notes_in(memos: Sequence[Mapping[str, str]], topics: Mapping[str, str]) -> str:
    """Where there are several, each has its topic on top."""
    texts = [plain_text(memo.get("task_memo") or memo.get("wbs_memo", "")) for memo in memos]
    if len(memos) > 1:
        texts = [f"{topics.get(memo.get('memo_type_id', ''), 'Note')}:\n{text}" for memo, text in zip(memos, texts)]
    return "\n\n".join(texts)


def topics_in(memo_types: Sequence[Mapping[str, str]]) -> dict[str, str]:
    return {row.get("memo_type_id", ""): text_in(row.get("memo_type", "")) for row in memo_types}


class UserData:
    """The fields of the rows that `owners` names: for each table, the numbers of its rows."""

    def __init__(self, tables: Tables, owners: Mapping[str, Collection[str]]) -> None:
        self.custom_fields: list[CustomField] = []
        self._values: dict[tuple[str, str], list[FieldValue]] = defaultdict(list)
        self.topics = topics_in([row.cells for row in tables.rows("MEMOTYPE")])
        self._read_codes(tables, owners["TASK"])
        self._read_fields(tables, owners)

    def fields_of(self, table: str, number: str) -> tuple[FieldValue, ...]:
        return tuple(self._values.get((table, number), ()))

    def _read_codes(self, tables: Tables, tasks: Collection[str]) -> None:
        kinds = {row["actv_code_type_id"]: row for row in tables.take("ACTVTYPE")}
        for number, row in kinds.items():
            kept = row.kept(("actv_code_type_id", "actv_code_type"))
            self.custom_fields.append(CustomField(codes.CODE_PREFIX + number, row.text("actv_code_type"), "task", kept))
        values = {
            row["actv_code_id"]: _code(row) for row in tables.rows("ACTVCODE") if row["actv_code_type_id"] in kinds
        }
        for row in tables.take("TASKACTV", lambda row: row["actv_code_id"] in values and row["task_id"] in tasks):
            self._values["TASK", row.cells["task_id"]].append(values[row.cells["actv_code_id"]])

    def _read_fields(self, tables: Tables, owners: Mapping[str, Collection[str]]) -> None:
        kinds = {row["udf_type_id"]: row for row in tables.take("UDFTYPE", lambda row: row["table_name"] in owners)}
        table_of = {number: row["table_name"] for number, row in kinds.items()}
        for number, row in kinds.items():
            owner, kept = codes.FIELD_OWNERS[table_of[number]], row.kept(("udf_type_id", "udf_type_label"))
            self.custom_fields.append(CustomField(codes.FIELD_PREFIX + number, row.text("udf_type_label"), owner, kept))

        def has_owner(row: Row) -> bool:
            return row["udf_type_id"] in kinds and row["fk_id"] in owners[table_of[row["udf_type_id"]]]

        for row in tables.take("UDFVALUE", has_owner):
            number, cells = row["udf_type_id"], row.cells
            value = cells.get("udf_text") or cells.get("udf_number") or cells.get("udf_date", "")
            kept = kept_of({"udf_code_id": cells["udf_code_id"]}) if "udf_code_id" in cells else NOTHING_KEPT
            self._values[table_of[number], row["fk_id"]].append(
                FieldValue(codes.FIELD_PREFIX + number, text_in(value), kept)
            )


def _code(row: Row) -> FieldValue:
    """A code's value is its short name, with its description if it has another."""
    words = dict.fromkeys(filter(None, (row.text("short_name"), row.text("actv_code_name"))))
    kept = kept_of({"actv_code_id": row["actv_code_id"]})
    return FieldValue(codes.CODE_PREFIX + row["actv_code_type_id"], ": ".join(words), kept)
