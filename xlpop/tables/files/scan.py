"""A sheet in which each distinct cell is looked at once, however often it occurs."""

import math
import re
from itertools import chain

import numpy as np
import pandas as pd

from xlpop.tables.cells import Cell, Grid, is_blank, is_error
from xlpop.tables.numbers import parse_number

BLANK, TEXT, ERROR, MARK, NUMBER = range(5)  # a mark stands for a suppressed figure

_WHOLE = re.compile(r"\d{1,15}|[1-9]\d{0,2}(?:,\d{3}){1,4}", re.ASCII)


class Scan:
    def __init__(self, grid: Grid) -> None:
        height, width = len(grid), len(grid[0]) if grid else 0
        flat = np.fromiter(chain.from_iterable(grid), object, height * width)
        codes, distinct = pd.factorize(flat)
        self.distinct: list[Cell] = [*distinct.tolist(), ""]
        self.codes = np.where(codes < 0, len(distinct), codes).astype(np.int32).reshape(height, width)
        numbers = [_number(cell) for cell in self.distinct]
        self.numbers = np.array(numbers, dtype=float)  # of each distinct cell
        kinds = np.full(len(numbers), NUMBER, dtype=np.int8)
        for place in np.flatnonzero(np.isnan(self.numbers)).tolist():
            cell = self.distinct[place]
            kinds[place] = (
                BLANK if is_blank(cell) else ERROR if is_error(cell) else TEXT + 2 * (numbers[place] is not None)
            )
        self.kinds = kinds[self.codes]  # of each cell of the sheet
        # Some of e-Stat's files number every line, titles too.
        if height > 3 and width > 2 and (self.numbers[self.codes[:, 0]] == np.arange(1, height + 1)).all():
            self.codes[:, 0], self.kinds[:, 0] = len(distinct), BLANK

    def cell(self, row: int, column: int) -> Cell:
        return self.distinct[self.codes[row, column]]

    def filled(self, row: int) -> dict[int, Cell]:
        """A row's cells that are not blank, by column."""
        return {column: self.cell(row, column) for column in np.flatnonzero(self.kinds[row]).tolist()}

    def column(self, rows: np.ndarray, column: int) -> tuple[np.ndarray, list[Cell]]:
        """The distinct cells of part of a column, with "" for a blank, and each row's place among them."""
        places, codes = pd.factorize(np.where(self.kinds[rows, column] == BLANK, -1, self.codes[rows, column]))
        return places, [self.distinct[code] for code in codes.tolist()]


def _number(cell: Cell) -> float | None:
    if type(cell) is str and _WHOLE.fullmatch(cell):
        return float(cell.replace(",", ""))
    number = parse_number(cell)
    return None if number is not None and math.isinf(number) else number
