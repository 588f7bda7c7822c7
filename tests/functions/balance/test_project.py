import math

import numpy as np
import pytest
from pytest import approx

from tests.support import column, records, refusal, shared_cells
from xlpop.udfs import BALANCE_PROJECT, BALANCE_STAGE

# Table 9's area and 1970 population, after table 8's growth of 86.4%.
TOWN = [["region", "area", 1965, 1970], ["town", 51.07, 66630 / 1.864, 66630]]
LATER = [1975, 1980, 1985]
FORERUNNERS = {  # table 8: growth in 1960-65 and 1965-70, and the index
    "富士見町": (0.976, 1.188, 1.217),
    "座間町": (0.944, 0.894, 0.947),
    "船橋市": (0.659, 0.452, 0.686),
    "草加市": (1.094, 0.527, 0.482),
    "市川市": (0.322, 0.255, 0.792),
}
TABLE_8 = {
    ("富士見町", "座間町", "船橋市"): [105.1, 99.6, 68.3],
    ("富士見町", "草加市", "船橋市"): [105.1, 50.7, 34.8],
    ("座間町", "船橋市", "市川市"): [81.8, 56.1, 44.4],
}


def project(table, at, ceilings=None, stages=None, output=None):
    return BALANCE_PROJECT(table, at, ceilings, stages, output)


def logistic(year, limit=100_000, middle=1960, speed=0.1):
    return limit / (1 + math.exp(-speed * (year - middle)))


def from_curve(curve, area):
    return [["region", "area", 1960, 1965, 1970], ["x", area, curve(1960), curve(1965), curve(1970)]]


def indices(*values):
    return [["year", "index"], *zip(range(1970, 2100, 5), values, strict=False)]


def districts(did_densities):
    rows = zip(LATER, ["20%", "30%", "40%"], did_densities, [1000, 1200, 1500], strict=True)
    return [["年次", "DID面積割合", "DID人口密度", "NON-DID人口密度"], *rows]


@pytest.mark.parametrize(("names", "printed"), TABLE_8.items())
def test_table_8(names, printed):
    periods = ["昭和45～50年", "昭和50～55年", "昭和55～60年"]
    ceilings = [["期間", "採用地域", "指数"], *([p, n, FORERUNNERS[n][2]] for p, n in zip(periods, names, strict=True))]
    growth = column(project(TOWN, LATER, ceilings, output="worksheet"), "growth")[-3:]
    # 44.45 is printed as 44.4, which is what the rounded 56.1 before it gives.
    assert [100 * rate for rate in growth] == approx(printed, abs=0.055)
    assert project(TOWN, LATER, ceilings)[1][-1] == approx(66630 * math.prod(1 + p / 100 for p in printed), rel=1e-3)


def test_table_8s_indices_follow_from_the_forerunners_growth():
    rows = zip(range(1970, 1995, 5), FORERUNNERS.values(), strict=True)
    ceilings = [["year", "earlier_growth", "later_growth"], *([year, *figures[:2]] for year, figures in rows)]
    found = column(project(TOWN, 1975, ceilings, output="worksheet"), "index")[-5:]
    assert [round(index, 3) for index in found] == [figures[2] for figures in FORERUNNERS.values()]


@pytest.mark.parametrize(
    ("densities", "printed"),
    [([7000, 9000, 10000], [112300, 180660, 250050]), ([7000, 7000, 8000], [112300, 150060, 209250])],
)
def test_table_9_to_its_rounding_of_areas(densities, printed):
    found = project(TOWN, LATER, districts(densities))[1][2:]
    for computed, figure, density in zip(found, printed, densities, strict=True):
        assert computed == approx(figure, abs=0.05 * density)  # he rounds to 0.1 km2


def test_table_9_unrounded():
    # 51.07 x (0.2 x 7,000 + 0.8 x 1,000), and so on
    assert project(TOWN, LATER, districts([7000, 9000, 10000]))[1][2:] == approx([112354, 180787.8, 250243])


def test_a_course_is_geometric_between_its_dates_and_logistic_after_them():
    table = from_curve(lambda year: logistic(year, middle=1972), area=20)
    course = [["year", "did_share", "did_density", "other_density"]]
    course += [[year, 1, logistic(year, middle=1972) / 20, 0] for year in (1975, 1980)]
    result = records(project(table, [1972, 2000], course))[0]
    assert result[1972] == approx(table[1][-1] ** 0.6 * logistic(1975, middle=1972) ** 0.4)
    assert result[2000] == approx(logistic(2000, middle=1972))
    assert column(project(table, 2000, course, output="summary"), "limit") == approx([100_000])


def test_a_course_that_has_not_slowed_is_not_carried_past_its_end():
    assert "ends in 1975" in refusal(project(TOWN, 1980, indices(1.217)))


@pytest.mark.parametrize(
    "ceilings",
    [
        [["region", "ceiling"], ["x", 100_000]],
        [["段階", "上限人口密度（人/ha）"], ["C", 50], ["D", 1]],
        [["ceiling_density"], [5000]],
        [["distance", "ceiling_density"], [30, 2500], [10, 10000]],  # halfway, the geometric mean
    ],
)
def test_a_fixed_ceiling_gives_back_its_logistic(ceilings):
    table = from_curve(lambda year: logistic(year, middle=1980), area=20)
    table = [[*table[0], "distance"], [*table[1], 20]]
    assert project(table, [1975, 2020], ceilings)[1][2:] == approx([logistic(y, middle=1980) for y in (1975, 2020)])


@pytest.mark.parametrize(
    ("curve", "area", "stages", "stage"),
    [
        (lambda year: 1e6 / (10 - 3 * 0.8 ** ((year - 1960) / 5)), 10, None, "A"),
        (lambda year: logistic(year, middle=1940), 10, None, "B"),
        (lambda year: 5000 * 1.01 ** (year - 1960), 100, None, "D"),
        (lambda year: 5000 * 0.98 ** (year - 1960), 100, None, "E"),
        (
            lambda year: 3000 + 2000 * 0.9 ** (year - 1960),
            100,
            [["地域", "段階", "曲線"], ["x", "Ｅ", "変形指数曲線"]],
            "E",
        ),
        (lambda year: 5000 + (year - 1950) ** 2, 100, [["region", "stage", "curve"], ["x", "D", "quadratic"]], "D"),
    ],
)
def test_each_stage_gives_back_its_own_curve(curve, area, stages, stage):
    table = from_curve(curve, area)
    assert project(table, 1993, None, stages)[1][1:] == approx([curve(1970), curve(1993)])
    assert column(project(table, 1993, None, stages, "summary"), "stage") == [stage]


@pytest.mark.parametrize(
    ("counts", "area", "in_1980", "words"),
    [
        ([100000, 99900, 90000], 10, 90000 * (900 / 999) ** 2, "does not suit"),  # a free logistic would collapse
        ([100000, 101000, 103000], 10, 107000, "does not suit"),
        ([7700, 975, 3710], 103, 9180, "explode"),  # 楢葉町 in 2010-2020
        ([3831, 0, 2439], 55, 7317, "nobody"),  # 三宅村 in 1995-2005
        ([6932, 20, 0], 51, 0, "nobody"),
    ],
)
def test_where_a_curve_cannot_be_drawn_a_plainer_one_is_flagged(counts, area, in_1980, words):
    table = [["region", "area", 1960, 1965, 1970], ["x", area, *counts]]
    assert project(table, 1980)[1][-1] == approx(in_1980)
    assert words in " ".join(column(project(table, 1980, output="notes"), "note", region="x"))


def test_a_parabola_does_not_rise_again_from_nobody():
    table = from_curve(lambda year: (year - 1980) * (year - 1990), area=10)
    stages = [["region", "stage", "curve"], ["x", "E", "quadratic"]]
    assert project(table, [1975, 2000], None, stages)[1][2:] == approx([75, 0])
    assert "below zero" in column(project(table, 2000, None, stages, "notes"), "note")[0]


def test_a_regions_own_row_comes_first_and_ways_can_be_mixed():
    table = [["region", "area", 1965, 1970], *([name, 10, 20000, 30000] for name in "abc"), ["d", 10, 900, 800]]
    ceilings = [["region", "stage", "year", "ceiling_density", "index"], [None, "C", None, 6000, None]]
    ceilings += [["b", None, None, 9000, None], ["c", None, 1970, None, 0.5], ["d", None, None, 9000, None]]
    summary = project(table, 1975, ceilings, output="summary")
    assert column(summary, "limit")[:2] == approx([60000, 90000])
    assert column(project(table, 1975, ceilings), 1975)[2:] == approx([37500, 800 * 8 / 9])
    assert column(project(table, 1975, ceilings, output="notes"), "region") == ["d"]


@pytest.mark.parametrize(
    ("ceilings", "words"),
    [
        (None, "Give one for town"),
        ([["ceiling_density"], [80]], "already reached"),
        ([["region", "ceiling"], ["twon", 1e6]], "twon is not in"),
        ([["stage", "ceiling"], ["F", 1e6]], "no stage"),
        ([["ceiling", "ceiling_density"], [1e6, 9000]], "more than one"),
        ([["distance", "ceiling_density"], [1, 9000], [9, 5000]], "no distance"),
        ([["year", "index"], [1975, 0.9]], "starts of the periods: 1970"),
        ([["index"], [0.9]], "no year"),
        (indices(94.7), "20% as 0.2"),
        ([["year", "did_share", "did_density", "other_density"], [1975, 20, 7000, 1000]], "20% as 0.2"),
        ([["year", "did_share", "did_density"], [1975, 0.2, 7000]], "no other_density"),
        ([["year", "population"], [1975, 1]], "Check the headings"),
    ],
)
def test_bad_ceilings_are_refused(ceilings, words):
    assert words in refusal(project(TOWN, 1975, ceilings))


def test_the_past_is_refused():
    assert "before the base year" in refusal(project(TOWN, 1960, indices(1)))


def test_every_municipality_stays_within_bounds_in_any_order():
    """Real counts, with made-up areas that spread the towns over all five stages."""
    random = np.random.default_rng(7)
    rows = [row for row in shared_cells("data/census-municipal-totals-1970-2010.csv")[1:] if row[-1]]
    rows = [
        [f"r{n}", row[-1] / random.choice([200, 2000, 8000]), *(c or 0 for c in row[-3:])] for n, row in enumerate(rows)
    ]
    head, ceilings = ["region", "area", 2000, 2005, 2010], [["stage", "ceiling_density"], ["C", 12000]]
    result = project([head, *rows], [2020, 2040], ceilings)
    stages = BALANCE_STAGE([head, *rows])
    assert set(column(stages, "stage")) == set("ABCDE")
    assert project([head, *rows[::-1]], [2020, 2040], ceilings, stages)[:0:-1] == result[1:]
    for (*_, before, latest), (_, base, soon, late) in zip(rows, result[1:], strict=True):
        assert base == latest and 0 <= late < 8 * latest
        assert min(base, late) - 1e-6 <= soon <= max(base, late) + 1e-6
        assert (late - base) * (latest - before) >= 0
