"""The stable population of 47 regions by 18 ages, against the eigenvalues of its whole growth matrix."""

import numpy as np

from tests.benchmarks.timing import compare
from tests.functions.rogers.cases import made_up, textbook_matrices
from xlpop import udfs


def comparisons():
    table = made_up(47, 18)
    growth = textbook_matrices(table)[2]
    assert abs(udfs.ROGERS_STABLE(table, "lambda") - np.abs(np.linalg.eigvals(growth)).max()) < 1e-10
    yield compare(
        "ROGERS_STABLE, 47 regions x 18 ages",
        lambda: udfs.ROGERS_STABLE(table),
        "numpy.linalg.eig, 846 x 846",
        lambda: np.linalg.eig(growth),
        most=1 / 10,
        rounds=5,
    )
