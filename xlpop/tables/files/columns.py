"""What the heading rows say of each column: that it holds labels, or which figures it holds."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlpop.errors import Refusal, shown
from xlpop.tables.ages import Age, as_excel_date, parse_age, parse_ages
from xlpop.tables.cells import Cell, is_error
from xlpop.tables.files.addresses import address
from xlpop.tables.files.blocks import Block
from xlpop.tables.files.dates import written_year, years_in_turn
from xlpop.tables.files.places import is_place
from xlpop.tables.files.records import SOURCE_NAMES, Measure, age_label, age_number
from xlpop.tables.files.roles import Role, role_of
from xlpop.tables.files.scan import ERROR, MARK, NUMBER, TEXT, Scan
from xlpop.tables.files.titles import Titles
from xlpop.tables.files.vocabulary import Label, compact, read_label
from xlpop.tables.numbers import is_figure, parse_number
from xlpop.tables.tidy import OFFICIAL


@dataclass
class Column:
    index: int
    cells: list[Cell]  # its headings from the top, with None for a blank
    role: Role | None = None  # None for a column of figures
    says: dict[str, int] = field(default_factory=dict)
    place: str = ""  # the area that all its figures are of
    is_known: bool = False  # some heading tells which figures these are
    is_foreign: bool = False  # some heading says that they are something else
    is_total: bool = False
    is_recap: bool = False

    @property
    def heading(self) -> str:
        return " ".join(dict.fromkeys(shown(cell) for cell in self.cells if cell is not None))


def read_columns(scan: Scan, block: Block, titles: Titles) -> list[Column]:
    """The columns that hold anything."""
    kinds = scan.kinds[block.body]
    rows = [scan.filled(row) for row in block.headings]
    with_figures = kinds[(kinds >= MARK).any(axis=1)]
    counts = {kind: (with_figures == kind).sum(axis=0) for kind in (TEXT, ERROR, MARK, NUMBER)}
    columns = []
    for index in range(kinds.shape[1]):
        column = Column(index, [row.get(index) for row in rows])
        texts, figures = counts[TEXT][index], sum(counts[kind][index] for kind in (ERROR, MARK, NUMBER))
        column.role = _role(column, texts, figures, scan, block, is_leading=all(other.role for other in columns))
        columns.append(column)
    _spread_merged_cells(columns)
    is_filled = kinds.any(axis=0)
    figures = [column for column in columns if column.role is None and (is_filled[column.index] or column.heading)]
    for depth, row in enumerate(block.headings):
        _read_heading_row(figures, depth, titles, row)
    _require_headings(figures, scan, block)
    return [column for column in columns if is_filled[column.index]]


def _role(column: Column, texts: int, figures: int, scan: Scan, block: Block, is_leading: bool) -> Role | None:
    for cell in reversed([cell for cell in column.cells if cell is not None]):
        role = role_of(cell)
        if role is Role.UNIT and figures > texts:
            continue
        if role and not (is_figure(cell) and not is_leading):
            return role
        if is_figure(cell) or read_label(cell).tells_apart:
            # A corner cell can hold the table's date or its measure, above a column of labels.
            return Role.UNNAMED if texts > figures and is_leading else None
    if texts > figures:
        return Role.UNNAMED
    if figures and is_leading:
        cells = [cell for cell in scan.column(block.body, column.index)[1] if cell != ""]
        numbers = [parse_number(cell) for cell in cells if is_figure(cell)]
        is_foreign = any(read_label(cell).is_other_statistic for cell in column.cells if cell is not None)
        if any(not is_figure(cell) and read_label(cell).year for cell in cells):
            return Role.YEAR
        if any(not is_figure(cell) and isinstance(parse_age(cell), Age) for cell in cells):
            return Role.AGE
        if not is_foreign and all(number is not None and 1800 < number < 2200 for number in numbers):
            return Role.YEAR
        if not is_foreign and numbers[:3] in ([0, 1, 2], [0, 5, 10], [0, 1, 5]):
            return Role.AGE
        return None if column.heading else Role.REMARK
    return None


def _spread_merged_cells(columns: list[Column]) -> None:
    """A heading spans the blank cells to its right that have a heading below them and none above."""
    own = [list(column.cells) for column in columns]
    for depth in range(len(own[0]) - 1):
        if _spread_centred_cells([column for column in columns if column.role is None and any(column.cells)], depth):
            continue
        for left, column, cells in zip(columns, columns[1:], own[1:], strict=False):
            is_open = all(cell is None for cell in cells[: depth + 1]) and column.cells[:depth] == left.cells[:depth]
            if is_open and left.role is None and column.role is None and any(c is not None for c in cells[depth + 1 :]):
                column.cells[depth] = left.cells[depth]


def _spread_centred_cells(columns: list[Column], depth: int) -> bool:
    """Where the row below repeats, as 総数 男 女 does, a heading may stand anywhere above its group."""
    below = [column.cells[depth + 1] for column in columns]
    if not below or None in below or below[0] not in below[1:]:
        return False
    size = below.index(below[0], 1)
    groups = [columns[start : start + size] for start in range(0, len(columns), size)]
    headings = [[column.cells[depth] for column in group if column.cells[depth] is not None] for group in groups]
    if below != below[:size] * len(groups) or any(len(cells) != 1 for cells in headings):
        return False
    for group, cells in zip(groups, headings, strict=True):
        for column in group:
            column.cells[depth] = cells[0]
    return True


def _read_heading_row(columns: list[Column], depth: int, titles: Titles, row: int) -> None:
    headed = [column for column in columns if column.cells[depth] is not None and compact(column.cells[depth]) != "-"]
    cells = [column.cells[depth] for column in headed]
    for column, cell in zip(headed, cells, strict=True):
        if is_error(cell):
            raise Refusal(
                f"見出しのセル {address(row, column.index)} がエラー値です。先にそのセルを直してください。",
                f"The heading in cell {address(row, column.index)} is an error. Mend that cell first.",
            )
    labels = _labels_across(cells, titles)
    looks_ahead = titles.says.get("source") == SOURCE_NAMES.index(OFFICIAL)
    years = years_in_turn([label.year for label in labels], looks_ahead)
    unknown = [cell for cell, label in zip(cells, labels, strict=True) if label.rest and not label.is_other_statistic]
    are_places = 2 * sum(map(is_place, unknown)) >= max(len(unknown), 1)
    for column, cell, label, year in zip(headed, cells, labels, years, strict=True):
        if are_places and label.rest and (is_place(cell) or not label.is_other_statistic) and not role_of(cell):
            column.place, column.is_known = str(cell), True
        elif label.is_understood:
            column.says |= label.says | ({"year": year or -1, "period": label.is_period} if label.year else {})
            column.is_known |= label.tells_apart or (
                not label.says and re.search("value|値|人", compact(cell)) is not None
            )
            column.is_total |= label.is_total
            column.is_recap |= label.is_recap
        elif not role_of(cell) and not _is_a_translation(cell, column, label):
            column.is_foreign = True


def _is_a_translation(cell: Cell, column: Column, label: Label) -> bool:
    above = [other for other in column.cells if other is not None and not str(other).isascii()]
    return str(cell).isascii() and column.is_known and bool(above) and not label.is_other_statistic


def _labels_across(cells: list[Cell], titles: Titles) -> list[Label]:
    """The labels of one row, read together: bare numbers are years or ages, as their neighbours show."""
    labels = [read_label(cell) for cell in cells]
    if titles.is_life_table or any(label.says.get("measure") in (Measure.LX, Measure.EXPECTANCY) for label in labels):
        labels = [
            read_label(str(cell).replace("死亡率", "死亡確率")) if label.is_other_statistic else label
            for cell, label in zip(cells, labels, strict=True)
        ]
    has_ages = any("age" in label.says and not is_figure(cell) for cell, label in zip(cells, labels, strict=True))
    has_years = any(label.year and not as_excel_date(cell) for cell, label in zip(cells, labels, strict=True))
    if not has_ages and has_years:
        bare = [written_year(cell) if is_figure(cell) else "" for cell in cells]
        return [Label(year=year) if year else label for year, label in zip(bare, labels, strict=True)]
    written: dict[int, Cell] = {}
    for place, (cell, label) in enumerate(zip(cells, labels, strict=True)):
        if label.says.get("age", 0) >= 1000:
            written[place] = str(age_label(label.says["age"]))
        elif has_ages and as_excel_date(cell):
            written[place], labels[place] = as_excel_date(cell), Label()
    distinct = list(dict.fromkeys(written.values()))
    ages = dict(zip(distinct, parse_ages(distinct), strict=True))
    for place, cell in written.items():
        label = labels[place]
        labels[place] = Label(**{**vars(label), "says": label.says | {"age": age_number(ages[cell] or "total")}})
    return labels


def _require_headings(columns: list[Column], scan: Scan, block: Block) -> None:
    """Figures beyond the last heading mean that cells have shifted, as when 1,234 is not quoted."""
    last = max((column.index for column in columns if column.heading), default=0)
    for column in columns:
        rows = np.flatnonzero(scan.kinds[block.body, column.index] == NUMBER)
        if column.index == last + 1 and rows.size:
            cell = address(int(block.body[rows[0]]), column.index)
            raise Refusal(
                f"セル {cell} の数値に見出しがありません。列がずれていないか確認し、見出しを付けるか消してください。",
                f"The figure in cell {cell} has no heading. Check for shifted cells, then head it or clear it.",
            )
