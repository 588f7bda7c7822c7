"""Settling what a table leaves open, or refusing it: its year, its parts of the population, its odd figures."""

import re

import numpy as np

from xlpop.errors import Note, Refusal, Text, listed, shown
from xlpop.tables.files.addresses import address
from xlpop.tables.files.given import Given
from xlpop.tables.files.records import KINDS, LABELS, Measure, group_numbers
from xlpop.tables.files.scan import Scan
from xlpop.tables.files.titles import Titles
from xlpop.tables.files.vocabulary import FOREIGNERS, IMPUTED, JAPANESE

Labels = dict[str, np.ndarray]  # for each figure of a table

_YEARS_IN_A_PERIOD = 5
_HIGHEST_FERTILITY = 1
_SUBSET_NAMES = {
    JAPANESE: Text("日本人", "Japanese nationals"),
    FOREIGNERS: Text("外国人", "foreign nationals"),
    IMPUTED: Text("不詳補完値", "imputed figures"),
}


def selected(said: Labels, chosen: np.ndarray) -> Labels:
    return said if chosen.all() else {key: values[chosen] for key, values in said.items()}


def _first_cell(said: Labels, chosen: np.ndarray) -> tuple[int, int]:
    first = np.argmax(chosen)
    return int(said["row"][first]), int(said["column"][first])


def settle_measure(said: Labels, notes: list[Note]) -> Labels:
    """Figures that nothing names are people, unless so many are negative that they are a balance of moves."""
    unnamed = said["measure"] == 0
    is_balance = (said["value"][unnamed] < 0).sum() > max(10, unnamed.sum() / 5)
    if is_balance:
        text = Text(
            "何の数値か書かれておらず、負の値が多いので、転入超過数として読みました。",
            "Nothing says what the figures are. As many are negative, they were read as net migration.",
        )
        notes.append(Note(text))
    measure = np.int32(Measure.NET if is_balance else Measure.POPULATION)
    return said | {"measure": np.where(unnamed, measure, said["measure"])}


def settle_years(said: Labels, titles: Titles, given: Given, notes: list[Note]) -> Labels:
    is_population = said["measure"] == Measure.POPULATION
    if (changes := is_population & (said["period"] > 0)).any():
        notes.append(Note(Text("期間についての数値は読んでいません。", "Figures for a span of years were left out.")))
        said, is_population = selected(said, ~changes), is_population[~changes]
    years = said["year"]
    if (years < 0).any() or (years.any() and not years.all() and len(titles.years) != 1 and not given.year):
        where = address(*_first_cell(said, years <= 0))
        raise Refusal(
            f"セル {where} の年次が分かりません。見出しを 2020 や 令和2年 の形にしてください。",
            f"The year of cell {where} cannot be told. Label it as 2020 or R2.",
        )
    if given.year and years.all() and (years != given.year).any():
        own = listed(np.unique(years).tolist())
        raise Refusal(
            f"{given.year}年と指定されましたが、表の年次は {own} です。「{given.year}=」を外してください。",
            f"It was given as {given.year}, but the table is of {own}. Leave out '{given.year}='.",
        )
    if not years.all():
        year = given.year or (titles.years[0] if len(titles.years) == 1 else 0)
        if not year and is_population.any():
            raise no_year(given, titles.years)
        if titles.years and year and year not in titles.years:
            own = listed(titles.years)
            notes.append(
                Note(
                    Text(
                        f"表題は {own} 年ですが、指定どおり{year}年としました。",
                        f"Its title says {own}, but it was read as {year}.",
                    )
                )
            )
        years = np.where(years == 0, np.int32(year), years)
    # IPSS dates these two by the period's end. A file of xlpop's own says `year` in English, and means the start.
    is_at_end = np.isin(said["measure"], KINDS["assumptions"][2:]) & (said["period"] == 0) & (years > 0)
    is_at_end &= titles.says.get("measure") in KINDS["assumptions"]
    return said | {"year": np.where(is_at_end, years - _YEARS_IN_A_PERIOD, years)}


def no_year(given: Given, candidates: tuple[int, ...] = ()) -> Refusal:
    example = f"{candidates[-1] if candidates else 2020}={given.path.name}"
    ja, en = (
        f"表題に年次が複数あります（{listed(candidates)}）",
        f"The titles name several years ({listed(candidates)})",
    )
    ja, en = (ja, en) if candidates else ("年次が書かれていません", "It names no year")
    return Refusal(
        f"{ja}。{example} の形で年次を指定してください。", f"{en}. Give the year with the file, as {example}."
    )


def without_subsets(said: Labels, notes: list[Note]) -> Labels:
    """All residents where the table gives them, else the Japanese and the foreigners added up, else what there is."""
    subsets = said["subset"]
    if not subsets.any():
        return said
    present = [subset for subset in _SUBSET_NAMES if (subsets == subset).any()]
    ja, en = ("・".join(_SUBSET_NAMES[s].ja for s in present), " and ".join(_SUBSET_NAMES[s].en for s in present))
    groups = group_numbers(*(said[key] for key in LABELS))
    whole, japanese, foreign = (np.bincount(groups, subsets == subset)[groups] for subset in (0, JAPANESE, FOREIGNERS))
    is_added = (whole == 0) & (japanese == 1) & (foreign == 1) & (subsets == JAPANESE)
    if is_added.any():
        foreigners = np.bincount(groups, np.where(subsets == FOREIGNERS, said["value"], 0))[groups]
        said = said | {"value": np.where(is_added, said["value"] + foreigners, said["value"])}
        notes.append(Note(Text("日本人と外国人を合計しました。", "Japanese and foreign nationals were added up.")))
    elif whole.any():
        notes.append(Note(Text(f"{ja}は総数と重なるので除きました。", f"Left out, beside the whole population: {en}.")))
    else:
        notes.append(Note(Text(f"{ja}だけの表です。", f"The table is of {en} alone.")))
        return said
    return selected(said, (subsets == 0) | is_added)


def require_sound_figures(scan: Scan, said: Labels, notes: list[Note]) -> None:
    values, measures = said["value"], said["measure"]
    is_population = measures == Measure.POPULATION

    def refuse(chosen: np.ndarray, ja: str, en: str) -> None:
        if chosen.any():
            cell = _first_cell(said, chosen)
            where, text = address(*cell), shown(scan.cell(*cell))
            raise Refusal(f"セル {where} の「{text}」: {ja}", f"Cell {where}, '{text}': {en}")

    is_signed = (measures == Measure.NET) | (measures == Measure.MIGRATION)
    refuse((values < 0) & ~is_signed, "負の値はありえません。確認してください。", "this cannot be negative. Check it.")
    refuse(
        np.isin(measures, (Measure.FERTILITY, Measure.QX))
        & (values > _HIGHEST_FERTILITY * np.maximum(said["per"], 1))
        & (said["age"] > 0),
        "率が1を超えています。千分率なら表題に「人口千対」と書いてください。",
        "the rate is over 1. If it is per thousand, say 'per 1,000' in the title.",
    )
    broken = is_population & (said["unit"] <= 1) & (values != np.floor(values)) & ~np.isnan(values)
    if broken.any():
        texts = {
            str(scan.distinct[code]).strip() for code in np.unique(scan.codes[said["row"], said["column"]][broken])
        }
        if all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}|.*[%％]", text) for text in texts):
            refuse(
                broken,
                "人数か、割合や千人単位か分かりません。人単位の整数にしてください。",
                "is this persons, a share or thousands? Write whole persons.",
            )
        where = address(*_first_cell(said, broken))
        notes.append(
            Note(
                Text(
                    f"人口に小数があります（セル {where} など）。単位を確認してください。",
                    f"Some populations are not whole, as in cell {where}. Check the unit.",
                )
            )
        )
