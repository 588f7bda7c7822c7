"""Keeping a place one place over time: through a change of code, a merger, or the suppression of a small district."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from xlpop.errors import Note, Refusal, Text, blame, listed, shown
from xlpop.tables.cells import Cell, is_blank
from xlpop.tables.fields import heading_key
from xlpop.tables.files.codes import code_text, level_of_code, read_codes
from xlpop.tables.files.reconcile import kept, series
from xlpop.tables.files.records import COUNTS, Area, Measure, Records, first_of_each, group_numbers
from xlpop.tables.files.sheets import read_sheets
from xlpop.tables.names import name_key
from xlpop.tables.tidy import AGGREGATE, DISTRICT, MUNICIPALITY, WARD

# Towns that became cities, and cities that were designated, with no change of boundary since the census before.
NEW_CODES = {
    "03305": "03216",  # 滝沢, 2014
    "04423": "04216",  # 富谷, 2016
    "11445": "11246",  # 白岡, 2012
    "12402": "12239",  # 大網白里, 2013
    "17344": "17212",  # 野々市, 2011
    "22137": "22140",  # 浜松市天竜区, 2024
    "23304": "23238",  # 長久手, 2012
    "40305": "40231",  # 那珂川, 2018
    "43201": "43100",  # 熊本, 2012
}
_OLD = ("old", "from", "旧", "合併前", "変更前")
_NEW = ("new", "to", "新", "合併後", "変更後")


def read_mergers(path: Path) -> list[tuple[Cell, Cell]]:
    """Pairs of an old and a new area. Where a side has a column of codes and one of names, the codes are used."""
    rows = [row for sheet in read_sheets(path)[:1] for row in sheet.cells if not all(map(is_blank, row))]
    for top, row in enumerate(rows[:20]):
        keys = [heading_key(cell) for cell in row]
        sides = [[c for c, key in enumerate(keys) if key.startswith(words)] for words in (_OLD, _NEW)]
        if all(sides):
            old, new = (max(side, key=lambda c: "code" in keys[c] or "コード" in keys[c]) for side in sides)
            return [(row[old], row[new]) for row in rows[top + 1 :] if not (is_blank(row[old]) and is_blank(row[new]))]
    raise Refusal(
        "合併の対応表には old（旧）と new（新）の見出しが必要です。",
        "A table of mergers needs the headings old and new.",
        str(path),
    )


def merge_areas(records: Records, mergers: list[tuple[Cell, Cell]]) -> Records:
    areas = records.areas
    numbers = {area.code: number for number, area in enumerate(areas) if area.code and area.level != AGGREGATE}
    into = {numbers[old]: numbers[new] for old, new in NEW_CODES.items() if old in numbers and new in numbers}
    if into:
        names = listed((f"{areas[new].name} {areas[old].code}→{areas[new].code}" for old, new in into.items()), 9)
        records.notes.append(
            Note(Text(f"コードが変わった {names} は同じ地域としました。", f"One place under a new code: {names}."))
        )
    with blame("--mergers"):
        into |= dict(_users_mergers(records, numbers, mergers))
        records = _added_up(records, into | _suppressed(records, numbers))
    records.notes += _vanished(records)
    return records


def _users_mergers(
    records: Records, numbers: dict[str, int], mergers: list[tuple[Cell, Cell]]
) -> Iterator[tuple[int, int]]:
    if not mergers:
        return
    areas = records.areas
    named: dict[str, list[int]] = {}
    for number, area in enumerate(areas):
        if area.level not in ("", AGGREGATE):
            named.setdefault(name_key(area.name), []).append(number)
    cells = [cell for pair in mergers for cell in pair]
    codes = [
        code_text(cell) if code_text(cell) in numbers and len(code_text(cell)) > 6 else code
        for cell, code in zip(cells, read_codes(cells), strict=True)
    ]

    def number_of(cell: Cell, code: str) -> int | None:
        found = [numbers[code]] if code in numbers else named.get(name_key(cell), [])
        if len(found) > 1 or is_blank(cell):
            each = listed((areas[number].code for number in found), 8)
            raise Refusal(
                f"「{shown(cell)}」は1つの地域に決まりません（{each}）。コードで指定してください。",
                f"'{shown(cell)}' is not one area ({each}). Give its code.",
            )
        return found[0] if found else None

    seen: dict[int, int] = {}
    unused = []
    for (old, new), old_code, new_code in zip(mergers, codes[::2], codes[1::2], strict=True):
        source, target = number_of(old, old_code), number_of(new, new_code)
        if source is None:
            unused.append(old)
            continue
        if target is None:
            level = level_of_code(new_code) if new_code else areas[source].level
            target = len(areas)
            areas.append(Area(new_code, new_code or shown(new, 100), level, areas[source].parent))
            named[name_key(new)] = [target]
            numbers |= {new_code: target} if new_code else {}
        if seen.setdefault(source, target) != target:
            raise Refusal(
                f"{shown(old)} の合併先が2つあります。分割は扱えないので、1つにしてください。",
                f"{shown(old)} goes into two areas. A split cannot be followed: keep one.",
            )
        if source != target:
            yield source, target
    if unused:
        names = listed(unused)
        records.notes.append(
            Note(
                Text(
                    f"対応表の {names} はファイルにありません。",
                    f"{names} of the table of mergers are not in the files.",
                )
            )
        )


def _suppressed(records: Records, numbers: dict[str, int]) -> dict[int, int]:
    """A suppressed district (秘匿) joins the district that holds its people (合算), under both their names."""
    areas = records.areas
    into = {}
    for number, area in enumerate(areas):
        if area.counted_in and area.level == DISTRICT:
            city, local = area.counted_in[:5], area.counted_in[5:]
            # The host may be a part of a district, and its code may have lost its zeros.
            hosts = (
                [city + local.zfill(6)[:4]] if len(local) > 4 else [city + local.zfill(4), city + local.zfill(6)[:4]]
            )
            if host := next((numbers[code] for code in hosts if code in numbers and code != area.code), None):
                into[number] = host
    if into:
        figures = records.figures
        kept(records, ~(figures.area.isin(list(into)) & figures.value.isna()).to_numpy())
        names = listed(areas[number].name for number in into)
        records.notes.append(
            Note(
                Text(
                    f"秘匿された地区 {names} は、合算先の地区と1つにしました。",
                    f"The suppressed districts {names} are one with the districts that count them.",
                )
            )
        )
    for number, host in into.items():
        areas[host] = areas[host]._replace(name=f"{areas[host].name}・{areas[number].name}")
    return into


def _added_up(records: Records, into: dict[int, int]) -> Records:
    if not into:
        return records
    final = np.arange(len(records.areas), dtype=np.int32)
    for old in into:
        trail = [old]
        while trail[-1] in into:
            if into[trail[-1]] in trail:
                name = shown(records.areas[old].name)
                raise Refusal(
                    f"{name} の合併が循環しています。対応表を直してください。",
                    f"The mergers of {name} run in a circle. Mend the table.",
                )
            trail.append(into[trail[-1]])
        final[old] = trail[-1]
    figures = records.figures
    members = figures.area.to_numpy()
    # Rates cannot be added up, so only a change of code applies to them.
    is_alone = np.bincount(final)[final] <= 2
    is_recoded = np.array(
        [NEW_CODES.get(area.code) == records.areas[new].code for area, new in zip(records.areas, final, strict=True)]
    )
    moves = np.isin(figures.measure, COUNTS) | (is_recoded & is_alone)[members]
    records.figures = figures.assign(
        area=np.where(moves, final[members], members), destination=final[figures.destination]
    )
    is_touched = np.isin(records.figures.area, final[list(into)]) | np.isin(
        records.figures.destination, final[list(into)]
    )
    touched = Records(records.figures[is_touched], records.areas, records.origins)
    groups, counts = group_numbers(*series(touched)), group_numbers(*series(touched, "age", "sex"))
    pairs = group_numbers(counts, members[is_touched], figures.destination[is_touched])
    firsts = first_of_each(groups)
    values = touched.figures.value.to_numpy()
    # The same place under two codes in one year is counted once.
    sums = np.bincount(groups, values)
    is_twice = (
        np.bincount(groups, is_recoded[members[is_touched]]).astype(bool)
        & (np.bincount(groups) == 2)
        & is_alone[members[is_touched]][firsts]
    )
    is_whole = np.bincount(groups) == np.bincount(counts[first_of_each(pairs)])[counts[firsts]]
    places = np.flatnonzero(is_touched)
    merged = records.figures.value.to_numpy().copy()
    merged[places[firsts]] = np.where(is_twice, values[firsts], np.where(is_whole, sums, np.nan))
    records.figures = records.figures.assign(value=merged)
    stays = ~is_touched
    stays[places[firsts]] = True
    return kept(records, stays)


def _vanished(records: Records) -> Iterator[Note]:
    """Municipalities that a later count of their prefecture lacks: a merger that xlpop cannot know."""
    figures = records.figures
    figures = figures[figures.measure == Measure.POPULATION]
    if figures.year.nunique() < 2:
        return
    prefixes = np.array(
        [int(a.code[:2]) if a.level in (MUNICIPALITY, WARD) and a.code[:2].isdigit() else 0 for a in records.areas]
    )
    is_ward = np.array([area.level == WARD for area in records.areas])
    counts = figures.iloc[first_of_each(group_numbers(figures.area, figures.year, figures.source))]
    counts = counts.assign(
        prefecture=prefixes[counts.area], ward=is_ward[counts.area], source=counts.source.where(counts.source != 1, 0)
    )
    last = counts[counts.prefecture > 0].groupby(["source", "prefecture", "ward", "area"]).year.max()
    gone = (
        last[last < last.groupby(["source", "prefecture", "ward"]).transform("max")]
        .index.get_level_values("area")
        .unique()
    )
    if len(gone):
        names = listed((f"{records.areas[area].code} {records.areas[area].name}" for area in gone), 6)
        yield Note(
            Text(
                f"{names} は後の年次にありません。合併したのなら --mergers で対応表を指定してください。",
                f"{names} are absent from later years. If they merged, give a table with --mergers.",
            )
        )
