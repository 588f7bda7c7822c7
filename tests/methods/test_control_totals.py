import numpy as np
import pytest
from pytest import approx

from xlpop.errors import Refusal
from xlpop.methods.control_totals import scaling_factors, whole_persons


def test_fitting_keeps_the_odds_ratio():
    """With every margin 3 and an odds ratio of 4, the one answer is 2, 1, 1, 2."""
    parts, margin = np.array([[8.0, 1], [10, 5]]), np.array([3.0, 3])
    assert parts * scaling_factors(parts, margin, margin) == approx(np.array([[2, 1], [1, 2]]))


def test_margins_that_no_scaling_meets_are_refused():
    with pytest.raises(Refusal):
        scaling_factors(np.eye(2), np.array([1.0, 3]), np.array([3.0, 1]))


@pytest.mark.parametrize("seed", range(40))
def test_every_figure_and_every_sum_is_rounded_up_or_down(seed):
    draw = np.random.default_rng(seed)
    shape = draw.integers(1, 40, 2)
    figures = draw.uniform(0, 3, shape) * (draw.random(shape) < 0.7)
    figures = np.round(figures * 4) / 4 if seed % 2 else figures
    rounded = whole_persons(figures)
    assert (rounded == np.round(rounded)).all() and (np.abs(rounded - figures) < 1).all()
    for axis in (0, 1, None):
        assert (np.abs(rounded.sum(axis) - figures.sum(axis)) < 1).all()
