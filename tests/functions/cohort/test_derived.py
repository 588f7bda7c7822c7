import pytest
from pytest import approx

from tests.functions.cohort.tables import ages, figures, flat_rates, made_up
from tests.support import column, refusal
from xlpop.udfs import COHORT_PROJECT, HOUSEHOLDS, LABOUR_FORCE

PEOPLE = [
    ["region", "sex", "age", 2020, 2025],
    *(["A", "男", *row] for row in (["0-14", 50, 40], ["15-64", 200, 180], ["65+", 100, 110])),
    *(["A", "女", *row] for row in (["0-14", 50, 40], ["15-64", 210, 190], ["65+", 140, 150])),
    *(["B", sex, age, 0, 0] for sex in "男女" for age in ("0-14", "15-64", "65+")),
]


def test_households_by_hand():
    rates = [
        ["男女", "年齢", "世帯主率"],
        ["男", "15-64", 0.6],
        ["男", "65+", 0.9],
        ["女", "15-64", "20%"],
        ["女", "65+", 0.3],
    ]
    assert HOUSEHOLDS(PEOPLE, rates) == [["region", 2020, 2025], ["A", approx(294), approx(290)], ["B", 0, 0]]
    assert HOUSEHOLDS(PEOPLE, rates, "size")[1:] == [["A", approx(750 / 294), approx(710 / 290)], ["B", "", ""]]


def test_labour_force_with_rates_that_change():
    rates = [
        ["year", "age", "participation"],
        [2020, "15-64", 0.7],
        [2020, "65+", 0.2],
        [2025, "15-64", 0.8],
        [2025, "65+", 0.3],
    ]
    assert LABOUR_FORCE(PEOPLE, rates)[1] == ["A", approx(335), approx(374)]
    assert column(LABOUR_FORCE(PEOPLE, rates, "long"), "labour_force", region="A", sex="女", age="65+") == approx(
        [28, 45]
    )


def test_a_projection_whose_open_group_rises_goes_in_as_it_is():
    arguments = (made_up("AB", 2020, 80), flat_rates(80), [["births"], [2000]], 2)
    result, rates = COHORT_PROJECT(*arguments), [["age", "rate"], ["15+", 0.5]]
    assert HOUSEHOLDS(result, rates) == HOUSEHOLDS(COHORT_PROJECT(*arguments, "long"), rates)
    for year in (2020, 2030):
        adults = sum(
            people
            for (region, _, age), people in figures(result, year).items()
            if region == "A" and age not in ages(85)[:3]
        )
        assert column(HOUSEHOLDS(result, rates), year)[0] == approx(adults / 2)


@pytest.mark.parametrize(
    ("rates", "words"),
    [
        ([["age", "rate"], ["15-64", 60], ["65+", 20]], "per cent"),
        ([["age", "rate"], ["15-64", 0.6]], "65 and over"),
        ([["age", "rate"], ["15-74", 0.6], ["75+", 0.1]], "begins at 75"),
        ([["sex", "age", "rate"], ["男", "15+", 0.6]], "A 女"),
        ([["region", "rate"], ["A", 0.6]], "region B"),
    ],
)
def test_refusals(rates, words):
    assert words in refusal(LABOUR_FORCE(PEOPLE, rates))


def test_totals_whose_years_count_from_zero_are_not_read_as_ages():
    assert HOUSEHOLDS([["region", 0, 5], ["A", 100, 80]], [["rate"], [0.5]]) == [["region", 0, 5], ["A", 50, 40]]
