"""The UNO component of the extension. `xlpop.json` beside it names the functions and the worker's command."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.lang import XServiceName
from org.xlpop import XFunctions
from xlpop_client import Worker

SERVICE = "org.xlpop.Functions"
_here = Path(uno.fileUrlToSystemPath(__file__) if __file__.startswith("file:") else __file__).parent
_settings = json.loads((_here / "xlpop.json").read_text(encoding="utf-8"))
_worker = Worker(_settings["command"], _settings["module_path"])


def _call(name: str, values: Any, doubtful: int) -> tuple[tuple[Any, ...], ...]:
    """A zero among the first `doubtful` values may stand for a blank."""
    zeros = [place for place, value in enumerate(values[:doubtful]) if value == 0]
    return tuple(map(tuple, _worker.call(name, values, zeros)))


class Functions(unohelper.Base, XFunctions, XServiceName):
    def __init__(self, context: Any) -> None:
        pass

    def getServiceName(self) -> str:
        return SERVICE

    def callFromBasic(self, name: str, values: Any) -> Any:
        # Calc gives Basic a skipped argument as 0. The last one that is given was not skipped.
        return _call(name, values, len(values) - 1)


def _method(name: str) -> Any:
    # Calc gives an add-in a reference to one blank cell as 0.
    return lambda self, *values: _call(name, values, len(values))


for _name in _settings["functions"]:
    setattr(Functions, _name, _method(_name))

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, SERVICE, (SERVICE,))
