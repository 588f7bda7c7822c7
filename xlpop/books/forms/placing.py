"""From a cell's labels to the figure that it wants. Where they could mean two things, it wants none."""

from collections import Counter
from typing import Any

from xlpop.books.forms.figures import ALL_AGES, Doubt, Wanted
from xlpop.books.forms.file import FormSheet, Position
from xlpop.books.forms.headings import Governing, Headings
from xlpop.books.forms.labels import Label, LabelReader
from xlpop.errors import Text, shown
from xlpop.tables.fields import AGE, REGION, SEX, YEAR
from xlpop.tables.names import TOTAL

Placed = list[tuple[Position | None, Label]]  # labels, each with its cell unless it is a sheet's or a range's name


def place(sheet: FormSheet, reader: LabelReader) -> dict[Position, Wanted | Doubt]:
    headings = Headings(sheet, reader)
    governed = headings.empty_cells()
    named = _names_by_cell(sheet, reader)
    for position, names in named.items():
        if names[0][0] == 1 and position not in sheet.taken:
            governed[position] = Governing([], [], [])
    found: dict[Position, Wanted | Doubt] = {}
    for position, governing in sorted(governed.items()):
        own: Placed = [(at, headings.labels[at]) for at in governing.across + governing.down]
        own += [(None, label) for _, label in named.get(position, [])]
        if not any(label.says or label.means_people or label.is_sum for _, label in own):
            continue  # some other table of the office's
        titles: Placed = [(at, headings.labels[at]) for at in governing.titles]
        titles += [(None, reader.read(sheet.name))] if governing.down else []
        doubt = _doubt_of_labels(own, titles) or _doubt_of_sums(governing, headings, reader)
        if position in sheet.not_for_counts:
            doubt = doubt or Doubt(
                Text("セルの書式が％か日付です。", "The cell is formatted as a percentage or a date.")
            )
        found[position] = doubt or _wanted(own, titles, reader)
    return _without_twins(found, governed)


def _names_by_cell(sheet: FormSheet, reader: LabelReader) -> dict[Position, list[tuple[int, Label]]]:
    """Each cell's range names that speak of population, with their sizes, the smallest first."""
    named: dict[Position, list[tuple[int, Label]]] = {}
    for name, positions in sorted(sheet.names, key=lambda pair: len(pair[1])):
        label = reader.read(name.replace("_", "・"))
        if label.means_people and (label.says or len(positions) == 1):
            for position in positions:
                named.setdefault(position, []).append((len(positions), label))
    return named


def _doubt_of_labels(own: Placed, titles: Placed) -> Doubt | None:
    for at, label in own:
        if not label.is_understood:
            text = shown(label.text)
            why = Text(
                f"「{text}」は推計した地域、年次、男女、年齢のどれでもありません。",
                f"'{text}' is no area, year, sex or age of the projection.",
            )
            return Doubt(why, at)
    says_population = any(label.means_people and not label.unit for _, label in own)
    for at, label in titles:
        if label.names_another_measure and not says_population:
            why = Text(
                f"表題「{shown(label.text)}」は推計人口以外も指します。人口の列の見出しに「人口」を入れてください。",
                f"The title '{shown(label.text)}' speaks of more than population. Put 'population' in its headings.",
            )
            return Doubt(why, at)
    if not any(label.means_people for _, label in own + titles):
        return Doubt(Text("表題にも見出しにも「人口」がありません。", "No title or heading says 'population'."))
    return None


def _doubt_of_sums(governing: Governing, headings: Headings, reader: LabelReader) -> Doubt | None:
    """計 is everyone only where the labels beside it leave nobody out."""
    for direction, line in enumerate((governing.across, governing.down)):
        for at in line:
            label = headings.labels[at]
            if not label.is_sum or label.says:
                continue
            beside = [other for where, other in headings.labels.items() if where[1 - direction] == at[1 - direction]]
            areas, ages = ({one for other in beside for one in other.says.get(kind, ())} for kind in (REGION, AGE))
            has_all_areas = not areas or areas | {reader.figures.whole} == set(reader.figures.areas)
            has_all_ages = not ages or (any(age.first == 0 for age in ages) and any(age.last is None for age in ages))
            if not has_all_areas or not has_all_ages:
                why = Text(
                    f"「{shown(label.text)}」は一部の合計かもしれません。SUM で求めるか、「総数」としてください。",
                    f"'{shown(label.text)}' may be the sum of a part. Use SUM there, or write 'total population'.",
                )
                return Doubt(why, at)
    return None


def _wanted(own: Placed, titles: Placed, reader: LabelReader) -> Wanted | Doubt:
    whole = reader.figures.whole
    chosen: dict[Any, Any] = {REGION: whole, SEX: TOTAL, AGE: ALL_AGES}
    for kind in (REGION, YEAR, SEX, AGE):
        said = [label.says[kind] for _, label in own if label.says.get(kind)]
        said = said or [label.says[kind] for _, label in titles if label.says.get(kind)][:1]
        if not said:
            continue
        options = set.union(*said)
        if kind is REGION:  # 山形県 山形市 is the city, and a code tells two towns of one name apart
            options = set.intersection(*[areas - {whole} for areas in said if areas != {whole}] or [{whole}])
        elif kind is AGE and None not in options:  # 75歳以上 under 65歳以上
            options = {age for age in options if all(other.holds(age) for other in options)}
        if len(options) != 1 or None in options:
            why = Text(f"見出しから{kind.japanese}が1つに決まりません。", f"The labels give more than one {kind.name}.")
            return Doubt(why)
        chosen[kind] = options.pop()
    if YEAR not in chosen:
        return Doubt(Text("見出しにも表題にも年次がありません。", "No heading or title gives a year."))
    if chosen[REGION] == whole and (stranger := _other_place(own, titles)):
        return stranger
    unit = next((label.unit for _, label in own + titles if label.unit), 1)
    return Wanted(chosen[REGION], chosen[YEAR], chosen[SEX], chosen[AGE], unit)


def _other_place(own: Placed, titles: Placed) -> Doubt | None:
    """A table about 仙台市 must not get the figures of 山形県 for want of an area."""
    if any(label.says.get(REGION) for _, label in own):
        return None
    for at, label in titles:
        if label.names_another_place:
            why = Text(
                f"表題「{shown(label.text)}」は推計していない地域を指すようです。",
                f"The title '{shown(label.text)}' seems to name an area that was not projected.",
            )
            return Doubt(why, at)
        if label.says.get(REGION):
            break
    return None


def _without_twins(
    found: dict[Position, Wanted | Doubt], governed: dict[Position, Governing]
) -> dict[Position, Wanted | Doubt]:
    """Two cells of one row or column of a table that want the same figure differ in something that was not read."""

    def lines(position: Position) -> list[object]:
        across, down, _ = governed[position]
        return [(found[position], position[0], across[0]), (found[position], down[0], position[1])] if down else []

    counts = Counter(line for position in found if isinstance(found[position], Wanted) for line in lines(position))
    twins = Doubt(Text("同じ見出しのセルが複数あり、区別できません。", "Several cells have the same labels."))
    return {
        position: twins if any(counts[line] > 1 for line in lines(position)) else wanted
        for position, wanted in found.items()
    }
