import math

import pytest
from pytest import approx

from tests.functions.cohort.tables import ages, figures, flagged, made_up, national_mortality
from tests.support import column, records, refusal, shared_cells
from xlpop.udfs import COHORT_PROJECT, LIFE_TABLE


def hama_table_4():
    """Its five-year groups, less the misprinted label."""
    rows = records(shared_cells("papers/tables/hama-table4-life-table-1985.csv"))
    return [row | {"age": row["age"].replace("4-9", "5-9")} for row in rows if isinstance(row["age"], str)]


def test_hama_table_4():
    printed = hama_table_4()
    table = [["sex", "age", "lx", "Lx"], *([row["sex"], row["age"], row["lx"], row["nLx"]] for row in printed)]
    assert column(LIFE_TABLE(table), "expectancy") == approx([row["ex"] for row in printed], abs=0.011)
    ratios = [row["survival"] for row in records(LIFE_TABLE(table, "survival")) if row["age"] != "births"]
    assert ratios == approx([row["survival_ratio"] for row in printed if row["age"] != "85+"], abs=1e-5)
    assert column(LIFE_TABLE(table, "survival"), "survival", age="births") == approx([0.987074, 0.990030])


def test_hama_table_4_from_its_survivors_alone():
    printed = hama_table_4()
    rows = ([row["sex"], row["age"], row["lx"], row["ex"] if row["age"] == "85+" else None] for row in printed)
    table = LIFE_TABLE([["sex", "age", "lx", "ex"], *rows])
    assert column(table, "expectancy", age="0-4") == approx([73.27, 78.18], abs=0.02)


def test_the_national_tables_of_2020():
    assert column(LIFE_TABLE(national_mortality(2020), "expectancy"), "expectancy") == approx([81.56, 87.71], abs=0.005)


def test_hyogo_as_published_and_from_its_probabilities():
    published = shared_cells("data/life-table-hyogo-women-2020.csv", "cp932")
    table = LIFE_TABLE(published)
    assert column(table, "age") == ages(100, 1)
    assert column(table, "expectancy") == approx([float(row[6]) for row in published[-101:]], abs=0.006)
    bare = [["年齢", "死亡率"], *(row[:2] for row in published[7:])]
    assert column(LIFE_TABLE(bare), "expectancy")[0] == approx(87.90, abs=0.015)
    assert flagged(LIFE_TABLE(bare, "notes"), "Gompertz")


def test_its_own_table_and_its_death_rates_read_back():
    table = LIFE_TABLE(national_mortality(2020))
    assert column(LIFE_TABLE(table), "expectancy") == approx(column(table, "expectancy"))
    rates = [["sex", "age", "mx"], *([row["sex"], row["age"], row["death_rate"]] for row in records(table))]
    assert column(LIFE_TABLE(rates, "expectancy"), "expectancy") == approx([81.56, 87.71], abs=0.01)


@pytest.mark.parametrize("rate", [0.01, 0.4, 2])
def test_a_constant_death_rate_gives_its_reciprocal(rate):
    table = LIFE_TABLE(
        [["age", "deaths", "population"], *([age, 1000 * rate, 1000] for age in ["0", "1-4", *ages(20)[1:]])]
    )
    assert column(table, "expectancy") == approx([1 / rate] * 6)
    assert min(column(table, "survivors")) > 0


def test_groups_with_no_deaths_and_a_table_that_starts_at_20():
    table = [["age", "mx"], ["20-24", 0.2], ["25-29", 0], ["30-34", 0], ["35+", 0.5]]
    assert column(LIFE_TABLE(table), "expectancy")[1:] == approx([12, 7, 2])
    assert column(LIFE_TABLE(table), "survivors")[1] == approx(100_000 * math.exp(-1.04))
    assert LIFE_TABLE(table, "survival")[2:] == [["25-29", approx(1)], ["30+", approx(2 / 7)]]


@pytest.mark.parametrize("width", [5, 1])
def test_a_stationary_population_stays_as_it_is(width):
    """Its open group is lower than that of the ratios, so this also tests how they are joined."""
    mortality = national_mortality(2020)
    lived = column(LIFE_TABLE(mortality), "years_lived", sex="female")
    groups = [sum(lived[age : age + width]) for age in range(0, 85, width)] + [sum(lived[85:])]
    base = [
        ["year", "sex", "age", "population"],
        *([2015, "女", *pair] for pair in zip(ages(85, width), groups, strict=True)),
    ]
    births = [["sex", "births"], ["女", 100_000 * width]]
    after = list(figures(COHORT_PROJECT(base, LIFE_TABLE(mortality, "survival", width), births), 2015 + width).values())
    assert [*after[:-2], sum(after[-2:])] == approx(groups, rel=1e-9)


@pytest.mark.parametrize(("path", "halfway"), [("linear", 0.5), ("quadratic", 0.75)])
def test_it_moves_toward_a_target(path, halfway):
    now, target = national_mortality(2000), national_mortality(2020)
    table = LIFE_TABLE(now, None, None, None, target, None, path)
    first, last = (column(source, "qx", sex="male", age=70)[0] for source in (now, target))
    moved = column(table, "probability", sex="male", age=70)
    assert moved[::2] == approx([first, first + halfway * (last - first), last])
    assert column(table, "expectancy", sex="male", age=0)[::4] == approx([77.72, 81.56], abs=0.01)
    survival = LIFE_TABLE(now, "survival", None, 85, target, None, path)
    ratios = column(survival, "survival", sex="male", age="70-74")
    ends = [column(LIFE_TABLE(source, "survival"), "survival", sex="male", age="70-74")[0] for source in (now, target)]
    assert ends[0] < ratios[0] and ratios == sorted(ratios) and ratios[-1] == approx(ends[1])
    assert COHORT_PROJECT(made_up("A", 2000), survival, [["births"], [10]], 6, "totals")[0][-1] == 2030


RATES = [["age", "mx"], ["0-4", 0.01], ["5-9", 0.01], ["10+", 0.02]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([[["age", "mx"], ["0-4", 0.2], ["5+", 0]]], "no deaths in the open"),
        ([[["age", "qx"], ["0-4", 12.5], ["5+", 1000]]], "per thousand"),
        ([[["age", "qx"], ["0-4", 0.01], ["5+", 1]]], "Add 'expectancy'"),
        ([[["age", "lx"], ["0-4", 100], ["5-9", 101], ["10+", 50]]], "rise at age 5-9"),
        ([[["age", "lx", "nLx"], ["0-4", 100, 99], ["5+", 90, 900]]], "does not agree"),
        ([[["sex", "age", "mx"], ["男", "0-4", 0.1], ["男", "5-9", "…"], ["男", "10+", 0.1]]], "5-9"),
        ([[["age", "population"], ["0-4", 1], ["5+", 1]]], "Give a column"),
        ([RATES, "survival", 1], "begins at 1"),
        ([RATES, "survival", 5, 7], "open_age"),
        ([RATES, None, None, None, RATES], "year column"),
        ([RATES, None, None, None, None, 2030], "needs a target"),
    ],
)
def test_refusals(arguments, words):
    assert words in refusal(LIFE_TABLE(*arguments))
