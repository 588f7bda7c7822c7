"""Takagi's three steps, which find both bounds of one rise or one fall (section 2.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlpop.errors import Refusal, Text
from xlpop.methods.takagi.line import Array
from xlpop.methods.takagi.logistic import (
    TOLERANCE,
    UNBOUNDED,
    UNTESTED,
    LogisticFit,
    Places,
    checked_series,
    fit_steps,
)


@dataclass(frozen=True)
class Bounds:
    """The steps as far as they could be taken: provisional ceiling, floor, ceiling."""

    fits: tuple[LogisticFit, ...]
    rises: bool
    fault: Text | None  # why the data do not show the bounds

    def limits(self) -> list[float]:
        """The provisional ceiling, the floor and the ceiling."""
        if self.fault:
            raise Refusal(*self.fault)
        return [fit.limit for fit in self.fits if fit.limit is not None]

    @property
    def ahead(self) -> LogisticFit:
        """The step that gives the bound which the series is heading for."""
        return self.fits[2 if self.rises else 1]

    @property
    def behind(self) -> LogisticFit:
        return self.fits[1 if self.rises else 2]


def takagi_bounds(years: ArrayLike, population: ArrayLike) -> Bounds:
    """A provisional ceiling from floor 0, a floor from that ceiling, and the ceiling from that floor.

    Nothing is rounded between the steps. There are three and no more: repeating them does not converge. A fall is a
    rise with time reversed. The bound ahead must be bounded by the data; the one behind seldom is, even in the paper.
    """
    dates, figures = checked_series(years, population)
    rises = bool(figures[-1] > figures[0])
    bounds = three_steps(dates, figures, np.arange(len(figures) - 1), rises)
    place = figures.argmax() if rises else figures.argmin()
    if abs(figures[place] - figures[-1]) <= TOLERANCE * figures[place]:
        place = figures.argmin() if rises else figures.argmax()
        if abs(figures[place] - figures[0]) <= TOLERANCE * figures[place]:
            return bounds
    turn = Text(f"人口は{dates[place]}年に増減の向きが変わっています。", f"The series turns in {dates[place]}.")
    return Bounds(bounds.fits, rises, turn)


def three_steps(years: NDArray[np.int64], population: Array, steps: Places, rises: bool) -> Bounds:
    used = np.union1d(steps, steps + 1)
    fits: list[LogisticFit] = []
    bound = 0.0
    for number, side in enumerate((1, -1, 1), 1):
        fit = fit_steps(years, population, bound, side, steps, is_backward=rises != (side > 0))
        fits.append(fit)
        farthest = used[(side * population[used]).argmax()]
        fault = fit.fault
        bound = fit.limit or 0.0
        if not fault and not fit.is_backward and not fit.line.is_bounded:
            fault = UNBOUNDED if fit.line.count > 2 else UNTESTED
        elif not fault and number == 3:
            fault = fit.passed_at(farthest)
        elif not fault and side * (bound - population[farthest]) <= 0:
            year = years[farthest]
            fault = Text(f"{year}年の人口が極限値を越えています。", f"The figure of {year} is beyond the limit.")
        if fault:
            return Bounds(tuple(fits), rises, Text(f"第{number}ステップ: {fault.ja}", f"Step {number}: {fault.en}"))
    return Bounds(tuple(fits), rises, None)
