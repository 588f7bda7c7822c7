"""The labels that govern each cell of a form: its row's, its column's, and the titles above its table."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from xlpop import limits
from xlpop.books.forms.file import FormSheet, Position, too_large
from xlpop.books.forms.labels import Label, LabelReader
from xlpop.tables.cells import Cell, plain
from xlpop.tables.fields import CODE, YEAR
from xlpop.tables.numbers import is_figure

_FOOTNOTE = re.compile(r"[(]?(?:注|※|\*|資料|出典|出所|note|source)", re.IGNORECASE)


class Governing(NamedTuple):
    across: list[Position]  # the row's labels, the nearest first
    down: list[Position]  # the column's
    titles: list[Position]


class Headings:
    def __init__(self, sheet: FormSheet, reader: LabelReader) -> None:
        self.sheet = sheet
        self.labels: dict[Position, Label] = {}
        read = cache(reader.read)
        for position, cell in sorted(sheet.values.items()):
            named = self._named_above(position)
            if named is CODE and is_figure(cell):
                self.labels[position] = reader.of_code(cell)
            elif isinstance(cell, date) or (isinstance(cell, str) and not is_figure(cell)) or named is YEAR:
                self.labels[position] = read(cell)
        self.labels.update({at: read(sheet.values[at]) for at in _years_typed_as_numbers(sheet, reader.figures.years)})
        self._columns_of: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(self.labels):
            self._columns_of[row].append(column)
        self._filled_rows = {row for row, _ in sheet.values}
        self.height = max((row for row, _ in [*self.labels, *sheet.anchors]), default=-1) + 1
        self.width = max((column for _, column in [*self.labels, *sheet.anchors]), default=-1) + 1
        if self.height * self.width > limits.FORM_CELLS:
            raise too_large()

    def _named_above(self, position: Position) -> object:
        """What the line of labels that a cell stands in is called, such as コード."""
        row, column = position
        for above in range(row - 1, -1, -1):
            at = self.at(above, column)
            if at and (self.labels[at].names or not is_figure(self.sheet.values[at])):
                return self.labels[at].names
        return None

    def at(self, row: int, column: int) -> Position | None:
        """The label that a cell shows, its own or its merged cell's."""
        anchor = self.sheet.anchors.get((row, column), (row, column))
        return anchor if anchor in self.labels else None

    def empty_cells(self) -> dict[Position, Governing]:
        found = {
            position: labels
            for position, heading_row in self._under_headings()
            if (labels := self._own_labels(*position, heading_row))
        }
        body_rows = {row for row, _ in [*found, *self.sheet.values.keys() - self.labels.keys()]}
        titles = cache(lambda top: self._titles(top, body_rows))
        return {
            position: Governing(across, down, self._corner(top, down[0][0], across[0][1]) + titles(top))
            for position, (across, down, top) in found.items()
        }

    def _under_headings(self) -> Iterator[tuple[Position, int]]:
        for column in range(1, self.width):
            heading_row = None
            for row in range(self.height):
                if (at := self.at(row, column)) and at[1] > 0 and not self._is_alone(at):
                    heading_row = row
                elif heading_row is not None and not at and (row, column) not in self.sheet.taken:
                    yield (row, column), heading_row

    def _is_alone(self, at: Position) -> bool:
        """A remark or a unit in a row of its own heads no column. One year over its sexes does."""
        label = self.labels[at]
        return len(self._columns_of[at[0]]) == 1 and not (label.is_understood and label.says)

    def _own_labels(self, row: int, column: int, heading_row: int) -> tuple[list[Position], list[Position], int] | None:
        nearest = next((left for left in range(column - 1, -1, -1) if self.at(row, left)), None)
        if nearest is None or self._stands_outside(row, column, heading_row):
            return None
        across = self._row_labels(row, nearest, heading_row)
        if _FOOTNOTE.match(plain(self.labels[across[0]].text)):
            return None
        down, top = self._column_labels(heading_row, column, nearest)
        return (across, down, top) if down else None

    def _stands_outside(self, row: int, column: int, heading_row: int) -> bool:
        """Whether a row is the title or heading of the next table, or lies beyond a ruled one."""
        if (heading_row + 1, column) in self.sheet.boxed:
            return (row, column) not in self.sheet.boxed or self.at(row + 1, column) == (row + 1, column)
        following = next((later for later in range(row + 1, self.height) if later in self._filled_rows), None)
        is_heading_next = following is not None and self.at(following, column) == (following, column)
        return is_heading_next and (following == row + 1 or row - 1 not in self._filled_rows)

    def _row_labels(self, row: int, nearest: int, heading_row: int) -> list[Position]:
        """A blank in an outer column repeats the label above it."""
        found: list[Position] = []
        for column in range(nearest, -1, -1):
            lines = range(row, heading_row, -1)
            at = next(filter(None, (self.at(above, column) for above in lines)), None)
            if at is None:
                break
            if at[0] < row and self.at(row, column) is None and self._ends_at_own_row(at, nearest):
                continue
            found += [at, *self._section_heads(at, heading_row)]
        return list(dict.fromkeys(found))

    def _ends_at_own_row(self, at: Position, nearest: int) -> bool:
        """A code, or a total with no label beside it, is not repeated below."""
        label = self.labels[at]
        return (label.text.isdigit() and YEAR not in label.says) or (not label.says and not self.at(at[0], nearest))

    def _section_heads(self, at: Position, heading_row: int) -> list[Position]:
        """In one column such as 山形市, 男, 女, 米沢市, 男, 女, the heads of the sections that a label lies in."""
        line = list(dict.fromkeys(filter(None, (self.at(row, at[1]) for row in range(heading_row + 1, self.height)))))
        kinds = [frozenset(self.labels[other].says) for other in line]
        own = line.index(at)

        def is_listed(place: int) -> bool:
            return kinds[place] in kinds[max(place - 1, 0) : place] + kinds[place + 1 : place + 2]

        heads: list[Position] = []
        met = set(kinds[own])
        for place in range(own - 1, -1, -1):
            is_foreign = not self.labels[line[place]].is_understood
            if is_foreign and kinds[own] and is_listed(own) and kinds[place - 1 : place] != [kinds[own]]:
                return [*heads, line[place]]
            if kinds[place] - met:
                met |= kinds[place]
                if not is_listed(place) and (is_listed(own) or kinds.index(kinds[place]) < kinds.index(kinds[own])):
                    heads.append(line[place])
        return heads

    def _column_labels(self, lowest: int, column: int, labels_end: int) -> tuple[list[Position], int]:
        """The headings over a column, and their top row. A blank in an upper row repeats the one to its left."""
        found: list[Position] = []
        for row in range(lowest, -1, -1):
            at = next(filter(None, (self.at(row, left) for left in range(column, labels_end, -1))), None)
            if at is None or at[1] <= labels_end or (self._is_alone(at) and self.labels[at].unit):
                return list(dict.fromkeys(found)), row + 1
            if at == self.at(row, column) or self.at(row + 1, at[1]) != at:
                found.append(at)
        return list(dict.fromkeys(found)), 0

    def _corner(self, top: int, lowest: int, labels_end: int) -> list[Position]:
        return [(row, left) for row in range(top, lowest + 1) for left in self._columns_of[row] if left <= labels_end]

    def _titles(self, top: int, body_rows: set[int]) -> list[Position]:
        """The lines between a table and the one above it, the nearest first, and then the sheet's first line."""
        rows = list(takewhile(lambda row: row not in body_rows, range(top - 1, -1, -1)))
        first = min(self._filled_rows)
        if first < top and first not in rows and len(self._columns_of[first]) <= 2:
            rows.append(first)
        lines = [(row, column) for row in rows for column in self._columns_of[row]]
        return [at for at in lines if not _FOOTNOTE.match(plain(self.labels[at].text))]


def _years_typed_as_numbers(sheet: FormSheet, projected: list[int]) -> Iterator[Position]:
    """A count can look like a year. So only a line of evenly spaced years counts, or a year alone in its row."""
    lines: dict[tuple[int, int], list[Position]] = defaultdict(list)
    for position in sorted(sheet.values):
        lines[0, position[0]].append(position)
        lines[1, position[1]].append(position)
    for (direction, _), line in lines.items():
        runs: list[list[Position]] = [[]]
        for position in line:
            if _is_number(sheet.values[position]):
                runs[-1].append(position)
            elif runs[-1]:
                runs.append([])
        for run in runs:
            years = sorted({sheet.values[position] for position in run})
            are_years = all(1900 <= year <= 2200 and year == int(year) for year in years)
            is_even = len({later - earlier for earlier, later in pairwise(years)}) == 1
            known = len(set(years) & set(projected))
            if are_years and (known > 2 or (known == 2 and is_even) or (known and direction == 0 and len(line) == 1)):
                yield from run


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float | int) and not isinstance(cell, bool)
