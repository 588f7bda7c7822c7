"""The cell functions. A declaration in any module of this package is found, and reaches every host."""

import importlib
import pkgutil
from functools import cache

from xlpop.functions.declaration import CellFunction


@cache
def declared() -> dict[str, CellFunction]:
    """Every cell function, by its name in the cell."""
    modules = [importlib.import_module(found.name) for found in pkgutil.walk_packages(__path__, f"{__name__}.")]
    functions = (value for module in modules for value in vars(module).values() if isinstance(value, CellFunction))
    return {function.name: function for function in sorted(functions, key=lambda function: function.name)}
