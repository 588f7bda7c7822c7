"""Closed forms, identities, and the paper's equations worked the long way on seeded tables."""

import numpy as np
import pytest
from pytest import approx

from tests.functions.rogers.cases import changed, figures, made_up, one_region, textbook_matrices, with_column, without
from tests.support import column, records, refusal
from xlpop import udfs

TABLE = made_up()
NAMES = TABLE[0][5:]
CLOSED = without(TABLE, *NAMES)


def matrices(result, regions=3):
    """A result by origin and age, as (age, destination, origin)."""
    return figures(result)[:, :regions].reshape(regions, -1, regions).transpose(1, 2, 0)


def notes(result):
    return " ".join(f"{row['region']}: {row['note']}" for row in records(result))


@pytest.mark.parametrize(("regions", "ages", "width"), [(1, 18, 5), (4, 19, 5), (2, 86, 1)])
def test_the_printed_equations_give_the_same(regions, ages, width):
    table = made_up(regions, ages, seed=regions, width=width)
    survivors, years, growth = textbook_matrices(table, width)
    ahead = np.cumsum(years[::-1], axis=0)[::-1]
    expected = {
        "survivors": 1e5 * survivors,
        "years_lived": 1e5 * years,
        "expectancy_by_residence": ahead @ np.linalg.inv(survivors),
        "survivorship": years[1:] @ np.linalg.inv(years[:-1]),
    }
    for output, wanted in expected.items():
        np.testing.assert_allclose(matrices(udfs.ROGERS_LIFETABLE(table, output), regions), wanted, 1e-8, 1e-9)
    np.testing.assert_allclose(figures(udfs.ROGERS_PROJECT(table, 1, "growth_matrix")), growth, 1e-8, 1e-12)
    people = figures(table)[:, 0]
    assert figures(udfs.ROGERS_PROJECT(table, 3))[:, 3] == approx(np.linalg.matrix_power(growth, 3) @ people)
    ratio = np.linalg.eigvals(growth).real.max()
    assert udfs.ROGERS_STABLE(table, "lambda") == approx(ratio, rel=1e-11)
    limit = np.linalg.matrix_power(growth / ratio, 8192) @ people
    assert column(udfs.ROGERS_STABLE(table), "population") == approx(limit, rel=1e-7)


def test_option_1_is_footnote_17():
    table = [["region", "age", "deaths", "A", "B"], ["A", 0, 0.01, 0, 0.04], ["A", 5, 0.1, 0, 0]]
    table += [["B", 0, 0.02, 0.06, 0], ["B", 5, 0.2, 0, 0]]
    moved, died = 0.2 / 1.125, 0.05 / 1.125
    assert udfs.ROGERS_LIFETABLE(table, "probabilities", 1)[1][2:] == approx([1 - moved - died, moved, 1 - died])
    assert udfs.ROGERS_LIFETABLE(table, None, "１")[1][3] == approx(2.5 * moved + moved / 0.2)


@pytest.mark.parametrize("assumption", [1, 3])
def test_intrinsic_rates_balance(assumption):
    rate = udfs.ROGERS_STABLE(TABLE, "r", assumption)
    rates = figures(udfs.ROGERS_STABLE(TABLE, "rates", assumption), 1)
    assert rates @ [1, -1, 1, -1] == approx([rate] * 3, abs=1e-12)
    stable = figures(udfs.ROGERS_STABLE(TABLE, None, assumption)).reshape(3, -1)
    assert column(udfs.ROGERS_STABLE(TABLE, "births", assumption), "births") == approx(rates[:, 0] * stable.sum(axis=1))


def test_one_fertile_age_gives_the_real_positive_root():
    # Nobody dies before 15, so B(5) = B(10) = 2.5 F, and 1 = B / lambda^2 + B / lambda^3.
    table = one_region([0, 5, 10, 15], [0, 0, 0, 0.5], [0, 0, 0.54, 0])
    assert udfs.ROGERS_STABLE(table, "lambda") == approx(1.5)  # 1.35 / 1.5^2 + 1.35 / 1.5^3 = 1


def test_the_first_step_of_thirty_is_one_step():
    assert column(udfs.ROGERS_PROJECT(TABLE, 30), 5) == column(udfs.ROGERS_PROJECT(TABLE, 1), 5)


def test_years_count_from_the_tables_own():
    assert udfs.ROGERS_PROJECT(with_column(TABLE, "年次", "令和2年"), 2, "totals")[0] == ["region", 2020, 2025, 2030]


def test_row_order_does_not_matter():
    shuffled = [TABLE[0], *(TABLE[1 + place] for place in np.random.default_rng(1).permutation(len(TABLE) - 1))]
    for name in NAMES:
        wanted = column(udfs.ROGERS_STABLE(TABLE), "population", region=name)
        assert column(udfs.ROGERS_STABLE(shuffled), "population", region=name) == approx(wanted)


def test_survivors_from_a_given_age():
    survivors = textbook_matrices(TABLE)[0]
    result = udfs.ROGERS_LIFETABLE(TABLE, "survivors", None, "20歳")
    np.testing.assert_allclose(matrices(result), 1e5 * survivors[4:] @ np.linalg.inv(survivors[4]), atol=1e-6)
    assert "from_age" in refusal(udfs.ROGERS_LIFETABLE(TABLE, None, None, 22))


@pytest.mark.parametrize("assumption", [1, 3])
@pytest.mark.parametrize("rate", [0.39, 0.4, 0.8, 3])
def test_a_high_death_rate_leaves_survivors(rate, assumption):
    table = one_region([0, 5, 10], [0.01, rate, 0.5])
    _, before, after = column(udfs.ROGERS_LIFETABLE(table, "survivors", assumption), "A")
    assert after / before == approx(0.05 / (0.05 + 5 * rate))
    assert (before - after) / column(udfs.ROGERS_LIFETABLE(table, "years_lived", assumption), "A")[1] == approx(rate)
    assert "ages 5 " in notes(udfs.ROGERS_LIFETABLE(table, "notes"))


@pytest.mark.parametrize("seed", range(4))
def test_any_amount_of_moving_makes_nobody_negative_and_nobody_new(seed):
    table = made_up(4, seed=seed, mobility=0.3 * (seed + 1))
    for output in ("probabilities", "survivorship"):
        shares = matrices(udfs.ROGERS_LIFETABLE(table, output), 4)[:-1]
        assert shares.min() >= 0 and shares.sum(axis=1).max() <= 1
    # Everyone who is born dies once.
    counts = figures(table).reshape(4, 18, -1)
    years = matrices(udfs.ROGERS_LIFETABLE(table, "years_lived"), 4)
    assert np.einsum("ra,aro->o", counts[..., 2] / counts[..., 0], years) == approx([1e5] * 4)


def test_small_life_tables():
    expectancy = column(udfs.ROGERS_LIFETABLE(one_region([0, 5, 10, 15], [0.2, 0, 0, 0.5])), "total")
    assert expectancy == approx([2.5 * 4 / 3 + 12 / 3, 12, 7, 2])
    assert column(udfs.ROGERS_LIFETABLE(one_region([20, 25], [0, 0.5])), "total") == approx([7, 2])
    abridged = one_region(["0", "1-4", "5-9", "10+"], [0, 0, 0, 0.5])
    assert column(udfs.ROGERS_LIFETABLE(abridged), "total") == approx([12, 11, 7, 2])
    assert "one width" in refusal(udfs.ROGERS_LIFETABLE(abridged, "survivorship"))
    assert "one width" in refusal(udfs.ROGERS_STABLE(abridged))
    assert "from 0" in refusal(udfs.ROGERS_STABLE(one_region([20, 25], [0, 0.5], [0.1, 0])))


def test_closed_regions_are_each_their_own_population():
    alone = [udfs.ROGERS_STABLE([CLOSED[0], *(row for row in CLOSED if row[0] == name)], "lambda") for name in NAMES]
    assert udfs.ROGERS_STABLE(CLOSED, "lambda") == approx(max(alone))
    assert notes(udfs.ROGERS_STABLE(CLOSED, "notes")).count("long-run share is zero") == 2
    assert column(udfs.ROGERS_STABLE(CLOSED, "rates"), "birth").count("") == 2
    assert column(udfs.ROGERS_LIFETABLE(CLOSED), "total") == approx(
        column(udfs.ROGERS_LIFETABLE(TABLE, "ordinary_expectancy"), "expectancy")[:54]
    )


@pytest.mark.parametrize("alternative", ["cohort", "proportional"])
@pytest.mark.parametrize("table", [TABLE, CLOSED], ids=["open", "closed"])
def test_zero_growth_is_where_the_projection_settles(table, alternative):
    result = records(udfs.ROGERS_ZERO_GROWTH(table, None, alternative))
    for row in result:
        table = changed(table, "births", lambda births, row=row: births * row["factor"], region=row["region"])
    totals = figures(udfs.ROGERS_PROJECT(table, 1000, "totals"), 1)
    assert [row["stationary"] for row in result] == approx(totals[:, -1], abs=50)
    assert [row["momentum"] for row in result] == approx(totals[:, -1] / totals[:, 0], abs=1e-4)
    if alternative == "cohort":
        assert column(udfs.ROGERS_FERTILITY(table), "total") == approx([1, 1, 1])


def test_replacement_rates_and_what_cannot_be_replaced():
    counts, factor = figures(TABLE), column(udfs.ROGERS_ZERO_GROWTH(TABLE), "factor")
    wanted = counts[:, 1] / counts[:, 0] * np.repeat(factor, 18)
    assert column(udfs.ROGERS_ZERO_GROWTH(TABLE, "fertility"), "fertility") == approx(wanted)
    barren = changed(TABLE, "births", 0, region="RAB")
    assert "RAB has no positive factor" in refusal(udfs.ROGERS_ZERO_GROWTH(barren))
    assert "no births" in refusal(udfs.ROGERS_STABLE(changed(TABLE, "births", 0)))


def test_a_lifetime_of_births_and_moves():
    years = textbook_matrices(TABLE)[1]
    counts = figures(TABLE).reshape(3, 18, -1)
    fertility, leaving = counts[..., 1] / counts[..., 0], counts[..., 3:].sum(axis=2) / counts[..., 0]
    assert matrices(udfs.ROGERS_FERTILITY(TABLE, "net_maternity")) == approx(fertility.T[..., None] * years)
    assert figures(udfs.ROGERS_FERTILITY(TABLE), 1)[:, :3] == approx(np.einsum("ra,aro->or", fertility, years))
    crude = counts[..., 1].sum(axis=1) / counts[..., 0].sum(axis=1)
    assert column(udfs.ROGERS_FERTILITY(TABLE, "birth_rates"), "birth") == approx(crude)
    moves = np.einsum("ra,aro->or", leaving, years)
    assert figures(udfs.ROGERS_MOBILITY(TABLE, "migraproduction"), 1)[:, :3] == approx(moves)
    assert matrices(udfs.ROGERS_MOBILITY(TABLE, "moves")).sum(axis=0) == approx(moves.T)
    assert figures(udfs.ROGERS_MOBILITY(TABLE), 1)[:, :3] == approx((years.sum(axis=0) / years.sum(axis=(0, 1))).T)


@pytest.mark.parametrize(("sex", "share"), [("女", 100 / 205), ("male", 105 / 205)])
def test_all_births_with_a_sex_ratio(sex, share):
    both = with_column(changed(TABLE, "births", lambda births: births / share), "sex", sex)
    assert udfs.ROGERS_STABLE(both, "lambda", None, 105) == approx(udfs.ROGERS_STABLE(TABLE, "lambda"))


def test_the_adjustment_is_applied_at_each_step():
    later = made_up(seed=0, mobility=0.025)
    later = changed(changed(later, "births", lambda births: 0.9 * births), "deaths", lambda deaths: 0.97 * deaths)
    first, last = textbook_matrices(TABLE)[2], textbook_matrices(later)[2]
    change = np.divide(last, first, out=np.ones_like(last), where=first > 0)
    people = (change**2 * last) @ (change * last) @ last @ figures(later)[:, 0]
    reversed_rows = [TABLE[0], *TABLE[:0:-1]]
    assert column(udfs.ROGERS_ADJUSTMENT(reversed_rows, later, 3), 15) == approx(people)
    blocks = udfs.ROGERS_ADJUSTMENT(with_column(TABLE, "year", 2010), with_column(later, "year", 2020))
    assert column(blocks, "RAB", part="survivorship", origin="RAA", age=10) == approx([change[18 + 3, 2] ** 0.5])
    assert column(blocks, "RAA", part="births", origin="RAC", age=20) == approx([change[0, 36 + 4] ** 0.5])
    assert figures(udfs.ROGERS_ADJUSTMENT(TABLE, TABLE, 4)) == approx(figures(udfs.ROGERS_PROJECT(TABLE, 4)))


def test_a_survivorship_pushed_past_one_is_flagged():
    later = changed(TABLE, "deaths", lambda deaths: deaths / 4, region="RAB")
    assert "past 1" not in notes(udfs.ROGERS_ADJUSTMENT(TABLE, later, 1, "notes"))
    assert "RAB: 5 年" in notes(udfs.ROGERS_ADJUSTMENT(TABLE, later, 2, "notes"))


def test_tables_of_two_dates_must_match():
    assert "RAC" in refusal(udfs.ROGERS_ADJUSTMENT(made_up(2), TABLE))
    assert "90" in refusal(udfs.ROGERS_ADJUSTMENT(made_up(ages=19), TABLE))
    dated = with_column(TABLE, "year", 2020)
    assert "not after" in refusal(udfs.ROGERS_ADJUSTMENT(dated, dated))
