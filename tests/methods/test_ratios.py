"""Expected values are worked by hand from the recipe in docs/methods/projection.md."""

import numpy as np
import pytest

from xlpop.methods import ratios
from xlpop.methods.ratios import Pools, Recipe

SURVIVAL = np.array([[0.9, 0.5]])


def towns(*dates):
    """One sex and three age groups; each date lists the towns."""
    return np.array(dates, dtype=float).swapaxes(0, 1)[:, :, None, :]


def one_pool(count):
    return Pools(np.zeros(count, int), np.ones(count, bool))


def find(how, population, pools=None):
    usable = ratios.usable_periods(population.sum(axis=(2, 3)), 5, Recipe())
    return how(population, usable, pools or one_pool(len(population)), SURVIVAL, Recipe())[:, 0]


def test_a_loss_is_kept_and_a_gain_is_damped():
    found = find(ratios.pooled_ratios, towns([[100, 50, 50], [300, 100, 100]], [[90, 80, 60], [200, 320, 150]]))
    # R = 400/400 and 210/300.
    assert found[0] == pytest.approx([1 - 20 / 140, 0.7 - 10 / 140])
    assert found[1] == pytest.approx([1 + 0.75 * 20 / 340, 0.7 + 0.75 * 10 / 240])


def test_three_periods_are_weighed_and_a_fourth_is_ignored():
    ends = [55, 70, 80, 90, 95]
    found = find(ratios.pooled_ratios, towns(*([[100, end, 100], [100, 200 - end, 100]] for end in ends)))
    assert found[0, 0] == pytest.approx(1 - (5 + 10 / 2 + 20 / 4) / (175 + 40))


@pytest.mark.parametrize(
    ("start", "end", "years", "usable"),
    [(2, 3, 5, False), (3, 2, 5, False), (100, 149, 5, True), (100, 67, 5, True), (0, 0, 5, False), (0, 9, 5, False),
     (np.nan, 9, 5, False), (100, 108, 1, True), (100, 109, 1, False)],
)  # fmt: skip
def test_usable_periods(start, end, years, usable):
    assert ratios.usable_periods(np.array([[start, end]], float), years, Recipe()).item() is usable


@pytest.mark.parametrize("how", [ratios.pooled_ratios, ratios.own_ratios])
def test_a_resettled_town_takes_the_pools_ratios_and_moves_nobody(how):
    before, after = [[100, 50, 50], [300, 100, 100]], [[90, 80, 60], [200, 320, 150]]
    found = find(how, towns([*before, [20, 20, 20]], [*after, [90, 90, 90]]))
    assert found[:2] == pytest.approx(find(how, towns(before, after)))
    assert found[2] == pytest.approx([1.0, 0.7])


def test_a_tiny_cohort_takes_the_pools_ratio_in_place_of_its_own():
    found = find(ratios.own_ratios, towns([[1, 50, 50], [99, 100, 100]], [[30, 12, 60], [80, 98, 150]]))
    assert found.tolist() == [[1.1, 0.6], [98 / 99, 0.75]]


def test_pools_keep_apart_and_an_empty_one_has_survival_alone():
    population = towns([[100, 50, 50], [0, 0, 0]], [[90, 80, 60], [0, 0, 0]])
    found = find(ratios.pooled_ratios, population, Pools(np.array([0, 1]), np.ones(2, bool)))
    assert found.tolist() == [[0.8, 0.6], [0.9, 0.5]]


def test_a_village_that_is_its_own_pool_does_not_keep_a_jump():
    found = find(ratios.pooled_ratios, towns([[1, 50, 50]], [[30, 12, 60]]))
    assert found[0] == pytest.approx([0.9 + 0.75 * (12 - 0.9) / 41, 0.6])


def test_child_woman_ratio_is_drawn_to_the_pool_and_shared_as_in_it():
    found = ratios.pooled_child_ratios(np.array([30.0, 0]), np.array([50.0, 0]), np.array([[0.18, 0.12]] * 2), Recipe())
    assert found == pytest.approx(np.array([[0.24, 0.16], [0.18, 0.12]]))
