"""A small case worked by hand."""

import numpy as np
import pytest

from xlpop.methods import scores


def test_scores_of_three_towns():
    actual = np.array([[[50, 50]], [[100, 100]], [[300, 100]]], float)
    projected = np.array([[[60, 50]], [[80, 110]], [[310, 94]]], float)
    # Totals: +10%, -5%, +1%. By age: 10/100, 30/200, 16/400.
    errors = scores.total_errors(projected.sum(axis=(1, 2)), actual.sum(axis=(1, 2)))
    found = scores.scores(errors, scores.age_errors(projected, actual))
    assert (found.areas, found.mean, found.median, found.bias, found.age) == pytest.approx((3, 16 / 3, 5, 2, 29 / 3))


def test_a_bound_belongs_to_the_class_above():
    assert scores.size_classes(np.array([0, 1999, 2000 - 1e-10, 9999, 10_000, 50_000])).tolist() == [0, 0, 1, 1, 2, 3]


def test_half_width_is_the_80th_percentile_of_the_log_error():
    logs = np.array([0.01, -0.02, 0.03, -0.04, 0.05, -0.06])
    widths, areas = scores.half_widths(np.full(7, 500.0), np.append(400 * np.exp(logs), 9), np.append([400.0] * 6, 0))
    assert areas.tolist() == [6, 0, 0, 0]
    assert widths[0] == pytest.approx(0.05) and np.isnan(widths[1:]).all()
