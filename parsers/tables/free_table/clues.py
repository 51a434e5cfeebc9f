"""What a heading suggests about its column. These are stems in many languages, and a table can do without them."""

import re
import unicodedata
from functools import lru_cache

from ..headings import HEADINGS

# Each pattern is searched for in the `words_of` a heading. The first that matches wins, so "start slack" is a figure
# and "start node" is not a date.
_CLUES = {
    "lag": r"^(lag|lead lag|lag lead|zeitabstand|decalage|desfase|posposicion|запаздывание)( \w+)?$",
    "figure": r"slack|float|holgura|folga|puffer|marge|varian|deviat|\b(std|sd|sigma)\b|cost|kosten|cout|custo|biaya|"
    r"price|budget|[$€£]|\b(es|ef|ls|lf|tf|ff|est|eft|lst|lft|faz|fez|saz|sez)\b|\blate|crash|remaining|actual|"
    r"baseline|critic|priorit|\brisk|^work$|quiebre|acc?eler|percepat|количество|\b(number|no|count) of pre",
    "constraint_type": r"constraint type|einschrankungsart|type de contrainte|tipo de restric",
    "constraint_date": r"constraint date|einschrankungstermin|date de contrainte|(fecha|data) d[ea] restric",
    "not_before": r"not before|imposed start|no earlier than",
    "finish_by": r"finish by|imposed finish|no later than|deadline",
    "complete": r"(%|per ?cent) ?(complet|done|abgeschl|achev|conclu)|"
    r"^(completion|complete)( %)?$|progress|fortschritt|avance",
    "from": r"^(from|i|tail|von|de|desde)( node| event)?$|(start|begin|tail|i) (node|event)|nodo inicial",
    "to": r"^(to|j|head|nach|hasta)( node| event)?$|(end|finish|head|j) (node|event)|nodo final",
    "successors": r"suc+s?es|\bsuccs?\b|succeed|nachfolg|followed by|precedes|links to|\bnext\b|\bblocks\b|"
    r"последоват|后续|紧后|後続|후속|nastepn|opvolg|pengikut|posterieur|siguiente|suivant|sesudah",
    "predecessors": r"pred[ei]c|\bpreds?\b|^pre$|prece[dn]|depend|prere|pre re|vorgang?er|folgt|follows|\bafter\b|"
    r"dahulu|antece|anterior|предшеств|前置|紧前|先行|선행|poprzed|voorgang|oncul|blocked by",
    "optimistic": r"o[pt]?t+imist|^opt\b|\bbest\b|\bmin(imum)?\b(?!\W*$)|^min$|оптимист|iyimser|乐观",
    "pessimistic": r"pes+imist|^pess?\b|\bworst\b|\bmax(imum)?\b|пессимист|kotumser|悲观",
    "likely": r"likely|^most\b|prova[bv]|probab|realist|wahrscheinl|вероятн|olas[iı]|最可能",
    "resources": r"^resources?( names?)?$|recursos|ressource|assigned to|assignee|ресурс|资源",
    "level": r"outline level|gliederungsebene|niveau hierarchique|nivel de (esquema|estrutura)|^level$",
    "wbs": r"\b(wbs|edt|eap|psp)\b|outline number",
    "duration": r"\bdur|dauer|длительн|продолжит|工期|持续|期間|기간|trwania|\bsure|kesto|varighe|varaktig|"
    r"\bduur|trvani",
    "start": r"start|begin|anfang|debut|comienzo|inicio|inizio|mulai|начал|开始|開始",
    "finish": r"finish|\bende?\b|\bfine?\b|\bfim\b|\bstop\b|termino|selesai|(early|date of) completion|оконч|完成|終了",
    "time": r"time|tiempo|tempo|temps|zeit|waktu|czas|\b(days|weeks|hours|months|dias|tage|jours|hari)\b|expected|"
    r"estimate|length|时间|дн[ие]",
    "id": rf"^({'|'.join(HEADINGS['id'])})$|\bid\b|^cod|^kode|^n[o°]$|^#$",
    "name": r"name|nom|descri|desci|beschreib|title|task|activi|ativid|aktivit|tarea|kegiatan|назван|名称|任务",
}
_PATTERNS = {clue: re.compile(pattern) for clue, pattern in _CLUES.items()}


def words_of(heading: str) -> str:
    """Lower case without accents, and with a blank between the words of bestCase or best_case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return " ".join(re.findall(r"[^\W_]+|[%$€£#]", unicodedata.normalize("NFC", plain).casefold()))


@lru_cache(maxsize=1024)
def clue_in(heading: str) -> str:
    """The role that a heading suggests, or nothing. A "figure" is a float, a cost or the like."""
    words = words_of(heading)
    clue = next((clue for clue, pattern in _PATTERNS.items() if pattern.search(words)), "")
    return "figure" if "%" in words and clue != "complete" else clue
