"""Curves fitted to a population's past (Ibaraki 1980, section 3), for any number of areas at once.

`years` is one ascending axis, and `population` has it last. t counts steps from the first year used.

    linear                 P = a + b t                  least squares
    quadratic              P = a + b t + c t^2          least squares
    exponential            ln P = a + b t               least squares
    modified_exponential   P = a + b c^t                three groups
    gompertz               ln P = a + b c^t             three groups
    logistic               1,000,000 / P = a + b c^t    three groups

An area that no such curve fits has NaN for its parameters, so that it does not stop the others.
"""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlpop.errors import Refusal
from xlpop.methods.arrays import Array

Curve = Literal["linear", "quadratic", "exponential", "modified_exponential", "gompertz", "logistic"]
CURVES: tuple[Curve, ...] = get_args(Curve)
BOUNDED_CURVES: tuple[Curve, ...] = ("modified_exponential", "gompertz", "logistic")
MILLION = 1e6
ROUNDING = 1e-10  # a difference this small beside its terms is what floating point leaves of zero


@dataclass(frozen=True)
class Trend:
    """A fitted curve. `a`, `b` and `c` have one figure for each area; `c` is 0 where the curve has none."""

    curve: Curve
    a: Array
    b: Array
    c: Array
    origin: float  # the year at which t = 0: the first one used
    step: float  # the years in one unit of t

    @property
    def fits(self) -> NDArray[np.bool_]:
        return np.isfinite(self.a + self.b + self.c)

    @property
    def limit(self) -> Array:
        """L: the level that a bounded curve tends to where c < 1, and leaves where c > 1."""
        return from_scale(self.a, self.curve) if self.curve in BOUNDED_CURVES else np.full_like(self.a, np.nan)

    def at(self, years: ArrayLike) -> Array:
        """The population in some years, on a new last axis. A line or a parabola may go below zero."""
        t = (np.atleast_1d(np.asarray(years, dtype=float)) - self.origin) / self.step
        a, b, c = (np.asarray(parameter)[..., None] for parameter in (self.a, self.b, self.c))
        with np.errstate(all="ignore"):
            return from_scale(a + b * c**t if self.curve in BOUNDED_CURVES else a + b * t + c * t**2, self.curve)


def to_scale(population: Array, curve: Curve) -> Array:
    """The left side of the curve's equation: P, ln P or Q. NaN where it needs people and there are none."""
    if curve in ("linear", "quadratic", "modified_exponential"):
        return population
    people = np.where(population > 0, population, np.nan)
    return MILLION / people if curve == "logistic" else np.log(people)


def from_scale(scaled: Array, curve: Curve) -> Array:
    if curve in ("linear", "quadratic", "modified_exponential"):
        return scaled
    with np.errstate(all="ignore"):
        return MILLION / np.where(scaled > 0, scaled, np.nan) if curve == "logistic" else np.exp(scaled)


def fit_trend(years: ArrayLike, population: ArrayLike, curve: Curve) -> Trend:
    """One of the six curves, by the method that the table above gives it."""
    if curve in BOUNDED_CURVES:
        return three_group_fit(years, population, curve)
    degree = 2 if curve == "quadratic" else 1
    origin, step, t = _steps(years, fewest=degree + 1)
    a, b, *c = _least_squares(t, to_scale(np.asarray(population, dtype=float), curve), degree)
    return Trend(curve, a, b, c[0] if c else np.zeros_like(a), origin, step)


def logistic_with_ceiling(years: ArrayLike, population: ArrayLike, ceiling: ArrayLike) -> Trend:
    """The logistic whose L is fixed beforehand (Hama's L値先決法), rising or falling. Two dates are enough.

    ln(L / P - 1) = alpha + beta t, by least squares. An area that has reached its ceiling has no fit.
    """
    origin, step, t = _steps(years, fewest=2)
    limit = np.asarray(ceiling, dtype=float)
    with np.errstate(all="ignore"):
        logits = np.log(limit[..., None] / np.asarray(population, dtype=float) - 1)
        alpha, beta = _least_squares(t, np.where(np.isfinite(logits), logits, np.nan), 1)
        a = np.where(np.isnan(alpha), np.nan, MILLION / limit)
        return Trend("logistic", a, a * np.exp(alpha), np.exp(beta), origin, step)


def group_sums(scaled: Array) -> Array:
    """The sums of three equal groups, on a new first axis. The oldest one or two points are left out if need be."""
    size = scaled.shape[-1] // 3
    return np.moveaxis(scaled[..., -3 * size :].reshape(*scaled.shape[:-1], 3, size).sum(axis=-1), -1, 0)


def three_group_fit(years: ArrayLike, population: ArrayLike, curve: Curve = "logistic") -> Trend:
    """The curve whose sums over three groups of m evenly spaced points are those of the data.

    c^m = d2 / d1,  a = (S1 - d1 / (c^m - 1)) / m,  b = d1 (c - 1) / (c^m - 1)^2  (Ibaraki 1980, eqs. 1-3)

    With three points this is Yule's method. There is no fit where the sums turn or lie on a line, where a logistic
    has no positive L, or where a logistic or a Gompertz curve would grow ever faster.
    """
    origin, step, t = _steps(years, fewest=3)
    size, left_out = divmod(len(t), 3)
    gaps = np.diff(t[left_out:])
    if not np.allclose(gaps, gaps[0]):
        raise Refusal(
            "三群法には等間隔の年が必要です。等間隔の年を選んでください。",
            "The three-group method needs evenly spaced years. Select such years.",
        )
    first, second, third = group_sums(to_scale(np.asarray(population, dtype=float), curve))
    d1, d2, noise = second - first, third - second, ROUNDING * np.abs(second)
    with np.errstate(all="ignore"):
        power = d2 / d1
        c = power ** (1 / size)
        a = (first - d1 / (power - 1)) / size
        b = d1 * (c - 1) / (power - 1) ** 2
    fits = (power > 0) & (np.minimum(np.abs(d1), np.abs(d2)) > noise) & (np.abs(d2 - d1) > noise)
    if curve == "logistic":
        fits &= (a > noise) & ((c < 1) | (b > 0))
    elif curve == "gompertz":
        fits &= (c < 1) | (b < 0)
    a, b, c = (np.where(fits, parameter, np.nan) for parameter in (a, b, c))
    return Trend(curve, a, b, c, origin + step * t[left_out], step * gaps[0])


def limit_uncertainty(trend: Trend, population: Array) -> Array:
    """Half the width of L's 90% interval, as a share of L, for a three-group fit to more than three points.

    The scatter about the curve is carried through a = (S1 S3 - S2^2) / (m (S1 - 2 S2 + S3)) to first order. That is
    a little wide for independent errors, and too narrow where they run in streaks.
    """
    from scipy.special import stdtrit

    size = population.shape[-1] // 3
    scaled = to_scale(population[..., -3 * size :], trend.curve)
    a, b, c = (np.asarray(parameter)[..., None] for parameter in (trend.a, trend.b, trend.c))
    variance = ((scaled - a - b * c ** np.arange(3 * size)) ** 2).sum(axis=-1) / (3 * size - 3)
    first, second, third = group_sums(scaled - a)
    error = np.sqrt(variance * (first**2 + 4 * second**2 + third**2) / size) / np.abs(first - 2 * second + third)
    return stdtrit(3 * size - 3, 0.95) * error / (1 if trend.curve == "gompertz" else np.abs(trend.a))


def interpolate(years: ArrayLike, population: ArrayLike, at: ArrayLike, geometric: bool = True) -> Array:
    """The population between two counts, at a constant rate or by a constant number each year.

    P = P0 (P1 / P0)^s or P0 + (P1 - P0) s, where s is the share of the period gone by. Before the first count and
    after the last, the nearest period carries on. No constant rate leads from or to nobody: that is NaN.
    """
    _steps(years, fewest=2)
    dates, counts, wanted = (np.atleast_1d(np.asarray(values, dtype=float)) for values in (years, population, at))
    period = np.clip(np.searchsorted(dates, wanted, side="right") - 1, 0, len(dates) - 2)
    share = (wanted - dates[period]) / (dates[period + 1] - dates[period])
    start, end = counts[..., period], counts[..., period + 1]
    with np.errstate(all="ignore"):
        by_rate = np.where(start * end > 0, start * (end / start) ** share, np.where(start == end, start, np.nan))
    between = by_rate if geometric else start + (end - start) * share
    return np.where(share == 0, start, np.where(share == 1, end, between))


def _steps(years: ArrayLike, fewest: int) -> tuple[float, float, Array]:
    """The first year, the unit of t, and t. The unit is the years' own step, or one year where they are uneven."""
    dates = np.atleast_1d(np.asarray(years, dtype=float))
    if len(dates) < fewest:
        raise Refusal(
            f"{fewest}時点以上の人口が必要です（{len(dates)}時点しかありません）。年を増やしてください。",
            f"At least {fewest} dates are needed, and there are {len(dates)}. Select more years.",
        )
    gaps = np.diff(dates)
    if not (gaps > 0).all():
        raise Refusal("年次は古い順に、重複なく並べてください。", "Give the years oldest first, and each once.")
    step = float(gaps[0]) if np.allclose(gaps, gaps[0]) else 1.0
    return float(dates[0]), step, (dates - dates[0]) / step


def _least_squares(t: Array, scaled: Array, degree: int) -> Array:
    """A polynomial's coefficients on a new first axis, lowest first. All areas share one projection."""
    return np.moveaxis(scaled @ np.linalg.pinv(np.vander(t, degree + 1, increasing=True)).T, -1, 0)
