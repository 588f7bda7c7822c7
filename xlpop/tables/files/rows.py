"""What the columns of labels say of each row: its year, sex, age and measure, and where its area's name is.

One column may hold labels of several kinds, as when 男 stands above a run of ages.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

import numpy as np

from xlpop.errors import Note, Refusal, Text, listed, shown
from xlpop.tables.ages import as_excel_date, parse_ages, within_first_year
from xlpop.tables.cells import Cell, is_error
from xlpop.tables.files.addresses import address
from xlpop.tables.files.columns import Column
from xlpop.tables.files.dates import written_year, years_in_turn
from xlpop.tables.files.places import is_place
from xlpop.tables.files.records import SOURCE_NAMES, age_label, age_number
from xlpop.tables.files.roles import NAMES, OF_AREAS, Role
from xlpop.tables.files.scan import ERROR, Scan
from xlpop.tables.files.titles import Titles
from xlpop.tables.files.vocabulary import Label, compact, read_label
from xlpop.tables.names import TOTAL
from xlpop.tables.numbers import is_figure
from xlpop.tables.tidy import OFFICIAL

UNSAID = -9
# From the outermost to the innermost, where their numbers do not tell.
_NESTING = ("place", "source", "year", "measure", "subset", "sex", "age")
_ERA = re.compile("明治|大正|昭和|平成|令和|[mtshr]")
_PERSONAL_TRAIT = re.compile("未婚|有配偶|死別|離別|産業|職業|卒業|在学|国籍|持ち家|借家|農業")


@dataclass
class Cells:
    """A column of the body, as its distinct cells and each row's place among them."""

    role: Role
    heading: Cell
    index: int
    places: np.ndarray
    distinct: list[Cell]

    def each(self, values: list) -> np.ndarray:
        return np.array(values)[self.places]


@dataclass
class Rows:
    body: np.ndarray
    has_figures: np.ndarray
    says: dict[str, np.ndarray] = field(default_factory=dict)  # UNSAID where a row does not say
    areas: list[Cells] = field(default_factory=list)
    left_out: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=bool))
    notes: list[Note] = field(default_factory=list)


def read_rows(scan: Scan, body: np.ndarray, labels: list[Column], figures: list[int], titles: Titles) -> Rows:
    kinds, named = (scan.kinds[np.ix_(body, indices)] for indices in (figures, [column.index for column in labels]))
    # Text where every figure should be, beside a label, is a row of mistyped figures and no remark.
    has_figures = (kinds >= ERROR).any(axis=1) | (kinds.all(axis=1) & named.any(axis=1))
    rows = Rows(body, has_figures, left_out=np.zeros(len(body), dtype=bool))
    columns = [
        Cells(
            column.role, next((c for c in column.cells[::-1] if c), ""), column.index, *scan.column(body, column.index)
        )
        for column in labels
        if column.role not in (None, Role.REMARK)
    ]
    _join_eras(columns)
    has_names = any(cells.role in NAMES for cells in columns)
    for cells in [*_sections(scan, rows, columns, figures), *columns]:
        _require_no_errors(cells, rows)
        if cells.role in (*OF_AREAS, Role.DESTINATION) and not (cells.role in NAMES and _holds_other_labels(cells)):
            rows.areas.append(cells)
        elif cells.role is not Role.ERA:
            _read_column(cells, rows, titles, has_names or any(area.role in NAMES for area in rows.areas))
    for key, values in rows.says.items():
        rows.says[key] = _carried_down(values)
    return rows


def _carried_down(values: np.ndarray) -> np.ndarray:
    return values[np.maximum.accumulate(np.where(values != UNSAID, np.arange(len(values)), 0))]


def _require_no_errors(cells: Cells, rows: Rows) -> None:
    for place, cell in enumerate(cells.distinct):
        if is_error(cell) and (rows.has_figures & (cells.places == place)).any():
            raise _unreadable(cells, rows, place, Text("エラー値です", "an error"))


def _unreadable(cells: Cells, rows: Rows, place: int, cause: Text) -> Refusal:
    row = rows.body[np.argmax(rows.has_figures & (cells.places == place))]
    where, cell = address(int(row), max(cells.index, 0)), shown(cells.distinct[place])
    return Refusal(
        f"セル {where} の「{cell}」は{cause.ja}。そのセルを直してください。",
        f"Cell {where}, '{cell}', is {cause.en}. Mend it.",
    )


def _join_eras(columns: list[Cells]) -> None:
    """元号 and 年 in two columns are one year."""
    for eras, years in pairwise(columns):
        if any(eras.distinct) and all(cell == "" or _ERA.fullmatch(compact(cell)) for cell in eras.distinct):
            if eras.role not in (Role.ERA, Role.YEAR, Role.UNNAMED) or years.role not in (Role.YEAR, Role.UNNAMED):
                continue
            pairs, years.places = np.unique(eras.places * len(years.distinct) + years.places, return_inverse=True)
            joined = [
                (eras.distinct[era], years.distinct[year])
                for era, year in zip(*np.divmod(pairs, len(years.distinct)), strict=True)
            ]
            years.distinct = [f"{era}{shown(year)}" if era and year != "" else year for era, year in joined]
            eras.role, years.role = Role.ERA, Role.YEAR


def _sections(scan: Scan, rows: Rows, columns: list[Cells], figures: list[int]) -> list[Cells]:
    """Lines with no figures that head the rows below them from outside the columns of labels, as a column."""
    cells: dict[Cell, int] = {"": 0}
    places = np.zeros(len(rows.body), dtype=np.intp)
    indices = {column.index for column in columns}
    since: int | None = None
    for place in [*np.flatnonzero(~rows.has_figures).tolist(), len(rows.body)]:
        line = scan.filled(rows.body[place]) if place < len(rows.body) else {0: "総数"}
        column, cell = next(((c, cell) for c, cell in line.items() if not is_figure(cell)), (0, ""))
        label = read_label(cell)
        is_foreign = label.is_other_statistic and len(compact(cell)) < 30 and not is_place(cell)
        if (
            since is not None
            and label.tells_apart
            and (label.says.keys() & {"measure"} or place == len(rows.body) or "実数" in compact(cell))
        ):
            rows.left_out[since:place], since = True, None
        if since is not None and "実数" in compact(cell):
            rows.left_out[since:place], since = True, None
        if is_foreign and since is None and len(line) <= 2:
            since = place
            rows.notes.append(left_out_note([cell]))
        elif column not in indices and (label.tells_apart or is_place(cell)) and place < len(rows.body):
            places[place] = cells.setdefault(cell if not label.is_total or label.says else "男女計", len(cells))
    return [Cells(Role.UNNAMED, "", -1, places, list(cells))] if len(cells) > 1 else []


def left_out_note(cells: list[Cell]) -> Note:
    names = listed(dict.fromkeys(cells), 4)
    return Note(Text(f"{names} は読んでいません。", f"Left out: {names}."))


def _holds_other_labels(cells: Cells) -> bool:
    hints = (
        cell
        for cell in cells.distinct
        if isinstance(cell, date) or re.search(r"[男女歳才年]|^\d+[-~～+]|male", str(cell))
    )
    return any(label.tells_apart and not label.is_total for label in map(read_label, hints))


def _labels_of(cells: Cells, rows: Rows) -> list[Label]:
    """The distinct labels, read together: the heading and the neighbours say what a bare number is."""
    labels = [Label() if cell == "" else read_label(cell) for cell in cells.distinct]
    spelled = [label for cell, label in zip(cells.distinct, labels, strict=True) if not is_figure(cell)]
    has_ages = any(label.says.get("age", 0) >= 1000 and label.is_understood for label in spelled)
    has_years = any(label.year and label.is_understood for label in spelled) or cells.role is Role.YEAR
    if cells.role is Role.AGE and not any(
        len(label.year) > 2 and not as_excel_date(c) for c, label in zip(cells.distinct, labels, strict=True)
    ):
        has_ages = True
    written: dict[int, Cell] = {}
    for place, (cell, label) in enumerate(zip(cells.distinct, labels, strict=True)):
        if is_figure(cell) and not has_ages:
            labels[place] = (
                Label(year=written_year(cell)) if has_years and written_year(cell) else Label(rest=shown(cell))
            )
        elif has_ages and as_excel_date(cell):
            written[place], labels[place] = as_excel_date(cell), Label()
        elif has_ages and len(label.year) in (1, 2) and label.year.isdigit() and cells.role is Role.AGE:
            written[place], labels[place] = label.year, Label()
        elif label.says.get("age", 0) >= 1000 and label.is_understood:
            written[place] = str(age_label(label.says["age"]))
    if has_ages and any(re.search("[週月日]", cell) for cell in cells.distinct if isinstance(cell, str)):
        rows.left_out |= within_first_year([cells.distinct[place] for place in cells.places])
    for (place, _), age in zip(written.items(), parse_ages(list(written.values())), strict=True):
        labels[place] = Label(**{**vars(labels[place]), "says": labels[place].says | {"age": age_number(age or TOTAL)}})
    return labels


def _read_column(cells: Cells, rows: Rows, titles: Titles, has_names: bool) -> None:
    labels = _labels_of(cells, rows)
    counts = np.bincount(cells.places[rows.has_figures & ~rows.left_out], minlength=len(labels))
    said = [label.says | ({"year": 1} if label.year else {}) if label.is_understood else {} for label in labels]
    if cells.role is Role.UNIT:
        rows.says["unit"] = cells.each([says.get("unit", 1) for says in said])
        return
    unknown = [place for place, label in enumerate(labels) if not label.is_understood]
    keys = {key for says in said for key in says} | (
        {cells.role.name.lower()} & {"sex", "age", "year"} if not any(said) else set()
    )
    names = _names_among(cells, labels, unknown, keys, has_names)
    others = [place for place in unknown if place not in names and counts[place]]
    for place in names:
        said[place] = {"place": place}
    if not keys - {"unit"} and not names:
        _keep_the_total(cells, rows, labels, others)
        return
    for place in others:
        if not labels[place].is_other_statistic and keys & {"sex", "age", "year"} and not labels[place].is_recap:
            raise _unreadable(cells, rows, place, Text("年次・男女・年齢として読めません", "no year, sex or age"))
    if others:
        rows.notes.append(left_out_note([cells.distinct[place] for place in others]))
    nested = _nesting(cells, said)
    is_subtotal = [
        label.is_recap and not says.get("age") and "place" not in says for label, says in zip(labels, said, strict=True)
    ]
    dropped = cells.each(
        [UNSAID if cell == "" else place in others or is_subtotal[place] for place, cell in enumerate(cells.distinct)]
    )
    rows.left_out |= _carried_down(np.where(rows.has_figures | (dropped == UNSAID), dropped, 0)) == 1
    for key in (*nested, *(keys & {"unit", "per"})):
        values = cells.each([_value(key, nested, says, label) for says, label in zip(said, labels, strict=True)])
        if key == "place":
            places = np.where(values == -1, len(labels), np.where(values == UNSAID, len(labels) + 1, values))
            role = (
                cells.role
                if cells.role in NAMES
                else Role.PLACE
                if cells.index >= 0 or not has_names
                else Role.MUNICIPALITY
            )
            places[0] = len(labels) if values[0] == UNSAID and len(nested) > 1 and rows.has_figures[0] else places[0]
            rows.areas.append(Cells(role, cells.heading, cells.index, places, [*cells.distinct, "総数", ""]))
        else:
            _say(key, _years(cells, rows, labels, values, titles) if key == "year" else values, rows, cells)


def _names_among(cells: Cells, labels: list[Label], unknown: list[int], keys: set[str], has_names: bool) -> set[int]:
    """The cells that name places, among those that say nothing else."""
    places = {place for place in unknown if is_place(cells.distinct[place])}
    plain = [place for place in unknown if not labels[place].is_other_statistic]
    if cells.role in NAMES or (places and 2 * len(places) >= len(plain)):
        is_translation = has_names and cells.role not in NAMES and all(str(cells.distinct[p]).isascii() for p in places)
        return set() if is_translation else places | set(plain)
    is_corner = re.search(r"^$|区分|項目|[\\＼]", compact(cells.heading)) or cells.role in (Role.YEAR, Role.AGE)
    has_traits = any(_PERSONAL_TRAIT.search(compact(cells.distinct[place])) for place in unknown)
    return set(plain) if is_corner and not has_names and not keys and not has_traits else places if keys else set()


def _keep_the_total(cells: Cells, rows: Rows, labels: list[Label], others: list[int]) -> None:
    """Of a breakdown that xlpop does not use, such as marital status, only the total is wanted."""
    totals = [place for place, label in enumerate(labels) if label.is_total and label.is_understood]
    totals = totals or [
        place for place in others if re.search("総数|合計", compact(cells.distinct[place])) and len(others) < 20
    ]
    foreign = [place for place in others if labels[place].is_other_statistic or cells.role is Role.MEASURE]
    dropped = [place for place in others if place not in totals] if totals else foreign
    is_alias = any(
        len(set(zip(area.places, cells.places, strict=True))) == len(area.distinct) == len(cells.distinct) > 1
        for area in rows.areas
    )
    if is_alias:
        return
    if dropped:
        rows.left_out |= (
            _carried_down(cells.each([UNSAID if c == "" else p in dropped for p, c in enumerate(cells.distinct)])) == 1
        )
        rows.notes.append(left_out_note([cells.distinct[place] for place in dropped]))
    elif len(others) == 1 and not totals and cells.heading:
        heading, cell = shown(cells.heading), shown(cells.distinct[others[0]])
        rows.notes.append(Note(Text(f"{heading}が「{cell}」の表です。", f"The table is of {heading} '{cell}' alone.")))


def _nesting(cells: Cells, said: list[dict[str, int]]) -> list[str]:
    """The kinds of label in a column, outermost first: the outer a kind, the fewer rows name it."""
    counts = np.bincount(cells.places, minlength=len(said))
    rows = {key: sum(count for count, says in zip(counts, said, strict=True) if key in says) for key in _NESTING}
    return sorted((key for key in _NESTING if rows[key]), key=lambda key: rows[key]) or [cells.role.name.lower()]


def _value(key: str, nested: list[str], says: dict[str, int], label: Label) -> int:
    """A label ends what the inner kinds said above it, and a bare 総数 is the total of the innermost."""
    if key in says:
        return says[key]
    depths = [nested.index(other) for other in says if other in nested]
    is_within = key in nested and (nested.index(key) > min(depths) if depths else label.is_total and key == nested[-1])
    return (-1 if key == "place" else 0) if is_within else UNSAID


def _years(cells: Cells, rows: Rows, labels: list[Label], values: np.ndarray, titles: Titles) -> np.ndarray:
    looks_ahead = titles.says.get("source") == SOURCE_NAMES.index(OFFICIAL)
    written = cells.each([label.year if label.is_understood else "" for label in labels]).tolist()
    years = np.array(years_in_turn(written, looks_ahead))
    if any(label.is_period for label in labels):
        rows.says["period"] = cells.each([int(label.is_period) if label.year else UNSAID for label in labels])
    return np.where(values == UNSAID, UNSAID, np.where(years > 0, years, -1))


def _say(key: str, values: np.ndarray, rows: Rows, cells: Cells) -> None:
    # Where a column begins with a blank beside an area, its blanks are totals and not merged cells.
    first = np.argmax(rows.has_figures)
    if key in ("sex", "age") and cells.index >= 0 and (values[: first + 1] == UNSAID).all():
        outer = [
            area.each([cell != "" for cell in area.distinct]) & (np.diff(area.places, prepend=-1) != 0)
            for area in rows.areas
        ]
        outer += [(said != UNSAID) & (np.diff(said, prepend=UNSAID) != 0) for said in rows.says.values()]
        values = np.where((values == UNSAID) & np.any([np.zeros(len(values), bool), *outer], axis=0), 0, values)
    earlier = rows.says.get(key)
    rows.says[key] = values if earlier is None else np.where((values > 0) | (earlier == UNSAID), values, earlier)
