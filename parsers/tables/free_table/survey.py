"""Giving each column its role. Where two readings would give different plans, the user is asked."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import permutations

from .calendar import looks_like_date
from .durations import Length, length_in
from .grid import Grid
from .link_columns import SAMPLE, find_ids_and_links, is_serial, nodes_in_id, predecessor_rows
from .roles import DATES, ESTIMATES, NODES, ROW_NUMBERS, Roles, roles_wished

# A column is of a kind if this share of its filled cells is. The rest are then reported as faults.
_LEAST_SHARE = 0.7
# A column is taken for early finishes if start plus duration gives it in this many rows, to within the rounding.
_ENOUGH_SUMS, _ROUNDING = 5, 0.011
# As textbooks head the optimistic, likely and pessimistic estimates.
_ESTIMATE_LETTERS = (("a", "m", "b"), ("o", "m", "p"), ("to", "tm", "tp"))


def survey(grid: Grid, wishes: Mapping[str, str]) -> Roles:
    roles = roles_wished(grid, wishes)
    if not grid.rows:
        grid.text.fail(grid.line, "the table has no activities")
    find_ids_and_links(roles)
    _find_durations(roles)
    for role in DATES:
        _take_headed(roles, role, looks_like_date if role in ("start", "finish") else bool)
    _take_headed(roles, "level", lambda cell: cell.isdigit())
    _take_headed(roles, "complete", lambda cell: length_in(cell.rstrip("% ")) is not None)
    _take_headed(roles, "resources", lambda cell: not cell[0].isdigit())
    _take_headed(roles, "constraint_type", bool)
    _take_headed(roles, "wbs", bool)
    _find_names(roles)
    return roles


def _mostly_holds(roles: Roles, column: int, is_of_kind: Callable[[str], object]) -> bool:
    cells = [cell for cell in roles.grid.columns[column][:SAMPLE] if cell.strip("-")]
    return bool(cells) and sum(bool(is_of_kind(cell)) for cell in cells) >= _LEAST_SHARE * len(cells)


def _take_headed(roles: Roles, role: str, is_of_kind: Callable[[str], object]) -> None:
    """Give the role to the first column whose heading suggests it and whose cells are of the right kind."""
    found = [at for at in roles.suggested(role) if _mostly_holds(roles, at, is_of_kind)]
    if found and roles.is_open(role):
        roles.columns[role] = found[0]


def _find_durations(roles: Roles) -> None:
    if "duration" in roles.columns or all(role in roles.columns for role in ESTIMATES):
        return
    grid = roles.grid
    numeric = [at for at in roles.free_columns() if _mostly_holds(roles, at, length_in)]
    if estimates := _estimate_columns(roles, numeric):
        roles.columns |= dict(zip(ESTIMATES, estimates))
        return
    by_clue = {clue: [at for at in numeric if grid.clues[at] == clue] for clue in ("duration", "time", "")}
    vague = [at for at in numeric if grid.clues[at] in ("", "name", "likely") and not is_serial(grid.columns[at])]
    with_units = [at for at in vague if _mostly_holds(roles, at, lambda cell: not re.fullmatch("[0-9.,]+", cell))]
    headed = by_clue["duration"] or roles.suggested("duration") or by_clue["time"]
    found = _without_copies(grid, headed or with_units or vague or by_clue[""])
    if len(found) > 1 and set(found) <= set(numeric):
        found = _explaining_early_finishes(roles, found, numeric) or found
    if len(found) != 1:
        options = [
            *_estimate_options(roles, numeric if len(numeric) == len(ESTIMATES) else found),
            *(roles.option("duration", at) for at in found),
        ]
        roles.ask("which column holds the durations?", options or ["duration=HEADING"])
    roles.columns["duration"] = found[0]
    has_links = roles.link_columns() or not roles.is_open(*NODES, "predecessors")
    if not headed and not has_links and not all(map(nodes_in_id, roles.cells("id"))):
        roles.ask("is this a table of activities? No column seems to hold links.", ["predecessors=none"])


def _estimate_columns(roles: Roles, numeric: list[int]) -> list[int]:
    """The optimistic, likely and pessimistic columns, if the headings show them and no column of durations."""
    grid = roles.grid
    by_heading = {grid.headings[at].lower().replace("_", ""): at for at in numeric}
    for letters in _ESTIMATE_LETTERS:
        three = [by_heading[letter] for letter in letters if letter in by_heading]
        if len(three) == len(letters) and _ascend(grid, three) and not roles.suggested("duration"):
            return three
    by_clue = {clue: [at for at in numeric if grid.clues[at] == clue] for clue in ("duration", "time", "", *ESTIMATES)}
    if not by_clue["duration"] and by_clue["optimistic"] and by_clue["pessimistic"]:
        likely = by_clue["likely"] or by_clue["time"] or by_clue[""]
        if len(likely) == 1:
            return [by_clue["optimistic"][0], likely[0], by_clue["pessimistic"][0]]
    return []


def _without_copies(grid: Grid, columns: list[int]) -> list[int]:
    """Leave out columns that repeat an earlier one. A sheet may show a part of its table again, beside it."""
    return [at for at in columns if not any(grid.columns[at] == grid.columns[own] for own in columns if own < at)]


def _explaining_early_finishes(roles: Roles, columns: list[int], numeric: list[int]) -> list[int]:
    """Those of the `columns` from which, taken as durations, a forward pass gives another numeric column."""
    before = predecessor_rows(roles)
    amounts = {at: [(length_in(cell) or Length(0)).amount for cell in roles.grid.columns[at]] for at in numeric}

    def gives(durations: list[float], finishes: list[float]) -> bool:
        starts = ((row, max(finishes[own] for own in named)) for row, named in enumerate(before) if named)
        fits = [durations[row] > 0 for row, start in starts if abs(start + durations[row] - finishes[row]) < _ROUNDING]
        return len(fits) == sum(map(bool, before)) and sum(fits) >= _ENOUGH_SUMS

    return [at for at in columns if any(gives(amounts[at], amounts[other]) for other in numeric if other != at)]


def _ascend(grid: Grid, columns: Sequence[int]) -> bool:
    """Whether in no row the amounts fall from one of these columns to the next."""
    rows = (map(length_in, cells) for cells in zip(*(grid.columns[at][:SAMPLE] for at in columns)))
    amounts = ([length.amount for length in row if length] for row in rows)
    return all(row == sorted(row) for row in amounts)


def _estimate_options(roles: Roles, columns: list[int]) -> list[str]:
    """Three columns that rise in every row may be the estimates."""
    for three in permutations(columns[:6], 3):
        if _ascend(roles.grid, three):
            return [",".join(roles.option(role, at) for role, at in zip(ESTIMATES, three))]
    return []


def _find_names(roles: Roles) -> None:
    grid, ids = roles.grid, roles.cells("id")
    texts = [
        at
        for at in roles.free_columns()
        if grid.clues[at] in ("", "name")
        and grid.columns[at] != ids
        and _mostly_holds(roles, at, lambda cell: re.search(r"[^\W\d]{2}", cell) and not looks_like_date(cell))
    ]
    varied = [at for at in texts if 2 * len(set(grid.columns[at])) > len(ids)]
    id_column = roles.columns["id"]
    ids_are_names = id_column != ROW_NUMBERS and _mostly_holds(roles, id_column, lambda cell: " " in cell)
    found = [at for at in texts if grid.clues[at] == "name"] or ([] if ids_are_names else varied)
    if found and roles.is_open("name"):
        roles.columns["name"] = max(found, key=lambda at: len(set(grid.columns[at])))
