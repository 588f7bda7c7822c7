"""The projection itself."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlpop import limits
from xlpop.errors import Note, Refusal, Text
from xlpop.methods.cohort import Array
from xlpop.methods.ratios import Mask
from xlpop.projection import flags
from xlpop.projection.accuracy import Intervals, Record, make_intervals, make_record
from xlpop.projection.rates import Rates, advance, make_rates
from xlpop.projection.settings import Settings
from xlpop.projection.study import Study

USUAL_YEARS = {5: 30, 1: 10}  # how far ahead, by the length of a step


@dataclass(frozen=True)
class Course:
    """A population over time. In each period, end = start + births - deaths + net_migrants."""

    years: tuple[int, ...]  # the base year first
    population: Array  # (area, year, sex, age)
    births: Array  # (area, period, sex)
    deaths: Array
    net_migrants: Array
    emptied: Mask  # (area,): more would have left some cohort than there were, so it was set to zero

    @cached_property
    def totals(self) -> Array:
        return self.population.sum(axis=(2, 3))


@dataclass(frozen=True)
class Projection(Course):
    """All areas of the study are here, in its order. `study.reported` picks those that were asked for."""

    study: Study
    settings: Settings
    rates: Rates
    intervals: Intervals
    record: Record | Text  # the text says which file to add
    notes: tuple[Note, ...]  # the study's and the method's


def run(study: Study, rates: Rates, steps: int) -> Course:
    base = study.population[:, -1]
    population = np.empty((len(base), steps + 1, *base.shape[1:]))
    population[:, 0] = base
    births, deaths, net_migrants = np.empty((3, len(base), steps, base.shape[1]))
    emptied = np.zeros(len(base), dtype=bool)
    for rows, number, step in advance(study, rates, steps):
        population[rows, number + 1] = step.end
        births[rows, number] = step.births
        deaths[rows, number] = step.deaths.sum(axis=-1)
        net_migrants[rows, number] = step.net_migrants.sum(axis=-1)
        emptied[rows] |= step.emptied.any(axis=(1, 2))
    years = tuple(study.base_year + study.width * number for number in range(steps + 1))
    return Course(years, population, births, deaths, net_migrants, emptied)


def project(study: Study, settings: Settings | None = None, to_year: int | None = None) -> Projection:
    """By default 30 years ahead, or 10 in steps of one year."""
    settings = settings or Settings()
    steps = _steps(study, to_year)
    intervals, record = make_intervals(study, settings, steps), make_record(study, settings)
    rates = make_rates(study, settings)
    course = run(study, rates, steps)
    notes = (
        *study.notes,
        *flags.of_counts(study, settings),
        *flags.of_rates(study, rates),
        *flags.of_assumptions(study, settings, steps),
        *flags.of_result(study, course.totals, course.emptied),
        *flags.of_intervals(study, settings, intervals),
    )
    parts = (course.years, course.population, course.births, course.deaths, course.net_migrants, course.emptied)
    return Projection(*parts, study, settings, rates, intervals, record, notes)


def _steps(study: Study, to_year: int | None) -> int:
    base, width = study.base_year, study.width
    steps, rest = divmod(USUAL_YEARS[width] if to_year is None else to_year - base, width)
    if steps < 1 or rest:
        near = f"{base + width * max(steps, 1)}, {base + width * (max(steps, 1) + 1)}"
        raise Refusal(
            f"基準年は{base}年で、{width}年ごとに推計します。{near} のような年を指定してください。",
            f"The base year is {base}, and each step is {width} year(s). Choose a year such as {near}.",
            "--to",
        )
    most = min(limits.PROJECTED_YEARS // width, limits.PROJECTED_FIGURES // study.counts[:, -1].size)
    if steps > most:
        raise Refusal(
            f"推計できるのは{base + most * width}年までです。それ以前の年を指定してください。",
            f"These areas can be projected to {base + most * width} at most. Choose an earlier year.",
            "--to",
        )
    return steps
