"""Published totals against their parts: ages, sexes and areas. A difference beyond rounding is reported."""

from collections.abc import Iterator

import numpy as np

from xlpop.errors import Note, Text, listed
from xlpop.tables.files.prefectures import JAPAN
from xlpop.tables.files.reconcile import series
from xlpop.tables.files.records import COUNTS, Area, Measure, Records, first_of_each, group_numbers
from xlpop.tables.names import TOTAL
from xlpop.tables.tidy import DISTRICT, MUNICIPALITY, OFFICIAL, PREFECTURE, PROJECTED, SOURCES

_AGES, _SEXES, _AREAS = Text("年齢別", "ages"), Text("男女別", "sexes"), Text("地域別", "areas")


def check_totals(records: Records) -> list[Note]:
    figures = records.figures
    is_count = np.isin(figures.measure, COUNTS)
    counts = Records(
        figures if is_count.all() else figures[is_count].reset_index(drop=True), records.areas, records.origins
    )
    if not len(counts.figures):
        return []
    figures = counts.figures
    by_age, by_sex = (group_numbers(*series(counts, name)) for name in ("age", "sex"))
    ages, sexes = figures.age.to_numpy(), figures.sex.to_numpy()
    both = np.bincount(by_sex, sexes > 0)[by_sex] == 2
    notes = [
        *_differences(counts, by_age, ages == 0, ages > 0, _AGES),
        *_differences(counts, by_sex, sexes == 0, (sexes > 0) & both, _SEXES),
    ]
    overall = (ages == 0) & (figures.measure == Measure.POPULATION).to_numpy()
    totals = Records(figures[overall].reset_index(drop=True), records.areas, records.origins)
    if overall.any():
        for level in (PREFECTURE, MUNICIPALITY, DISTRICT):
            notes += _area_differences(totals, level)
    return [*notes, *_gaps(counts, by_age)]


def _differences(
    records: Records, groups: np.ndarray, totals: np.ndarray, parts: np.ndarray, by: Text
) -> Iterator[Note]:
    values, units, sources = (records.figures[name].to_numpy() for name in ("value", "unit", "source"))
    count = np.bincount(groups, parts)[groups[totals]]
    added = np.bincount(groups, np.where(parts, values, 0))[groups[totals]]
    # Whole persons add up exactly. Thousands, and projections, are each rounded.
    is_projection = np.isin(sources[totals], [1 + SOURCES.index(source) for source in (OFFICIAL, PROJECTED)])
    coarsest = np.maximum(
        units[totals], np.bincount(groups, np.where(parts, units, 0))[groups[totals]] / np.maximum(count, 1)
    )
    rounding = np.where(is_projection | (coarsest > 1), coarsest * (count + 1) / 2, 0.5)
    gaps = np.where(count > 0, np.nan_to_num(np.abs(added - values[totals])), 0)
    if (differing := gaps > rounding).any():
        worst = int(np.argmax(gaps * differing))
        record = int(np.flatnonzero(totals)[worst])
        what, total, cell = records.describe(record), values[record], records.cell(record)
        yield Note(
            Text(
                f"総数が{by.ja}の合計と合わない箇所が {differing.sum():,} あります。"
                f"差が最大なのは {what} で、総数 {total:,.0f}（{cell}）、合計 {added[worst]:,.0f} です。",
                f"{differing.sum():,} totals differ from the sum of their {by.en}."
                f" The widest gap is in {what}: {total:,.0f} ({cell}) against {added[worst]:,.0f}.",
            )
        )


def _area_differences(records: Records, level: str) -> Iterator[Note]:
    areas = records.areas
    numbers = {area.code or area.name: number for number, area in enumerate(areas) if area.level != DISTRICT}
    unnamed = next((number for number, area in enumerate(areas) if area.parent == TOTAL), 0)

    def whole(area: Area) -> int:
        key = {PREFECTURE: JAPAN, MUNICIPALITY: f"{area.code[:2]}000", DISTRICT: area.parent}[level]
        return numbers.get(key or "?", 0) or (unnamed if level != PREFECTURE else 0)

    # A suppressed district that is counted in another adds nothing.
    wholes = np.array([whole(area) if area.level == level and not area.counted_in else 0 for area in areas])
    own = records.figures.area.to_numpy()
    parts = wholes[own] > 0
    totals = np.isin(own, wholes[wholes > 0])
    if parts.any():
        labels = (*series(records, "area"), records.figures.origin)
        yield from _differences(
            records, group_numbers(np.where(parts, wholes[own], own), *labels), totals, parts, _AREAS
        )


def _gaps(records: Records, by_age: np.ndarray) -> Iterator[Note]:
    """Areas with fewer figures than their neighbours in the same table and year: blank cells, or a file cut short."""
    figures = records.figures
    firsts = figures.iloc[first_of_each(by_age)]
    areas = group_numbers(firsts.origin, firsts.year, firsts.measure, firsts.area)
    sizes = np.bincount(areas, np.bincount(by_age)).astype(int)
    each = firsts.iloc[first_of_each(areas)].assign(size=sizes)
    short = each[each["size"] < each.groupby(["origin", "year", "measure"])["size"].transform("median")]
    if len(short):
        names = listed(
            dict.fromkeys(
                f"{records.areas[a].name} {y or ''}".strip() for a, y in zip(short.area, short.year, strict=True)
            )
        )
        yield Note(
            Text(
                f"{names} は他の地域より数値が少ない表です。空欄や途切れがないか確認してください。",
                f"{names} have fewer figures than the other areas. Check for blanks, or a file cut short.",
            )
        )
