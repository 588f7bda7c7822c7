import numpy as np
import pytest
from pytest import approx

from xlpop.errors import Refusal
from xlpop.methods import trends

T = np.arange(12.0)
SHAPES = [
    ("linear", lambda t: 9000 - 120 * t),
    ("quadratic", lambda t: 9000 + 200 * t - 7 * t * t),
    ("exponential", lambda t: 9000 * 1.03**t),
    ("modified_exponential", lambda t: 6000 + 3000 * 0.85**t),
    ("modified_exponential", lambda t: 9000 - 3000 * 0.85**t),
    ("modified_exponential", lambda t: 9000 - 100 * 1.1**t),
    ("gompertz", lambda t: 9000 * 0.3 ** (0.8**t)),
    ("gompertz", lambda t: 9000 * 0.9 ** (1.1**t)),
    ("logistic", lambda t: 9000 / (1 + 4 * np.exp(-0.3 * t))),
    ("logistic", lambda t: 9000 / (1 + 0.1 * np.exp(0.2 * t))),
    ("logistic", lambda t: 9000 / (1 - 0.4 * np.exp(-0.2 * t))),
]


@pytest.mark.parametrize(("curve", "shape"), SHAPES)
@pytest.mark.parametrize("points", [10, 12])
def test_each_curve_is_read_back_on_calendar_years(curve, shape, points):
    trend = trends.fit_trend(1950 + 5 * T[:points], shape(T[:points]), curve)
    assert trend.at([1952, 2050]) == approx(shape(np.array([0.4, 20])))


@pytest.mark.parametrize("curve", trends.CURVES)
def test_areas_fitted_together_do_not_disturb_each_other(curve):
    areas = 1000 + np.random.default_rng(1).normal(-10, 20, (30, 12)).cumsum(axis=1)
    areas[3, 5], areas[4], areas[5, 2] = 0, 500, np.nan
    alone = [trends.fit_trend(T, area, curve).at([14]) for area in areas]
    np.testing.assert_allclose(trends.fit_trend(T, areas, curve).at([14]), alone)


def test_least_squares_on_uneven_years_is_numpys():
    years, counts = np.array([1940, 1947, 1950, 1955, 1960]), np.array([731, 781, 832, 893, 934])
    assert trends.fit_trend(years, counts, "quadratic").at(1965) == approx(
        np.polyval(np.polyfit(years, counts, 2), 1965)
    )
    with pytest.raises(Refusal, match="evenly"):
        trends.fit_trend(years[:3], counts[:3], "logistic")


def test_a_fixed_ceiling_for_each_area():
    # Odds of 1/9 and 1/4 go on to 9/16, which is 36 of 100.
    trend = trends.logistic_with_ceiling([2000, 2005], [[10, 20], [10, 20]], [100, 20])
    assert trend.at(2010)[0] == approx([36])
    assert trend.limit[0] == approx(100)
    assert trend.fits.tolist() == [True, False]


@pytest.mark.parametrize(("curve", "shape"), [SHAPES[3], SHAPES[6], SHAPES[8]])
def test_the_limits_interval_covers_at_least_nine_in_ten_simulated_series(curve, shape):
    exact = trends.to_scale(shape(T), curve)
    noisy = trends.from_scale(exact + np.random.default_rng(2).normal(0, np.ptp(exact) / 500, (4000, 12)), curve)
    trend = trends.three_group_fit(T, noisy, curve)
    covered = np.abs(trend.limit / shape(1000) - 1) < trends.limit_uncertainty(trend, noisy)
    # The counts scatter more about a three-group curve than about the best one, which widens the interval.
    assert 0.9 < covered.mean() < 0.98


def test_interpolation_keeps_the_counts_and_carries_on_the_nearest_period():
    years, counts, at = [2000, 2002, 2006], [100, 400, 25], [1999, 2000, 2001, 2004, 2006, 2007]
    assert trends.interpolate(years, counts, at) == approx([50, 100, 200, 100, 25, 12.5])
    assert trends.interpolate(years, counts, at[1:5], geometric=False) == approx([100, 250, 212.5, 25])
