"""Finding the tables on a sheet: for each, its titles, its heading rows and its body."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xlpop.errors import Note, Text, listed
from xlpop.tables.cells import Cell, plain
from xlpop.tables.files.places import is_place
from xlpop.tables.files.roles import Role, role_of
from xlpop.tables.files.scan import BLANK, ERROR, MARK, NUMBER, TEXT, Scan
from xlpop.tables.files.vocabulary import read_label
from xlpop.tables.numbers import is_figure, parse_number
from xlpop.tables.years import CALENDAR_YEARS

Row = dict[int, Cell]  # the filled cells, by column

_MOST_HEADING_ROWS = 15
_MOST_ROWS_OUTSIDE_TABLES = 2_000
# e-Stat's rows of codes above the labels that run across.
_ROW_OF_CODES = re.compile(r"/.*コード|階層レベル")


@dataclass
class Block:
    titles: list[int]  # the rows since the table before
    headings: list[int]
    body: np.ndarray
    sheet_titles: list[int]  # those of the sheet's first table
    footnotes: list[int]


def find_blocks(scan: Scan, notes: list[Note]) -> list[Block]:
    filled = np.flatnonzero(scan.kinds.any(axis=1))
    blocks: list[Block] = []
    above: list[int] = []
    headings: dict[int, Row] = {}
    place = 0
    while place < len(filled) and len(above) < _MOST_ROWS_OUTSIDE_TABLES:
        index = int(filled[place])
        row = scan.filled(index)
        first = next(iter(row.values()))
        if isinstance(first, str) and _ROW_OF_CODES.fullmatch(plain(first)):
            pass
        elif headings and _begins_the_body(row, list(headings.values())):
            block = _block(scan, above, headings, filled[place:], blocks)
            blocks.append(block)
            above, headings = [], {}
            place = int(np.searchsorted(filled, block.body[-1]))
        else:
            above.append(index)
            if not _is_a_statement(first) and (headings or _may_head(row)):
                headings = dict([*headings.items(), (index, row)][-_MOST_HEADING_ROWS:])
        place += 1
    outside = [*(row for block in blocks for row in block.titles), *above]
    if stray := [row + 1 for row in outside if (scan.kinds[row] == NUMBER).sum() > 1]:
        rows = listed(stray)
        notes.append(
            Note(Text(f"見出しのない {rows} 行目は読んでいません。", f"Rows {rows}, under no heading, were not read."))
        )
    for block in blocks:
        block.footnotes = above
    return blocks


def _is_a_statement(cell: Cell) -> bool:
    """Whether a line is of the form `表題：, ...`."""
    return isinstance(cell, str) and plain(cell).endswith(":")


def _is_label(cell: Cell) -> bool:
    return not is_figure(cell) and read_label(cell).tells_apart


def _has_role(cell: Cell) -> bool:
    return role_of(cell) not in (None, Role.UNIT) and not is_figure(cell)


def _may_head(row: Row) -> bool:
    cells = list(row.values())
    numbers = [cell for cell in cells if is_figure(cell)]
    if numbers and not _is_a_run(numbers) and not any(map(_has_role, cells)) and len(numbers) >= len(cells) / 2:
        return False
    return (
        any(_has_role(cell) or _is_label(cell) for cell in cells) or sum(map(is_place, cells)) > 1 or len(numbers) > 1
    )


def _is_a_run(cells: list[Cell]) -> bool:
    """Whether bare numbers could be years or ages that head columns."""
    numbers = [parse_number(cell) or 0 for cell in cells]
    steps = {later - earlier for earlier, later in pairwise(numbers) if later > earlier}
    are_years = all(number.is_integer() and int(number) in CALENDAR_YEARS for number in map(float, numbers))
    return are_years or (len(numbers) > 2 and max(numbers) <= 130 and steps in ({1}, {5}, {1, 4, 5}))


def _begins_the_body(row: Row, headings: list[Row]) -> bool:
    cells = [cell for above in headings for cell in above.values()]
    labels = [read_label(cell) for cell in cells if _is_label(cell)]
    is_established = (
        any(map(_has_role, cells))
        or any(label.says or label.is_total for label in labels)
        or len(labels) + sum(is_place(cell) or is_figure(cell) for cell in cells) > 1
    )
    stacks = {column: tuple(above.get(column) for above in headings) for column in row}
    lowest = {
        column: next((cell for cell in stack[::-1] if cell is not None), None) for column, stack in stacks.items()
    }
    start = min(min(above) for above in headings)
    figures = [c for c, cell in row.items() if is_figure(cell) and c >= start and not _has_role(lowest[c])]
    if not is_established or all(lowest[column] is None for column in figures):
        return False
    roles = [column for column, cell in row.items() if _has_role(cell)]
    if any(
        not _has_role(lowest[column]) and (len(roles) > 1 or _is_a_run([row[c] for c in figures])) for column in roles
    ):
        return False
    numbers = [column for column in figures if parse_number(row[column]) == parse_number(row[column])]
    told_apart = len({stacks[column] for column in figures}) == len(figures) and None not in map(lowest.get, figures)
    if numbers and not told_apart and _is_a_run([row[column] for column in numbers]):
        return False
    # One bare year among labels, each under a label, is a second row of headings.
    stacked = sum(_is_label(cell) and lowest[c] is not None and _is_label(lowest[c]) for c, cell in row.items())
    return stacked < max(len(figures), 2)


def _block(scan: Scan, above: list[int], headings: dict[int, Row], rest: np.ndarray, before: list[Block]) -> Block:
    kinds = scan.kinds[rest[0]]
    headed = {column for row in headings.values() for column, cell in row.items() if _has_role(cell)}
    start = min(min(row) for row in headings.values())
    figures = [
        c for c in np.flatnonzero(kinds != TEXT).tolist() if c >= start and c not in headed and kinds[c] != BLANK
    ]
    figures = figures or np.flatnonzero(kinds >= MARK).tolist()
    rows = list(headings)
    sections: list[int] = []
    while len(rows) > 1 and _is_a_section(headings[rows[-1]], figures, [headings[row] for row in rows[:-1]]):
        sections.insert(0, rows.pop())
    while len(rows) > 1 and _is_a_title(headings[rows[0]], figures):
        del rows[0]
    body = rest[: _length_of_body(scan, rest, figures, [headings[row] for row in rows])]
    titles = [row for row in above if row not in (*rows, *sections)]
    return Block(titles, rows, np.array([*sections, *body]), before[0].titles if before else [], [])


def _is_a_section(row: Row, figures: list[int], above: list[Row]) -> bool:
    """Whether a last row of one label, such as 男, belongs to the rows below it and not to the column."""
    texts = [(column, cell) for column, cell in row.items() if not str(cell).isascii()] or list(row.items())
    column, cell = texts[0]
    if len(texts) > 1 or _has_role(cell) or not any(len(other) > 1 for other in above):
        return False
    label = read_label(cell)
    says = label.is_understood and (label.year or label.says.keys() & {"sex", "subset"})
    return bool(says or is_place(cell) or (column < figures[0] and label.tells_apart))


def _is_a_title(row: Row, figures: list[int]) -> bool:
    over_figures = [cell for column, cell in row.items() if column >= figures[0]]
    telling = [cell for cell in over_figures if is_figure(cell) or read_label(cell).tells_apart or is_place(cell)]
    roles = sum(map(_has_role, row.values()))
    return roles < 2 and len(telling) < 2 and not (roles and over_figures and len(row) > len(over_figures))


def _length_of_body(scan: Scan, rest: np.ndarray, figures: list[int], headings: list[Row]) -> int:
    """Up to the last row of figures before the next headings."""
    role_cells = {(column, cell) for row in headings for column, cell in row.items() if _has_role(cell)}
    length = 1
    # In growing stretches, so that a sheet of many small tables is still read in linear time.
    start, size = 1, 64
    while start < len(rest):
        rows = rest[start : start + size]
        kinds = scan.kinds[np.ix_(rows, figures)]
        has_figures = (kinds >= ERROR).any(axis=1)
        suspects = (kinds == TEXT).any(axis=1)
        for column, cell in role_cells:
            places, cells = scan.column(rows, column)
            suspects |= places == (cells.index(cell) if cell in cells else -1)
        ends = (p for p in np.flatnonzero(suspects).tolist() if _heads_anew(scan.filled(rows[p]), figures, role_cells))
        end = next(ends, None)
        length = start + int(np.flatnonzero(has_figures[:end]).max(initial=length - start - 1)) + 1
        if end is not None:
            break
        start, size = start + size, size * 4
    return length


def _heads_anew(row: Row, figures: list[int], role_cells: set[tuple[int, Cell]]) -> bool:
    over_figures = [row[column] for column in figures if column in row]
    if role_cells & set(row.items()) and len(row) > 1:
        return True
    labels = [cell for cell in over_figures if not str(cell).isascii() or not role_cells]
    labels = [cell for cell in labels or over_figures if _is_label(cell) or is_place(cell)]
    has_role = any(map(_has_role, row.values()))
    return len(labels) + has_role > 1 and len(labels) >= sum(map(is_figure, over_figures))
