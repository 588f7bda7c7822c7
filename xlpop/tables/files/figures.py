"""One table's figures as records: each takes its labels from its column, else its row, else the titles."""

from datetime import date

import numpy as np
import pandas as pd

from xlpop.errors import Note, Refusal, Text, shown
from xlpop.tables.files.addresses import address
from xlpop.tables.files.areas import read_areas
from xlpop.tables.files.blocks import Block
from xlpop.tables.files.columns import Column, read_columns
from xlpop.tables.files.given import Given
from xlpop.tables.files.records import COUNTS, LABELS, SOURCE_NAMES, Area, Measure, Origin, Records
from xlpop.tables.files.roles import CODES, NAMES, Role
from xlpop.tables.files.rows import UNSAID, Cells, Rows, left_out_note, read_rows
from xlpop.tables.files.scan import BLANK, ERROR, Scan
from xlpop.tables.files.settling import (
    Labels,
    require_sound_figures,
    selected,
    settle_measure,
    settle_years,
    without_subsets,
)
from xlpop.tables.files.titles import Titles, read_titles
from xlpop.tables.numbers import not_a_number
from xlpop.tables.tidy import CENSUS, MUNICIPALITY, OFFICIAL

WHOLE_AREA = "全域"  # the name of a table's one area, where nothing names it

_SAID = ("measure", "source", "year", "period", "sex", "age", "subset", "unit", "per")


def read_block(scan: Scan, block: Block, origin: Origin, given: Given, notes: list[Note]) -> Records | None:
    titles = read_titles(scan, block, origin.sheet)
    columns = read_columns(scan, block, titles)
    wanted = [c for c in columns if c.role is None and c.is_known and not c.is_foreign]
    wanted = [c for c in wanted if not c.is_recap or c.says.get("age") or c.place]
    if unused := [column.heading or "?" for column in columns if column.role is None and column not in wanted]:
        notes.append(left_out_note(unused))
    areas = [Area()]
    parts = []
    for labels, figures in _panels(columns, wanted):
        rows = read_rows(scan, block.body, labels, [column.index for column in figures], titles)
        notes += rows.notes
        parts.append(_read_panel(scan, rows, figures, titles, given, areas))
    said = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]} if parts else {}
    if said and titles.other_statistic and not said["measure"].all():
        notes.append(left_out_note([titles.other_statistic]))
        said = selected(said, said["measure"] > 0)
    if not said or not len(said["value"]):
        return None
    said = settle_measure(said, notes)
    said = settle_years(said, titles, given, notes)
    said = without_subsets(said, notes)
    if not len(said["value"]):
        return None
    require_sound_figures(scan, said, notes)
    is_count = np.isin(said["measure"], COUNTS)
    said["unit"] = np.where(is_count, np.maximum(said["unit"], 1), 1).astype(np.int32)
    if (said["unit"] > 1).any() or said["per"].any():
        said["value"] = np.where(
            is_count, (said["value"] * said["unit"]).round(6), said["value"] / np.maximum(said["per"], 1)
        )
    said["source"] = _sources(said, columns, given, notes)
    said["origin"] = np.zeros(len(is_count), dtype=np.int32)
    keys = (*LABELS, "value", "unit", "origin", "row", "column")
    return Records(pd.DataFrame({key: said[key] for key in keys}, copy=False), areas, [origin])


def _panels(columns: list[Column], wanted: list[Column]) -> list[tuple[list[Column], list[Column]]]:
    """Side-by-side parts of a table, as when ages 0-49 stand beside 50-99. Each repeats a column of labels."""
    panels: list[tuple[list[Column], list[Column]]] = [([], [])]
    indices = {column.index for column in wanted}
    last = max(indices, default=0)
    for column in columns:
        labels, figures = panels[-1]
        if column.index in indices:
            figures.append(column)
        elif column.role not in (None, Role.REMARK):
            repeats = [other for other in labels if other.role is column.role]
            if figures and repeats and column.index < last:
                panels.append(([other for other in labels if other.index < repeats[-1].index] + [column], []))
            elif not figures and len(panels) > 1:
                labels[:] = [other for other in labels if other.heading != column.heading] + [column]
            elif not (figures and repeats):
                labels.append(column)
    return [panel for panel in panels if panel[1]]


def _read_panel(
    scan: Scan, rows: Rows, figures: list[Column], titles: Titles, given: Given, areas: list[Area]
) -> Labels:
    indices = np.array([column.index for column in figures], dtype=np.int32)
    kinds = scan.kinds[np.ix_(rows.body, indices)]
    is_read = rows.has_figures & ~rows.left_out
    down, across = np.nonzero((kinds != BLANK) & is_read[:, None])
    said = {"row": rows.body.astype(np.int32)[down], "column": indices[across]}
    _require_numbers(scan, said, kinds[down, across])
    said["value"] = scan.numbers[scan.codes[said["row"], said["column"]]]
    for key in _SAID:
        by_column = np.array([column.says.get(key, 0) for column in figures], dtype=np.int32)
        default = np.int32(titles.says.get(key, 0))
        by_row = (
            np.where(rows.says[key] == UNSAID, default, rows.says[key]).astype(np.int32) if key in rows.says else None
        )
        if by_row is None:
            said[key] = np.where([key in column.says for column in figures], by_column, default)[across]
        else:
            said[key] = np.where(by_column[across] != 0, by_column[across], by_row[down])
    _add_areas(said, rows, figures, down, across, titles, given, areas)
    return said


def _require_numbers(scan: Scan, said: Labels, kinds: np.ndarray) -> None:
    if (kinds > ERROR).all():
        return
    first = np.argmax(kinds <= ERROR)
    row, column = int(said["row"][first]), int(said["column"][first])
    where, cell = address(row, column), scan.cell(row, column)
    if kinds[first] == ERROR:
        raise Refusal(
            f"セル {where} がエラー値（{shown(cell)}）です。そのセルを直し、再計算して保存してください。",
            f"Cell {where} holds an error ({shown(cell)}). Mend it, recalculate and save.",
        )
    text = not_a_number(cell).text
    raise Refusal(f"セル {where}: {text.ja}", f"Cell {where}: {text.en}")


def _add_areas(
    said: Labels,
    rows: Rows,
    figures: list[Column],
    down: np.ndarray,
    across: np.ndarray,
    titles: Titles,
    given: Given,
    areas: list[Area],
) -> None:
    prefecture, municipality = titles.prefecture, given.area or titles.municipality

    def added(columns: list[Cells]) -> np.ndarray:
        places, found = read_areas(columns, prefecture, municipality)
        numbers = np.array([len(areas) + place if area.name or area.code else -1 for place, area in enumerate(found)])
        areas.extend(found)
        return numbers.astype(np.int32)[places]

    def named(names: list[str]) -> np.ndarray:
        places, distinct = pd.factorize(np.array(names, dtype=object))
        return added([Cells(Role.PLACE, "", 0, places, list(distinct))])

    origins = [cells for cells in rows.areas if cells.role is not Role.DESTINATION]
    destinations = [Cells(Role.PLACE, "", 0, c.places, c.distinct) for c in rows.areas if c.role is Role.DESTINATION]
    by_row = added(origins)[down] if any(cells.role in (*NAMES, *CODES) for cells in origins) else None
    by_column = named([column.place or "総数" for column in figures])[across] if any(c.place for c in figures) else None
    said["destination"] = np.zeros(len(down), dtype=np.int32)
    if by_row is not None and (by_column is not None or (destinations and any(destinations[0].distinct))):
        said["area"], said["destination"] = (
            by_row,
            np.maximum(added(destinations[:1])[down] if by_column is None else by_column, 0),
        )
        _require_moves(said, rows, figures, areas)
    elif by_row is not None or by_column is not None:
        said["area"] = by_column if by_row is None else by_row
    elif name := given.area or titles.sheet_place or municipality or prefecture:
        municipality = ""
        said["area"] = named([name])[down * 0]
    else:
        is_population = np.isin(said["measure"], (0, Measure.POPULATION))
        said["area"] = np.where(is_population, len(areas), 0).astype(np.int32)
        areas.append(Area("", WHOLE_AREA, MUNICIPALITY))
    nameless = said["area"] < 0
    if (nameless & np.isin(said["measure"], (0, *COUNTS))).any():
        row = said["row"][np.argmax(nameless)] + 1
        raise Refusal(
            f"{row}行目に地域の名前もコードもありません。入力してください。", f"Row {row} names no area. Fill it in."
        )
    said["area"] = np.maximum(said["area"], 0)


def _require_moves(said: Labels, rows: Rows, figures: list[Column], areas: list[Area]) -> None:
    """Areas both down and across are a table of moves, whose corner must say which are the origins."""
    corner = " ".join(str(cells.heading) for cells in rows.areas)
    said["measure"] = np.where(said["destination"] > 0, Measure.MOVES, said["measure"]).astype(np.int32)
    if any(column.place for column in figures):
        is_origin, is_destination = (
            any(word in corner.casefold() for word in words)
            for words in (("移動前", "origin", "転出元"), ("移動後", "destination", "転入先"))
        )
        if is_origin == is_destination:
            raise Refusal(
                "地域が縦にも横にも並んでいます。移動数の表なら、縦の見出しを「移動前の住所地」か「移動後の住所地」にしてください。",
                "Areas run both down and across. If these are moves, head the first column 'origin' or 'destination'.",
            )
        if is_destination:
            said["area"], said["destination"] = said["destination"], said["area"]


def _sources(said: Labels, columns: list[Column], given: Given, notes: list[Note]) -> np.ndarray:
    sources, years = said["source"], said["year"]
    is_population = said["measure"] == Measure.POPULATION
    if given.source:
        return np.where(is_population, SOURCE_NAMES.index(given.source), 0).astype(np.int32)
    # No count lies in the future, and only IPSS heads a column 市などの別.
    if (is_population & (sources == 0) & (years > date.today().year)).any() or any(
        "市などの別" in c.heading for c in columns
    ):
        if not sources.all():
            text = Text(
                "将来の年次を含むので、推計値（official）として読みました。",
                "It reaches into the future, so it was read as a projection (official).",
            )
            notes.append(Note(text))
        sources = np.where(sources == 0, SOURCE_NAMES.index(OFFICIAL), sources)
    # Estimates between censuses stand in the same table as the censuses.
    is_estimate = (sources == SOURCE_NAMES.index(CENSUS)) & (years % 5 != 0) & (years != 1947)
    return np.where(is_population & ~is_estimate, sources, 0).astype(np.int32)
