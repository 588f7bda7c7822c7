"""How far projections fell from what happened, and the intervals that follow from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlpop.methods.cohort import Array

SIZE_BOUNDS = (2_000, 10_000, 50_000)
SIZE_CLASSES = len(SIZE_BOUNDS) + 1
COVERAGE = 0.8


@dataclass(frozen=True)
class Scores:
    """In per cent, over some areas. NaN where there is nothing to score."""

    areas: int
    mean: float  # of the absolute errors of the totals
    median: float
    bias: float  # the mean of the signed errors: above zero, the projection was too high
    age: float  # the mean of `age_errors`


def size_classes(totals: Array) -> NDArray[np.intp]:
    """0 under 2,000 people, 1 under 10,000, 2 under 50,000, and 3 from there on."""
    # Rounded, so that spreading unknown ages cannot take a town of 2,000 to 1,999.999.
    return np.searchsorted(SIZE_BOUNDS, np.round(totals, 6), side="right")


def total_errors(projected: Array, actual: Array) -> Array:
    """100 (projected / actual - 1)."""
    return 100 * (projected / actual - 1)


def age_errors(projected: Array, actual: Array) -> Array:
    """100 x the sum over sex and age of |projected - actual|, over the actual total."""
    return 100 * np.abs(projected - actual).sum(axis=(-2, -1)) / actual.sum(axis=(-2, -1))


def scores(errors: Array, by_age: Array) -> Scores:
    if not errors.size:
        return Scores(0, np.nan, np.nan, np.nan, np.nan)
    missed = np.abs(errors)
    return Scores(
        errors.size, float(missed.mean()), float(np.median(missed)), float(errors.mean()), float(by_age.mean())
    )


def half_widths(base: Array, projected: Array, actual: Array) -> tuple[Array, NDArray[np.intp]]:
    """By the size class of `base`: the 80th percentile of |ln(projected / actual)|, and the areas that it rests on."""
    scored = (base > 0) & (projected > 0) & (actual > 0)
    errors, classes = np.abs(np.log(projected[scored] / actual[scored])), size_classes(base[scored])
    areas = np.bincount(classes, minlength=SIZE_CLASSES)
    widths = [np.quantile(errors[classes == size], COVERAGE) if count else np.nan for size, count in enumerate(areas)]
    return np.array(widths), areas
