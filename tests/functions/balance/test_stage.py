import pytest
from pytest import approx

from tests.support import column, named, records, refusal
from xlpop.udfs import BALANCE_STAGE


def one(density, growth, *thresholds, output=None):
    """An area of 10 km2 with this density, after this growth in five years."""
    table = [["region", "area", 1965, 1970], ["x", 10, 10 * density / (1 + growth), 10 * density]]
    return BALANCE_STAGE(table, *thresholds, *[None] * (4 - len(thresholds)), output)


@pytest.mark.parametrize(
    ("density", "growth", "stage", "curve"),
    [  # the rows of Hama's table 7
        (20000, -0.1, "A", "logistic"),
        (15000, 0.02, "B", "logistic"),
        (2500, 0.6, "C", "logistic_with_ceiling"),
        (500, 0.04, "D", "exponential"),
        (100, -0.06, "E", "exponential"),
    ],
)
def test_table_7(density, growth, stage, curve):
    row = records(one(density, growth))[0]
    assert (row["stage"], row["curve"]) == (stage, curve)
    assert (row["density"], row["growth"]) == approx((density, growth))
    assert records(one(density, growth, output="notes")) == []


@pytest.mark.parametrize(
    ("density", "growth", "stage"), [(9000, 0.3, "C"), (2000, 0.03, "D"), (2000, -0.03, "E"), (300, 0.4, "D")]
)
def test_a_pair_that_table_7_lacks_is_flagged(density, growth, stage):
    assert column(one(density, growth), "stage") == [stage]
    assert "Table 7 has no such pair" in column(one(density, growth, output="notes"), "note", region="x")[0]


def test_thresholds_are_arguments_and_include_their_edge():
    assert column(one(1000, 0.1), "stage") == ["C"]
    assert column(one(4000, -0.01), "stage") == ["B"]
    assert column(one(4000, -0.01, None, None, None, 0), "stage") == ["A"]
    assert column(one(5000, 0.02, 10000), "stage") == ["D"]
    assert named(one(10, 0, output="thresholds")) == {"dense": 4000, "sparse": 1000, "rapid": 0.1, "stagnant": 0.01}
    assert "sparse" in refusal(one(10, 0, 500))
    assert "rapid" in refusal(one(10, 0, None, None, 10))


def test_layouts_and_units_agree():
    wide = [["地域", "面積（km²）", "昭和40年", "昭和45年"], ["甲", 2, "5,000", "６０００"]]
    long = [["region", "year", "population", "area (ha)"], ["甲", 1970, 6000, 200], ["甲", 1965, 5000, None]]
    assert BALANCE_STAGE(wide) == BALANCE_STAGE(long)
    assert column(BALANCE_STAGE(wide), "density") == [3000]


def test_growth_is_for_five_years_whatever_the_dates():
    decennial = [["region", "area", 1960, 1970], ["x", 1, 100, 121]]
    annual = [["region", "area", *range(1964, 1971)], ["x", 1, 7, 100, 7, 7, 7, 7, 110]]
    assert column(BALANCE_STAGE(decennial), "growth") == approx([0.1])
    assert column(BALANCE_STAGE(annual), "growth") == approx([0.1])


def test_an_empty_town_has_no_growth_rate():
    table = [["region", "area", 2010, 2015, 2020], ["双葉町", 51, 6932, 0, 0], ["x", 10, 900, 800, 700]]
    assert column(BALANCE_STAGE(table), "stage") == ["E", "E"]
    assert column(BALANCE_STAGE(table), "growth") == ["", -0.125]
    assert column(BALANCE_STAGE(table, None, None, None, None, "notes"), "region") == ["双葉町"]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([["region", 1965, 1970], ["x", 5, 6]], "no 'area' column"),
        ([["region", "area", 1970], ["x", 5, 6]], "two dates"),
        ([["region", "area", 1965, 1970], ["x", 0, 5, 6]], "area of x"),
        ([["region", "area", 1965, 1970], ["x", 1, 5, 6], ["y", 1, "X", 6]], "1965 population for y"),
        ([["region", "area", 1965, 1970], ["x", 51070000, 35741, 66630]], "km2"),
        ([["region", "area (acres)", 1965, 1970], ["x", 5, 5, 6]], "unit"),
    ],
)
def test_refusals(table, words):
    assert words in refusal(BALANCE_STAGE(table))
