"""What `xlpop doctor` reports, and the one check that both hosts share."""

import importlib
import sys
from dataclasses import dataclass

from xlpop.errors import Text


@dataclass(frozen=True)
class Check:
    """One link of the chain from a cell to Python."""

    link: Text
    passed: bool
    remedy: Text
    found: str = ""  # the path, version or message that was seen


def interpreter_check() -> Check:
    fault = ""
    try:
        for module in ("numpy", "pandas", "scipy.optimize"):
            importlib.import_module(module)
    except ImportError as error:
        fault = f" ({error})"
    return Check(
        Text("Python とライブラリ", "Python and its libraries"),
        not fault,
        Text("pip で xlpop を入れ直してください。", "Install xlpop again with pip."),
        sys.executable + fault,
    )
