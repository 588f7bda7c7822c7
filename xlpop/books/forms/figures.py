"""The figure that a cell of a form asks for."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from xlpop.errors import Text
from xlpop.tables.ages import Age, parse_age
from xlpop.tables.names import TOTAL, name_key
from xlpop.tables.sexes import FEMALE, MALE

ALL_AGES = Age(0, None)


class Place(NamedTuple):
    code: str
    name: str


class Wanted(NamedTuple):
    area: Place
    year: int
    sex: str
    age: Age
    unit: int  # persons


@dataclass(frozen=True)
class Doubt:
    """Why a cell stays empty, and the label at fault where there is one."""

    why: Text
    at: tuple[int, int] | None = None


class Figures:
    def __init__(self, tidy: pd.DataFrame, whole: str) -> None:
        groups = {label: age for label in tidy["age"].unique() if isinstance(age := parse_age(label), Age)}
        cohorts = tidy[tidy["age"].isin(groups) & tidy["sex"].isin([MALE, FEMALE])]
        self._counts: dict[tuple[Place, int], list[tuple[str, Age, float]]] = {}
        columns = (cohorts[name].tolist() for name in ("code", "name", "year", "sex", "age", "population"))
        for code, name, year, sex, age, population in zip(*columns, strict=True):
            self._counts.setdefault((Place(code, name), year), []).append((sex, groups[age], population))
        self.areas = list(dict.fromkeys(area for area, _ in self._counts))
        self.years = sorted({year for _, year in self._counts})
        self.whole = next(area for area in self.areas if name_key(area.name) == name_key(whole))

    def look_up(self, wanted: Wanted) -> float | Doubt:
        """In whole persons, or in the form's unit."""
        cohorts = self._counts.get((wanted.area, wanted.year))
        if cohorts is None:
            years = ", ".join(map(str, self.years))
            return Doubt(
                Text(
                    f"{wanted.year}年の値はありません（{years}）。", f"There is no figure for {wanted.year} ({years})."
                )
            )
        inside = [(sex, age, count) for sex, age, count in cohorts if wanted.age.holds(age)]
        ages = sorted({age for _, age, _ in inside}, key=lambda age: age.first)
        if not ages or Age(ages[0].first, ages[-1].last) != wanted.age:
            return Doubt(
                Text(
                    f"年齢 {wanted.age} は推計の年齢階級から作れません。",
                    f"The ages {wanted.age} cannot be made from the projection's age groups.",
                )
            )
        persons = round(sum(count for sex, _, count in inside if wanted.sex in (sex, TOTAL)))
        return persons if wanted.unit == 1 else persons / wanted.unit
