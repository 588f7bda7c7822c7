"""What a cell can hold, and how a spreadsheet turns one kind of value into another."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

Value = Any  # None for a blank, a number, text, a truth value, or a 2-D object array of those


class CellError(Exception):
    """A spreadsheet's error value, such as #DIV/0!."""


def as_number(value: Value) -> float:
    if value is None:
        return 0.0
    try:
        return float(value)
    except ValueError:
        raise CellError("#VALUE!") from None


def as_text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else value if isinstance(value, str) else f"{value:.15g}"


def is_number(value: Value) -> bool:
    return isinstance(value, float | int) and not isinstance(value, bool)


def order(left: Value, right: Value) -> int:
    """-1, 0 or 1. Numbers come before text, and a blank equals both zero and empty text."""
    if left is None:
        left = "" if isinstance(right, str) else 0.0
    if right is None:
        right = "" if isinstance(left, str) else 0.0
    if isinstance(left, str) or isinstance(right, str):
        left, right = ((1, side.casefold()) if isinstance(side, str) else (0, side) for side in (left, right))
    return (left > right) - (left < right)


def as_block(value: Value) -> np.ndarray:
    return value if isinstance(value, np.ndarray) else np.array([[value]], object)


def arithmetic(work: Callable[..., float]) -> Callable[..., float]:
    """`work` on numbers, failing as a spreadsheet does."""

    def compute(*values: Value) -> float:
        try:
            result = work(*map(as_number, values))
        except ZeroDivisionError:
            raise CellError("#DIV/0!") from None
        except (ValueError, OverflowError):
            raise CellError("#NUM!") from None
        if not math.isfinite(result):
            raise CellError("#NUM!")
        return result

    return compute


def cell_by_cell(work: Callable[..., Value]) -> Callable[..., Value]:
    """`work` on single values, or on each cell of ranges, as inside SUMPRODUCT."""

    def compute(*values: Value) -> Value:
        if np.ndarray in map(type, values):
            return np.frompyfunc(work, len(values), 1)(*map(as_block, values))
        return work(*values)

    return compute
