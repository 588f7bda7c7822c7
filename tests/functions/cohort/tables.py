"""Tables that the tests of the cohort functions share."""

import numpy as np

from tests.support import records, shared_cells

TIDY = ["code", "name", "level", "year", "sex", "age", "population", "source"]


def ages(open_age, width=5):
    closed = [f"{age}-{age + width - 1}" if width > 1 else age for age in range(0, open_age, width)]
    return [*closed, f"{open_age}+"]


def made_up(regions, year, open_age=85, width=5, seed=0, most=2000):
    """Rows of `region, year, sex, age, population`, with their headings."""
    draw = np.random.default_rng(seed)
    rows = [
        [region, year, sex, age, float(draw.integers(most // 2, most))]
        for region in regions
        for sex in ("male", "female")
        for age in ages(open_age, width)
    ]
    return [["region", "year", "sex", "age", "population"], *rows]


def flat_rates(open_age=80, width=5, **columns):
    columns = columns or {"survival": 0.9}
    return [["age", *columns], *([age, *columns.values()] for age in ["births", *ages(open_age, width)])]


def tidy_censuses(prefectures, years):
    """Real municipalities in the tidy form, with their rows of totals and of unknown age."""
    rows = [TIDY]
    for code, name, year, sex, *figures in shared_cells("data/census-municipal-ages-1980-2015.csv")[1:]:
        if code // 1000 in prefectures and year in years:
            for age, people in zip(["total", *ages(90), "unknown"], figures, strict=True):
                sexes = {"M": "male", "F": "female"}
                rows.append([f"{code:05.0f}", name, "municipality", year, sexes[sex], age, people, "census"])
    both = {}
    for *labels, _, age, people, _ in rows[1:]:
        both[*labels, age] = both.get((*labels, age), 0) + people
    return rows + [[*labels, "total", age, people, "census"] for (*labels, age), people in both.items()]


def national_mortality(*years):
    """Probabilities of death by single age, from the complete life tables."""
    table = records(shared_cells("data/national-life-tables-qx.csv"))
    rows = [
        [year, sex, row["Age"], row[f"qx{year}{sex[0].upper()}"]]
        for year in years
        for sex in ("male", "female")
        for row in table
    ]
    return [["year", "sex", "age", "qx"], *rows]


def figures(result, year):
    """One year of a result by age, by its labels, less the blanks."""
    return {(row["region"], row["sex"], row["age"]): row[year] for row in records(result) if row[year] != ""}


def flagged(notes, words):
    return [row["region"] for row in records(notes) if words in row["note"]]
