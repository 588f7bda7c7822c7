"""The optima on census data are those on which SciPy and a separate Gauss-Newton solver agree."""

import numpy as np
import pytest
from pytest import approx

from tests.benchmarks.bench_kotoh import scipy_optimum
from tests.support import shared_cells
from xlpop.errors import Refusal
from xlpop.methods.kotoh import kotoh_fit

PROGRESS = np.array([0, 1, 2.3, 3.6, 4.4, 4.9])
INITIAL, ALPHA = np.array([900, 52_000, 7_000, 3_100]), np.array([0.9, 1.06, 0.97, 0.93])
EXACT = INITIAL[:, None] * ALPHA[:, None] ** PROGRESS


def test_the_model_is_read_back_across_blanks():
    counts = EXACT.copy()
    counts[0, 0] = counts[1, 3] = counts[2, 5] = np.nan
    fit = kotoh_fit(counts)
    assert fit.progress == approx(PROGRESS)
    assert fit.fitted == approx(EXACT)
    assert fit.classes.tolist() == [0, 2, 1, 0]


@pytest.mark.parametrize("seed", range(5))
def test_noisy_tables_reach_scipys_optimum_in_any_order_and_unit(seed):
    random = np.random.default_rng(seed)
    counts = random.uniform(0.85, 1.1, (25, 1)) ** PROGRESS * random.lognormal(8, 0.03, (25, 6))
    _, alpha, progress, sse = scipy_optimum(counts)
    fit = kotoh_fit((counts * random.uniform(1, 1000, (25, 1)))[::-1])
    assert fit.sse == approx(sse)
    assert fit.alpha[::-1] == approx(alpha, rel=1e-4)
    assert fit.progress == approx(progress, rel=1e-3)


def test_all_municipalities_with_an_evacuated_island_among_them():
    rows = shared_cells("data/census-municipal-totals-1970-2010.csv")[1:]
    fit = kotoh_fit([row[2:] for row in rows])
    assert fit.sse == approx(62.21278, abs=1e-5)
    assert fit.progress == approx([0, 1, 1.833, 2.360, 2.828, 3.161, 3.351, 3.493, 3.610], abs=1e-3)
    assert [rows[place][0] for place in np.flatnonzero(fit.collapsed)] == ["東京都 三宅村"]


def test_the_prefectures_over_kotohs_years():
    rows = shared_cells("data/census-prefecture-totals-1920-2015.csv", "cp932")[1:]
    counts = {(row[0], row[4]): row[6] for row in rows if len(row) > 6}
    fit = kotoh_fit([[counts[code, year] for year in range(1955, 1996, 5)] for code in range(1, 48)])
    assert fit.sse == approx(0.480495, abs=1e-6)
    assert fit.progress == approx([0, 1, 2.708, 4.547, 6.296, 7.300, 8.025, 8.692, 9.097], abs=1e-3)


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        (EXACT[:, :2], "three dates"),
        (EXACT[:1], "Two or more regions"),
        (np.full((3, 4), 50.0), "constant"),
        (EXACT[:, [0, 0, 2, 3]], "first period"),
        (EXACT[:, [1, 0, 2, 3]], "first period"),
        (np.where(np.arange(6) == 2, np.nan, EXACT), "Date number 3"),
    ],
)
def test_refusals(counts, cause):
    with pytest.raises(Refusal, match=cause):
        kotoh_fit(counts)
