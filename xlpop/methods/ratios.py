"""Cohort-change ratios (コーホート変化率): an area's own (Hamilton and Perry 1962), or pooled with its neighbours'.

Populations have the axes (area, date, sex, age), with men first, dates one age group apart, and NaN where unknown.
A ratio is named after the group that it fills, from the second group on.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlpop.methods.arrays import quotient
from xlpop.methods.cohort import Array, as_cohorts

Mask = NDArray[np.bool_]
Places = NDArray[np.intp]
WOMEN = 1


@dataclass(frozen=True)
class Recipe:
    """The constants of the ratios. docs/methods/projection.md gives the formulas that they enter."""

    weights: tuple[float, ...] = (1.0, 0.5, 0.25)  # of the periods, latest first
    cohort_prior: float = 40.0  # people who move as the pool does, added to each cohort
    gain_share: float = 0.75  # how much of a gain over the pool lasts
    women_prior: float = 100.0  # women who bear children as the pool's do
    most_growth: float = 1.5  # in five years. From here on, a period is no guide to the next
    least_growth: float = 2 / 3
    fewest: float = 30.0  # people under the line of an area's own, unpooled ratio
    fewest_in_pool: float = 10.0  # and of a pool's, which may be one village


@dataclass(frozen=True)
class Pools:
    """Which areas lend their ratios to which."""

    number: Places  # (area,): the pool that each area borrows from, counted from 0
    member: Mask  # (area,): whether its people are summed into that pool

    def ratio(self, above: Array, below: Array, usable: Mask, otherwise: Array | float, fewest: float = 0) -> Array:
        """For each area, the ratio of two sums over the usable members of its pool, if the lower has `fewest`."""
        summed = self.member & usable
        sums = []
        for figures in (above, below):
            total = np.zeros((self.number.max() + 1, *figures.shape[1:]))
            np.add.at(total, self.number[summed], figures[summed])
            sums.append(total)
        return quotient(sums[0], sums[1] * (sums[1] >= fewest), otherwise)[self.number]


def usable_periods(totals: Array, years: int, recipe: Recipe) -> Mask:
    """(area, period), oldest first: false where an area was empty, uncounted, or changed beyond the recipe's bounds."""
    start, end = totals[:, :-1], totals[:, 1:]
    return (end < start * recipe.most_growth ** (years / 5)) & (end > start * recipe.least_growth ** (years / 5))


def cohorts_of(population: Array, period: int) -> tuple[Array, Array]:
    """The same cohorts at the start and at the end of a period. Period -1 is the latest."""
    return as_cohorts(population[:, period - 1], population.shape[-1])[..., 1:], population[:, period, :, 1:]


def pooled_ratios(population: Array, usable: Mask, pools: Pools, survival: Array, recipe: Recipe) -> Array:
    """max(0, R + d), where d = sum of w (end - start x R) / (sum of w x start + prior), and a gain is damped.

    R is the pool's ratio in each period, or `survival` (sex, cohort) where the pool has too few.
    """
    excess, exposed, latest = (np.zeros(population[:, -1, :, 1:].shape) for _ in range(3))
    for back, weight in enumerate(recipe.weights[: usable.shape[1]], start=1):
        start, end = cohorts_of(population, -back)
        used = usable[:, -back]
        reference = pools.ratio(end, start, used, survival, recipe.fewest_in_pool)
        if back == 1:
            latest = reference
        np.add(excess, weight * (end - start * reference), out=excess, where=used[:, None, None])
        np.add(exposed, weight * start, out=exposed, where=used[:, None, None])
    own = quotient(excess, exposed + recipe.cohort_prior, 0.0)
    own[own > 0] *= recipe.gain_share
    return np.maximum(latest + own, 0)


def own_ratios(population: Array, usable: Mask, pools: Pools, survival: Array, recipe: Recipe) -> Array:
    """end / start in the latest period. The pool's ratio stands in for an unusable period or a tiny cohort."""
    start, end = cohorts_of(population, -1)
    reference = pools.ratio(end, start, usable[:, -1], survival, recipe.fewest_in_pool)
    trusted = usable[:, -1, None, None] & _enough(start, recipe)
    return np.divide(end, start, out=reference, where=trusted)


def pooled_child_ratios(children: Array, women: Array, reference: Array, recipe: Recipe) -> Array:
    """(children + prior x the pool's ratio) / (women + prior), shared between boys and girls as in the pool."""
    pool = reference.sum(axis=-1)
    ratio = np.divide(
        children + recipe.women_prior * pool,
        women + recipe.women_prior,
        out=pool.copy(),
        where=women + recipe.women_prior > 0,
    )
    return ratio[:, None] * child_shares(reference)


def own_child_ratios(children: Array, women: Array, reference: Array, usable: Mask, recipe: Recipe) -> Array:
    """children / women, or the pool's ratio on the terms of `own_ratios`; shared between the sexes as in the pool."""
    ratio = np.divide(children, women, out=reference.sum(axis=-1), where=usable & _enough(women, recipe))
    return ratio[:, None] * child_shares(reference)


def child_shares(ratios: Array) -> Array:
    """The shares of boys and girls in child-woman ratios by sex."""
    return quotient(ratios, ratios.sum(axis=-1, keepdims=True), 0.5)


def _enough(people: Array, recipe: Recipe) -> Mask:
    return (people >= recipe.fewest) & (people > 0)
