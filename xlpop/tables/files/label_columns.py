"""A column of labels, with its distinct cells read together: the heading and the neighbours say what a number is."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from xlpop.errors import shown
from xlpop.tables.ages import as_excel_date
from xlpop.tables.cells import Cell
from xlpop.tables.files.dates import written_year
from xlpop.tables.files.roles import Role
from xlpop.tables.files.vocabulary import Label, compact, read_label, with_ages_read_together
from xlpop.tables.numbers import is_figure

UNSAID = -9

_ERA = re.compile("明治|大正|昭和|平成|令和|[mtshr]")


@dataclass
class LabelColumn:
    role: Role
    heading: Cell
    index: int  # on the sheet, or -1
    places: np.ndarray  # for each row, its place in `distinct`
    distinct: list[Cell]  # a blank is ""

    def each(self, values: list) -> np.ndarray:
        """For each row, the value of its cell, from a value for each distinct cell."""
        return np.array(values)[self.places]

    @property
    def is_filled(self) -> np.ndarray:
        return self.each([cell != "" for cell in self.distinct])


def carried_down(values: np.ndarray, is_said: np.ndarray) -> np.ndarray:
    """A row that says nothing repeats the one above, as a merged cell does."""
    return values[np.maximum.accumulate(np.where(is_said, np.arange(len(values)), 0))]


def with_eras_joined(columns: list[LabelColumn]) -> list[LabelColumn]:
    """平成 and 27 in two columns are one year."""
    joined = list(columns)
    for place, (eras, years) in enumerate(pairwise(columns)):
        may_be = eras.role in (Role.ERA, Role.YEAR, Role.UNNAMED) and (years.role is Role.YEAR or years.heading == "")
        if may_be and all(cell == "" or _ERA.fullmatch(compact(cell)) for cell in eras.distinct):
            size = len(years.distinct)
            pairs, places = np.unique(eras.places * size + years.places, return_inverse=True)
            cells = [(eras.distinct[pair // size], years.distinct[pair % size]) for pair in pairs.tolist()]
            distinct = [f"{era}{shown(year)}" if era and year != "" else year for era, year in cells]
            joined[place] = replace(eras, role=Role.ERA)
            joined[place + 1] = replace(years, role=Role.YEAR, places=places, distinct=distinct)
    return [column for column in joined if column.role not in (Role.ERA, Role.REMARK)]


def read_labels(column: LabelColumn) -> list[Label]:
    cells = column.distinct
    labels = [Label() if cell == "" else read_label(cell) for cell in cells]
    spelled = [
        label
        for cell, label in zip(cells, labels, strict=True)
        if label.is_understood and not is_figure(cell) and not as_excel_date(cell)
    ]
    has_years = any(len(label.year) > 2 for label in spelled)
    if any(label.has_age_group for label in spelled) or (column.role is Role.AGE and not has_years):
        # A life table writes its ages as 0年.
        labels = [read_label(label.year) if re.fullmatch(r"\d\d?", label.year) else label for label in labels]
        return with_ages_read_together(cells, labels)
    are_years = has_years or column.role is Role.YEAR

    def bare(cell: Cell) -> Label:
        return Label(year=written_year(cell)) if are_years and written_year(cell) else Label(rest=shown(cell))

    return [bare(cell) if is_figure(cell) else label for cell, label in zip(cells, labels, strict=True)]
