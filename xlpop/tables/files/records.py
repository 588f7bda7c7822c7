"""The form in which every file's figures meet: one record of numbers for each figure."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlpop.errors import Note, shown
from xlpop.tables.ages import BIRTHS, UNKNOWN, Age, AgeLabel
from xlpop.tables.files.addresses import address
from xlpop.tables.names import TOTAL
from xlpop.tables.sexes import FEMALE, MALE
from xlpop.tables.tidy import SOURCES

Numbers = NDArray[np.int32]

SEXES = (TOTAL, MALE, FEMALE)
SOURCE_NAMES = ("", *SOURCES)
_AGE_WORDS = (TOTAL, UNKNOWN, BIRTHS)
_OPEN = 999
_MOST_SPARE = 4


class Measure(IntEnum):
    """What a figure measures. The name, in lower case, is its column in a frame."""

    POPULATION = 1
    QX = 2
    MX = 3
    LX = 4
    YEARS_LIVED = 5
    EXPECTANCY = 6
    FERTILITY = 7
    IN = 8
    OUT = 9
    NET = 10
    MOVES = 11
    SURVIVAL = 12
    MIGRATION = 13
    CHILD_WOMAN_RATIO = 14
    SEX_RATIO = 15


KINDS = {
    "population": (Measure.POPULATION,),
    "life_tables": (Measure.QX, Measure.MX, Measure.LX, Measure.YEARS_LIVED, Measure.EXPECTANCY),
    "fertility": (Measure.FERTILITY,),
    "moves": (Measure.IN, Measure.OUT, Measure.NET, Measure.MOVES),
    "assumptions": (Measure.SURVIVAL, Measure.MIGRATION, Measure.CHILD_WOMAN_RATIO, Measure.SEX_RATIO),
}

# In each of these, 0 stands for the total, or for "not said". `area` and `destination` index `Records.areas`.
LABELS = ("measure", "source", "area", "destination", "year", "sex", "age")


class Area(NamedTuple):
    code: str = ""
    name: str = ""
    level: str = ""
    parent: str = ""  # a district's municipality: its code, or else its name
    counted_in: str = ""  # the code of the district that holds the people of this suppressed one


class Origin(NamedTuple):
    file: str
    sheet: str

    def __str__(self) -> str:
        return f"{self.file} [{shown(self.sheet, 31)}]" if self.sheet else self.file


@dataclass
class Records:
    """`figures` has LABELS, then `value` (NaN if suppressed), `unit` (in persons), `origin`, `row` and `column`."""

    figures: pd.DataFrame
    areas: list[Area]  # the first is no area
    origins: list[Origin]
    notes: list[Note] = field(default_factory=list)

    def cell(self, record: int) -> str:
        """Where a figure stands. Its file and sheet are named where there is more than one."""
        origin, row, column = (int(self.figures[name].iloc[record]) for name in ("origin", "row", "column"))
        return f"{self.origins[origin]} {address(row, column)}" if len(set(self.origins)) > 1 else address(row, column)

    def describe(self, record: int) -> str:
        area, year, sex, age = (int(self.figures[name].iloc[record]) for name in ("area", "year", "sex", "age"))
        words = (shown(self.areas[area].name), year, sex and SEXES[sex], age and age_label(age))
        return " ".join(str(word) for word in words if word)


def joined(parts: Sequence[Records]) -> Records:
    if len(parts) == 1:
        return parts[0]
    areas, frames = [Area()], []
    origins: list[Origin] = []
    for part in parts:
        figures = part.figures
        moved = {name: figures[name] + (figures[name] > 0) * np.int32(len(areas) - 1) for name in LABELS[2:4]}
        frames.append(figures.assign(**moved, origin=figures.origin + len(origins)))
        areas += part.areas[1:]
        origins += part.origins
    notes = [note for part in parts for note in part.notes]
    return Records(pd.concat(frames, ignore_index=True), areas, origins, notes)


def is_count(measures: np.ndarray) -> np.ndarray:
    """Which figures are numbers of people, which add up. One of no stated measure is taken for such."""
    return (measures <= Measure.POPULATION) | ((measures >= Measure.IN) & (measures <= Measure.MOVES))


def age_number(age: AgeLabel) -> int:
    """A number that sorts as the groups do."""
    if isinstance(age, Age):
        return 1000 * (age.first + 1) + (_OPEN if age.last is None else min(age.last, _OPEN - 1))
    return _AGE_WORDS.index(age)


def age_label(number: int) -> AgeLabel:
    first, last = divmod(int(number), 1000)
    return Age(first - 1, None if last == _OPEN else last) if first else _AGE_WORDS[last]


def group_keys(*columns: NDArray[np.integer] | pd.Series) -> NDArray[np.int64]:
    """For each record a number that is shared by the records alike in `columns`, and small enough to count by."""
    count = len(columns[0])
    key, size = np.zeros(count, dtype=np.int64), 1
    for column in map(np.asarray, columns):
        low, high = (int(column.min()), int(column.max())) if count else (0, 0)
        if high == low:
            continue
        places, span = column - np.int32(low), high - low + 1
        if span > _MOST_SPARE:
            places, span = _ranks(places, span)
        key *= span
        key += places
        size *= span
        if size > _MOST_SPARE * count:
            key, found = pd.factorize(key)
            size = len(found)
    return key


def _ranks(numbers: np.ndarray, span: int) -> tuple[np.ndarray, int]:
    occurs = np.zeros(span, dtype=bool)
    occurs[numbers] = True
    ranks = np.cumsum(occurs, dtype=np.int32) - 1
    return (numbers if ranks[-1] + 1 == span else ranks[numbers]), int(ranks[-1]) + 1


def group_numbers(*columns: NDArray[np.integer] | pd.Series) -> NDArray[np.intp]:
    """As `group_keys`, but numbered from 0 in order of first appearance."""
    return pd.factorize(group_keys(*columns))[0]


def first_of_each(groups: NDArray[np.intp]) -> NDArray[np.intp]:
    """The first record of each group, of groups that are numbered in order of first appearance."""
    is_first = np.ones(len(groups), dtype=bool)
    np.greater(groups[1:], np.maximum.accumulate(groups[:-1]), out=is_first[1:])
    return np.flatnonzero(is_first)
