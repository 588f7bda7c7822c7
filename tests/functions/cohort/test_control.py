from collections import Counter

import pytest
from pytest import approx

from tests.functions.cohort.tables import figures, flagged, flat_rates, made_up
from tests.support import column, refusal
from xlpop.udfs import COHORT_PROJECT, CONTROL_TOTALS

BIRTHS = [["child_woman_ratio", "mother_ages"], [0.2, "15-49"]]
PARTS = COHORT_PROJECT(made_up("ABC", 2020), flat_rates(85), BIRTHS, 2)
WHOLE = made_up(["県"], 2030, 90, seed=5, most=5000)


def margin(result, *axes):
    sums = Counter()
    for labels, people in figures(result, 2030).items():
        sums[tuple(labels[axis] for axis in axes)] += people
    return dict(sums)


def test_the_parts_meet_each_cohort_and_keep_their_shares():
    result = CONTROL_TOTALS(PARTS, WHOLE)
    assert margin(result, 1, 2) == approx({(sex, age): people for _, _, sex, age, people in WHOLE[1:]})
    before, after = figures(PARTS, 2030), figures(result, 2030)
    assert after["A", "male", "90+"] / after["B", "male", "90+"] == approx(
        before["A", "male", "90+"] / before["B", "male", "90+"]
    )
    assert figures(result, 2025) == figures(PARTS, 2025)
    assert flagged(CONTROL_TOTALS(PARTS, WHOLE, "notes"), "2025 has no total")


@pytest.mark.parametrize("rounding", ["none", "whole"])
def test_both_margins_hold(rounding):
    total = sum(row[4] for row in WHOLE[1:])
    own = [["region", 2030], ["C", total - 70_000], ["A", 30_000], ["B", 40_000]]
    result = CONTROL_TOTALS(PARTS, WHOLE, None, own, rounding)
    assert margin(result, 1, 2) == approx({(sex, age): people for _, _, sex, age, people in WHOLE[1:]}, abs=1e-5)
    assert margin(result, 0) == approx({(region,): people for region, people in own[1:]}, abs=1e-5)
    assert all(people.is_integer() for people in figures(result, 2030).values()) == (rounding == "whole")


def test_whole_persons_meet_broad_groups():
    totals = [["year", "age", "population"], [2030, "0-14", 15_001], [2030, "15-64", 70_003], [2030, "65+", 40_005]]
    exact, rounded = (CONTROL_TOTALS(PARTS, totals, None, None, rounding) for rounding in (None, "整数"))
    by_age = list(margin(rounded, 2).values())
    assert [sum(by_age[:3]), sum(by_age[3:13]), sum(by_age[13:])] == [15_001, 70_003, 40_005]
    assert figures(rounded, 2030) == approx(figures(exact, 2030), abs=1)
    assert margin(rounded, 0) == approx(margin(exact, 0), abs=1)


def test_totals_alone():
    parts = [["地域", "人口"], ["A", 100], ["B", 100], ["C", 100]]
    assert sorted(column(CONTROL_TOTALS(parts, [["人口"], [310]], "totals", None, "whole"), 0)) == [103, 103, 104]


@pytest.mark.parametrize(
    ("parts", "totals", "words"),
    [
        (PARTS, made_up("XY", 2030), "wider area alone"),
        (PARTS, made_up("A", 2030), "twice"),
        (PARTS, made_up("X", 2040), "none of the years"),
        (PARTS, [["population"], [100_000]], "Only one of the tables"),
        (PARTS, [["year", "population"], [2030, 120]], "Check the unit"),
        (PARTS, [["year", "sex", "population"], [2030, "女", 60_000]], "same sexes"),
        (
            [["age", "population"], ["0-4", 0], ["5+", 9]],
            [["age", "population"], ["0-4", 1], ["5+", 9]],
            "anybody in 0-4",
        ),
    ],
)
def test_refusals(parts, totals, words):
    assert words in refusal(CONTROL_TOTALS(parts, totals))


@pytest.mark.parametrize(("name", "people"), [("山形県", [350, 330]), ("市計", [300, 290])])
def test_a_sum_among_the_parts_is_refused_whatever_its_name(name, people):
    parts = [["region", 2025, 2030], ["A", 100, 90], ["B", 200, 200], ["C", 50, 40], [name, *people]]
    assert name in refusal(CONTROL_TOTALS(parts, [["year", "population"], [2025, 385], [2030, 360]]))
