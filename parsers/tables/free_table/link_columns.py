"""Finding the ids and the links together: the links are the column whose entries name the ids."""

import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from .calendar import looks_like_date
from .durations import length_in
from .grid import Grid
from .references import Directory, plain_ids
from .roles import LINKS, NODES, ROW_NUMBERS, Roles

SAMPLE = 300
"""Columns are judged by so many rows."""
# The share of its entries that must name rows before a column is taken for links, with no heading to say so.
_GOOD_FIT = 0.75
# The share of links that must point up the table for them to be predecessors, with no heading to say so.
_MOSTLY_UPWARDS = 0.8
_MOST_ID_COLUMNS = 8
# An activity named by its two nodes: "1-2", "(1, 2)" or "1 -> 2".
_ARROW = re.compile(r"\(?([0-9]+) ?(?:->|[-–,→]) ?([0-9]+)\)?")
_NEVER_IDS = ("figure", "lag", "duration", "time", "start", "finish", "complete", "level", *LINKS)
# A column of ids has at least one distinct value for this many rows.
_MOST_ROWS_AN_ID = 3


class Pairing(NamedTuple):
    """A trial reading of the column `links` as links to the ids in the column `ids`.

    `fit` is the share of its entries that name rows. Each of the `arcs` is a row and a row that it names. `has_gap`
    says that some row has no links, as in any network. `only_numbers` says that no cell holds more than one bare
    number.
    """

    ids: int
    links: int
    fit: float
    arcs: frozenset[tuple[int, int]]
    has_gap: bool
    only_numbers: bool

    @property
    def points_upwards(self) -> bool:
        return sum(named < row for row, named in self.arcs) >= _MOSTLY_UPWARDS * len(self.arcs)

    @property
    def is_network(self) -> bool:
        """Whether the links fit the ids well and have no cycle."""
        sorter: TopologicalSorter[int] = TopologicalSorter()
        for row, named in self.arcs:
            sorter.add(row, named)
        try:
            sorter.prepare()
        except CycleError:
            return False
        return self.has_gap and bool(self.arcs) and self.fit >= _GOOD_FIT


def word_for_none(cells: list[str], directory: Directory, role: str = "predecessors") -> str:
    """The word that a column uses for "no links", or an empty string.

    If no cell is empty, that word must stand in the first row of predecessors or the last row of successors.
    """
    if not cells or not all(cells):
        return ""
    word = cells[0 if role == "predecessors" else -1]
    could_be_id = re.search("[0-9]", word) or (len(word) <= 2 and word.lower() != word.upper())
    return "" if could_be_id or directory.references_in(word) is not None else word


def link_type_columns(roles: Roles) -> list[int]:
    """The free columns that hold nothing but FS, SS, FF and SF."""
    columns = {at: " ".join(roles.grid.columns[at][:SAMPLE]) for at in roles.free_columns()}
    words = {at: set(re.findall(r"[^\s,;-]+", text)) for at, text in columns.items()}
    return [at for at, own in words.items() if own and own <= {"FS", "SS", "FF", "SF"}]


def find_ids_and_links(roles: Roles) -> None:
    """Give roles to the columns of ids, links, link types and lags: by their headings first, and then by content."""
    _find_arrows_with_counts(roles)
    for role in LINKS:
        headed = roles.suggested(role) if roles.is_open(role) else []
        if headed:
            roles.columns[role] = headed[0]
    if not roles.link_columns() and roles.is_open(*NODES) and all(map(roles.suggested, NODES)):
        roles.columns |= {role: roles.suggested(role)[0] for role in NODES}
    candidates = _id_candidates(roles)
    if roles.link_columns():
        _ids_for_links(roles, candidates)
    elif roles.is_open(*LINKS, *NODES):
        _links_by_content(roles, candidates)
    if "id" not in roles.columns:
        unique = [at for at in candidates if _can_name_rows(roles.grid, at)]
        roles.columns["id"] = unique[0] if unique else ROW_NUMBERS
    _more_link_columns(roles)
    for role, found in (("link_type", link_type_columns(roles)), ("lag", roles.suggested("lag"))):
        if found and roles.link_columns() and roles.is_open(role):
            roles.columns[role] = found[0]


def nodes_in_id(cell: str) -> tuple[str, str] | None:
    """An activity of an arrow network may be named by its nodes, as 1-2."""
    arrow = _ARROW.fullmatch(cell)
    return (arrow[1], arrow[2]) if arrow else None


def _find_arrows_with_counts(roles: Roles) -> None:
    """Beside ids such as 1-2, a table may say how many predecessors each has. Those numbers name no rows."""
    columns = roles.grid.columns
    if not roles.is_open(*LINKS):
        return
    for ids in roles.free_columns():
        if all(map(nodes_in_id, columns[ids])):
            arrows = list(filter(None, map(nodes_in_id, columns[ids])))
            arriving = Counter(head for _, head in arrows)
            counts = [str(arriving[tail]) for tail, _ in arrows]
            if counts in columns and set(counts) != {"0"}:
                roles.grid.clues[columns.index(counts)] = "figure"
                roles.columns.setdefault("id", ids)


def unheaded_links(roles: Roles) -> list[Pairing]:
    """The readings by which some free column holds a network of links."""
    free = [at for at in roles.free_columns() if roles.grid.clues[at] in ("", "name", "id", "from", "to")]
    free = [at for at in free if roles.grid.headings[at]] if roles.grid.has_header else free
    pairings = [pairing for ids in _id_candidates(roles) for pairing in _pairings(roles.grid, ids, free)]
    return [pairing for pairing in pairings if pairing.is_network]


def predecessor_rows(roles: Roles) -> list[list[int]]:
    """For each of the first rows, those that its predecessors column names."""
    directory = Directory(plain_ids(roles.cells("id")))
    return [[own.row for own in directory.references_in(cell) or ()] for cell in roles.cells("predecessors")[:SAMPLE]]


def _can_name_rows(grid: Grid, column: int) -> bool:
    if column == ROW_NUMBERS or grid.clues[column] in ("id", "wbs"):
        return column != ROW_NUMBERS
    cells = [cell for cell in grid.columns[column] if cell]
    is_text = not any(length_in(cell) or looks_like_date(cell) for cell in cells[:SAMPLE])
    return len(set(cells)) == len(cells) and (is_text or is_serial(cells))


def is_serial(cells: list[str]) -> bool:
    numbers = [cell for cell in plain_ids(cells[:SAMPLE]) if cell]
    return any(numbers == [str(first + step) for step in range(len(numbers))] for first in (0, 1))


def _id_candidates(roles: Roles) -> list[int]:
    """The columns that may hold the ids, likeliest first.

    Ids may repeat, since a table may have a row for each link.
    """
    if "id" in roles.columns:
        return [roles.columns["id"]]
    grid = roles.grid
    distinct = {at: len(set(grid.columns[at]) - {""}) for at in roles.free_columns()}
    found = [
        at
        for at, count in distinct.items()
        if _MOST_ROWS_AN_ID * count >= len(grid.rows) and grid.clues[at] not in _NEVER_IDS
    ]
    found.sort(key=lambda at: (grid.clues[at] != "id", not _can_name_rows(grid, at)))
    # Where rows have numbers of their own, a link to a missing number is a fault, and no row's position.
    is_numbered = any(grid.clues[at] == "id" and grid.columns[at][0][:1].isdigit() for at in found)
    return found[:_MOST_ID_COLUMNS] + ([] if is_numbered else [ROW_NUMBERS])


def _pairings(grid: Grid, ids: int, columns: list[int]) -> list[Pairing]:
    """Try each of the `columns` as links to the column `ids`."""
    directory = Directory(plain_ids(Roles(grid, {"id": ids}).cells("id")))
    pairings = []
    for column in columns:
        if column == ids or (ids != ROW_NUMBERS and grid.columns[column] == grid.columns[ids]):
            continue
        cells = grid.columns[column][:SAMPLE]
        none = word_for_none(cells, directory, "successors" if grid.clues[column] == "successors" else "predecessors")
        named = [[] if cell == none else directory.references_in(cell) for cell in cells]
        entries = [references for references in named if references != []]
        fit = sum(references is not None for references in entries) / len(entries) if entries else 1
        arcs = frozenset((row, own.row) for row, references in enumerate(named) for own in references or ())
        only_numbers = all(re.fullmatch(r"[0-9]*(\.0)?", cell) for cell in cells)
        pairings.append(Pairing(ids, column, fit, arcs, len(entries) < len(cells), only_numbers))
    return pairings


def _ids_for_links(roles: Roles, candidates: list[int]) -> None:
    """The column of links is known: take the column of ids that it fits best."""
    column = next(iter(roles.link_columns()))
    pairings = [pairing for ids in candidates for pairing in _pairings(roles.grid, ids, [column])]
    best = max(pairings, key=lambda pairing: (pairing.fit, pairing.is_network), default=None)
    if best is None or not best.arcs:
        return
    if best.ids != ROW_NUMBERS and roles.grid.clues[best.ids] != "id":
        rivals = [own for own in pairings if own.is_network and own.fit == best.fit and own.ids != ROW_NUMBERS]
        if len({own.arcs for own in rivals}) > 1:
            roles.ask("which column do the links name?", [roles.option("id", own.ids) for own in rivals])
    roles.columns["id"] = best.ids


def _links_by_content(roles: Roles, candidates: list[int]) -> None:
    """Find a column of links that no heading points to.

    Bare numbers may name rows by accident, so only lists and names are taken without asking the user.
    """
    pairings = unheaded_links(roles)
    convincing = [pairing for pairing in pairings if not pairing.only_numbers]
    if not convincing:
        options = [roles.option(role, own.links) for own in pairings[:2] for role in LINKS]
        if options:
            roles.ask("does a column of numbers hold links?", [*dict.fromkeys(options), "predecessors=none"])
        return
    best = max(convincing, key=lambda own: (own.fit, own.points_upwards, -candidates.index(own.ids)))
    reverse = frozenset((named, row) for row, named in best.arcs)
    rivals = [own for own in convincing if own.fit == best.fit and own.arcs not in (best.arcs, reverse)]
    rivals = [own for own in rivals if own.ids == best.ids or _can_name_rows(roles.grid, own.ids)]
    if rivals:
        options = [roles.option("predecessors", own.links) for own in (best, *rivals)]
        ids = ["id=row" if own.ids == ROW_NUMBERS else roles.option("id", own.ids) for own in (best, *rivals)]
        roles.ask("which column holds the links?", [f"{one},{other}" for one, other in zip(ids, options)])
    roles.columns["id"] = best.ids
    if not best.points_upwards:
        question = f"does {roles.grid.label(best.links)} list what comes before each row, or after it?"
        roles.ask(question, [roles.option(role, best.links) for role in LINKS])
    roles.columns["predecessors"] = best.links


def _more_link_columns(roles: Roles) -> None:
    """Links may go on under headings such as Pred 2, or spill into cells beyond the last heading."""
    grid = roles.grid
    for column, role in roles.link_columns().items():
        stem = grid.headings[column].rstrip("0123456789 _")
        for at in roles.free_columns():
            is_numbered = stem and re.fullmatch(rf"{re.escape(stem)}[ _]*[0-9]+", grid.headings[at])
            spills_over = column == grid.headed_width - 1 and at > column
            if is_numbered or spills_over:
                roles.more_links[at] = role
