"""Regional population projection by five published Japanese methods.

`__all__` is the public Python API (docs/python.md). It is loaded at its first use, which a cell never waits for.
"""
# ruff: noqa: F403, F405, RUF022

from importlib import import_module
from typing import TYPE_CHECKING

# fmt: off
__all__ = [
    "evaluate", "project", "Projected", "Refusal", "Note", "Text",
    # Takagi
    "logistic_fit", "LogisticFit", "takagi_bounds", "Bounds", "takagi_phases", "Phase",
    # Ibaraki
    "fit_trend", "three_group_fit", "logistic_with_ceiling", "Trend", "interpolate",
    # Kotoh
    "kotoh_fit", "KotohFit",
    # Suzuki
    "RogersRates", "rogers_life_table", "RogersLifeTable", "rogers_growth", "RogersGrowth", "rogers_projection",
    "rogers_stable", "RogersStable",
    # Hama
    "life_table_from_survivors", "life_table_from_probabilities", "life_table_from_death_rates", "LifeTable",
    "survival_ratios", "cohort_rates", "CohortRates",
    "cohort_projection", "Period", "BirthCounts", "Fertility", "ChildWomanRatio", "Step",
]
# fmt: on

if TYPE_CHECKING:
    from xlpop.api import *
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'xlpop' has no attribute {name!r}")
        return getattr(import_module("xlpop.api"), name)

    def __dir__() -> list[str]:
        return list(__all__)
