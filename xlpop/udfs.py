"""The module that xlwings imports: one function for each declaration."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw

from xlpop.functions import declared
from xlpop.functions.declaration import CellFunction


def _udf(function: CellFunction) -> Callable[..., Any]:
    signature = inspect.Signature(
        [
            inspect.Parameter(
                argument.name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=inspect.Parameter.empty if argument.is_required else None,
            )
            for argument in function.arguments
        ]
    )

    def udf(*values: object, **named: object) -> Any:
        if named or len(values) > len(function.arguments):
            bound = signature.bind(*values, **named)
            bound.apply_defaults()
            values = bound.args
        return function(*values)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.help.both()
    udf.__annotations__ = {}  # xlwings would take type hints for converters
    udf.__signature__ = signature  # type: ignore[attr-defined]
    wrapped = xw.func(category="xlpop", call_in_wizard=False)(udf)
    for argument in function.arguments:
        # Without these, xlwings flattens a single row and turns #N/A into a blank.
        wrapped = xw.arg(argument.name, ndim=2, err_to_str=True, doc=function.help_for(argument).both())(wrapped)
    return wrapped


globals().update({name: _udf(function) for name, function in declared().items()})
__all__ = list(declared())
