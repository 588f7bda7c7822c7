"""What is too large is refused before the work starts. Each call runs in a process with caps on memory and CPU time."""

import json

import pytest

from tests.functions.rogers.cases import made_up
from tests.functions.variants import CENSUSES, CHILDREN, DEATH_RATES, RATES, ROGERS, SERIES, SURVIVAL
from tests.support import refusal, run_capped
from xlpop import limits, udfs

BILLION = 1e9


def whole_columns(rows):
    return rows + [[None] * len(rows[0])] * (limits.SHEET_ROWS - len(rows))


def towns(count):
    ages = [row[3:] for row in CENSUSES[1:7]]
    return [["region", "age", "population"], *([f"T{town}", *age] for town in range(count) for age in ages)]


def diagonal(count):
    """Few rows, but each with labels of its own."""
    rows = ([f"T{row}", 1600 + row % 700, row % 100, 5] for row in range(count))
    return [["region", "year", "age", "population"], *rows]


def closed_regions(count, ages):
    rows = ([f"T{town}", age, 100, 2 * (20 <= age < 40), 1] for town in range(count) for age in range(ages))
    return [["region", "age", "population", "births", "deaths"], *rows]


def by_year(count, years):
    rows = ([f"T{town}", *((0.99 - town % 7 / 1000) ** (year - 2100) for year in years)] for town in range(count))
    return [["region", *years], *rows]


FUTURE = [["year", "progress"], *([year, 2 + year / 2000] for year in range(1971, 9999))]
BIRTHS = [["births"], [100]]
RATES_OF_ALL = [["birth", "death"], [0.01, 0.01]]
# Each call, and what its refusal must say.
TOO_LARGE = {
    "cohort steps": (lambda: udfs.COHORT_PROJECT(CENSUSES, RATES, CHILDREN, BILLION), "steps:"),
    "Rogers steps": (lambda: udfs.ROGERS_PROJECT(ROGERS, BILLION), "steps:"),
    "adjusted steps": (lambda: udfs.ROGERS_ADJUSTMENT(ROGERS, ROGERS, BILLION), "steps:"),
    "a far year": (lambda: udfs.VITAL_RATES_PROJECT(100, RATES_OF_ALL, 9999), "1,000 years"),
    "a far target": (lambda: udfs.LIFE_TABLE(DEATH_RATES, None, None, None, DEATH_RATES, BILLION), "target_year:"),
    "a long span": (lambda: udfs.LOGISTIC_K(SERIES, None, None, "1-999999999"), "use:"),
    "cells": (lambda: udfs.KOTOH_FIT([[1.0] * 6] * limits.SHEET_ROWS), "5,000,000 cells"),
    "a long series": (lambda: udfs.LOGISTIC_K([[5.0]] * 10_000), "9,999 dates"),
    "Kotoh dates": (lambda: udfs.KOTOH_FIT(by_year(3, range(1600, 2101))), "500 dates"),
    "a long future": (lambda: udfs.KOTOH_FIT(by_year(5000, range(1968, 1971)), None, FUTURE), "too large"),
    "combinations": (lambda: udfs.COHORT_RATES(diagonal(5000)), "too many combinations"),
    "Rogers regions": (lambda: udfs.ROGERS_STABLE(made_up(limits.ROGERS_REGIONS + 1, 3)), "200"),
    "cohort work": (lambda: udfs.COHORT_PROJECT(towns(5000), SURVIVAL, BIRTHS, 1000), "fewer"),
    "a long result": (lambda: udfs.COHORT_PROJECT(towns(300), SURVIVAL, BIRTHS, 1000, "long"), "too large"),
    "a wide result": (lambda: udfs.ROGERS_PROJECT(closed_regions(60, 100), 1, "growth_matrix"), "too large"),
}
WHOLE_COLUMNS = {
    "LOGISTIC_K": [SERIES[:8]],
    "COHORT_PROJECT": [CENSUSES, RATES, CHILDREN],
    "ROGERS_STABLE": [ROGERS],
}


@pytest.fixture(scope="module")
def results():
    return json.loads(run_capped("tests.functions.test_limits", megabytes=1500, seconds=30))


def test_past_a_limit_comes_a_refusal_and_a_whole_column_is_answered(results):
    for name, (_, words) in TOO_LARGE.items():
        assert words in refusal(results[name]), name
    for name, ranges in WHOLE_COLUMNS.items():
        assert results[name] == getattr(udfs, name)(*ranges) and not isinstance(results[name], str)


if __name__ == "__main__":
    answers = {name: getattr(udfs, name)(*map(whole_columns, ranges)) for name, ranges in WHOLE_COLUMNS.items()}
    print(json.dumps(answers | {name: call() for name, (call, _) in TOO_LARGE.items()}))
