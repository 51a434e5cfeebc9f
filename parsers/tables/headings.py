"""The activity table's own headings, and the other words that a reader and a writer agree on."""

import re
import unicodedata

# In English, German, French and Spanish. Of two headings for one column, the earlier here wins.
HEADINGS = {
    "id": "id activityid taskid activityno no nr number code".split(),
    "name": [
        *"name activityname taskname activity task title description".split(),
        *"vorgangsname nom nomdelatache nombre nombredetarea".split(),
    ],
    "duration": "duration dur originalduration dauer duree duracion".split(),
    "predecessors": "predecessors predecessor preds pred dependson after vorganger predecesseurs predecesoras".split(),
    "successors": "successors successor succs succ nachfolger successeurs sucesoras".split(),
    "not_before": "notbefore imposedstart earlieststart startnoearlierthan".split(),
    "finish_by": "finishby imposedfinish latestfinish finishnolaterthan deadline".split(),
}
OWN_COLUMNS = ("id", "name", "duration", "predecessors", "not_before", "finish_by")
LINK_COLUMNS = ("predecessors", "successors")
_COLUMNS = {key: column for column, keys in HEADINGS.items() for key in keys}
# The key of a heading such as "Duration (days)" or "Duration in working weeks". Group 2 is the unit.
_WITH_UNIT = re.compile(
    rf"({'|'.join(HEADINGS['duration'])})(?:in)?(?:working|work|calendar)?"
    "(d|days?|w|wks?|weeks?|h|hrs?|hours?|months?|tagen?|wochen|jours|semaines|dias|semanas)"
)


def heading_key(heading: str) -> str:
    """Its letters and digits, without case or accents."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", heading).casefold().replace("°", "o"))


def column_of(key: str) -> str | None:
    """Which of the table's own columns a heading is. Links may take several, as in Pred 1 and Pred 2."""
    if _WITH_UNIT.fullmatch(key):
        return "duration"
    numbered = _COLUMNS.get(key.rstrip("0123456789"))
    return _COLUMNS.get(key) or (numbered if numbered in LINK_COLUMNS else None)


def unit_in(key: str) -> str:
    """As in Duration (days), or nothing."""
    match = _WITH_UNIT.fullmatch(key)
    return match[2] if match else ""
