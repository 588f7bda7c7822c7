"""Suzuki's tables, less the misprints named here, and the worked case of Willekens and Rogers."""

import pytest
from pytest import approx

from tests.functions.rogers.cases import yugoslavia
from tests.support import column, records, shared_cells
from xlpop import udfs

REGIONS = ["kanto", "rest"]


@pytest.fixture
def suzuki():
    return shared_cells("papers/tables/suzuki-reconstructed-input.csv")


def printed(table, key, misprints=None):
    rows = records(shared_cells(f"papers/tables/suzuki-table{table}.csv"))
    return [(misprints or {}).get((key, row["age"]), row[key]) for row in rows]


@pytest.mark.parametrize("origin", REGIONS)
def test_tables_1_and_2(suzuki, origin):
    def computed(output, key):
        return column(udfs.ROGERS_LIFETABLE(suzuki, output), key, origin=origin)

    q = column(udfs.ROGERS_LIFETABLE(suzuki, "death_probabilities"), "probability", region=origin)
    assert q == approx(printed("1-life-table", f"q_{origin}"), abs=6e-4)
    for region in REGIONS:
        assert computed("probabilities", region) == approx(printed("1-life-table", f"p_{origin}_{region}"), abs=6e-4)
        assert computed("survivors", region) == approx(printed("1-life-table", f"l_born{origin}_in{region}"), abs=1)
    misprints = {("bornkanto_total", 20): 56.58, ("bornkanto_total", 85): 4.75}
    misprints |= {("bornkanto_inkanto", 45): 23.38, ("bornkanto_total", 45): 32.74}
    for key, name in [*((region, f"in{region}") for region in REGIONS), ("total", "total")]:
        by_birth = printed("2a-expectancy-by-birth", f"born{origin}_{name}", misprints)
        assert computed(None, key) == approx(by_birth, abs=0.04)
        by_residence = printed("2b-expectancy-by-residence", f"{origin}_{name}")
        assert computed("expectancy_by_residence", key) == approx(by_residence, abs=0.045)


@pytest.mark.parametrize(("region", "key"), [("kanto", "kanto"), ("rest", "rest"), ("total", "japan")])
def test_table_3(suzuki, region, key):
    computed = column(udfs.ROGERS_LIFETABLE(suzuki, "ordinary_expectancy"), "expectancy", region=region)
    assert computed == approx(printed("3-ordinary-expectancy", key), abs=0.011)


@pytest.mark.parametrize("region", REGIONS)
def test_tables_4_and_5(suzuki, region):
    thousands = [people / 1000 for people in column(udfs.ROGERS_PROJECT(suzuki, 6), 30, region=region)]
    assert thousands == approx(printed("4b-women-2000-thousands", region), abs=0.15)
    thousands = [people / 1000 for people in column(udfs.ROGERS_STABLE(suzuki), "population", region=region)]
    assert thousands == approx(printed("5-stable-equivalent-thousands", region, {("rest", 60): 2162.9}), abs=0.3)


def test_the_growth_under_tables_4_and_5(suzuki):
    ratios = udfs.ROGERS_PROJECT(suzuki, 6, "growth_ratios")
    assert column(ratios, "ratio", year=30) == approx([1.05759, 1.00335, 1.01870], abs=2e-5)
    assert column(ratios, "r", year=30) == approx([0.01120, 0.00067, 0.00371], abs=1e-5)
    assert udfs.ROGERS_STABLE(suzuki, "lambda") == approx(0.99688, abs=1e-5)
    assert udfs.ROGERS_STABLE(suzuki, "r") == approx(-0.00063, abs=1e-5)


def test_yugoslavia():
    """The figures are those of M. Hermans's replication, in the R package mstls."""
    table = yugoslavia()
    assert udfs.ROGERS_LIFETABLE(table, "survivors")[18][:4] == approx(["Slovenia", 85, 14669, 3469], abs=1)
    in_2001 = column(udfs.ROGERS_PROJECT(table, 8), 40, region="Slovenia")
    assert [in_2001[0], in_2001[9], in_2001[-1]] == approx([81001, 74725, 9124], rel=1e-4)
    assert udfs.ROGERS_STABLE(table, "r") == approx(0.0060994, abs=1e-6)
    assert udfs.ROGERS_STABLE(table, "rates")[1][1:] == approx([0.015452, 0.012005, 0.005121, 0.002468], abs=2e-6)
    assert udfs.ROGERS_FERTILITY(table, "nrr") == approx(1.180784, abs=1e-5)
    assert column(udfs.ROGERS_ZERO_GROWTH(table), "factor") == approx([0.932431, 0.842719], abs=1e-5)
    assert column(udfs.ROGERS_ZERO_GROWTH(table, None, "proportional"), "factor") == approx([0.846895] * 2, abs=1e-5)
