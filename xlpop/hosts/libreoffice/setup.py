"""Installing, removing and checking the add-in in the user's LibreOffice profile."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from xlpop.errors import Language, Refusal, Text
from xlpop.functions import declared
from xlpop.functions.declaration import CellFunction
from xlpop.hosts.checks import Check
from xlpop.hosts.libreoffice import basic, extension

TITLE = "LibreOffice"
FILE_NAME = "xlpop.oxt"
PATIENCE = 300  # seconds; longer than the script's own, which also ends what it started

# 1000 / (1 + 9 / 3^t), whose limit is 1000.
_TRIAL = "=LOGISTIC_K({100|250|500|750|900})"
_TRIAL_LIMIT = 1000
_INSTALL = Text("xlpop install libreoffice を実行してください。", "Run xlpop install libreoffice.")
_NO_PYTHON = Text(
    "LibreOffice の Python がありません。Debian や Ubuntu では python3-uno を入れてください。",
    "LibreOffice has no Python. On Debian or Ubuntu, install python3-uno.",
)


def program() -> Path | None:
    folders = [os.environ.get("PATH", os.defpath), "/Applications/LibreOffice.app/Contents/MacOS"]
    for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)"):
        if variable in os.environ:
            folders.append(str(Path(os.environ[variable], "LibreOffice", "program")))
    found = shutil.which("soffice", path=os.pathsep.join(folders))
    return Path(found).resolve() if found else None


def is_present() -> bool:
    return program() is not None


def addin(language: Language) -> bytes:
    """The extension holds both languages, and LibreOffice shows that of its menus."""
    return extension.packed(extension.contents(list(declared().values())))


def install(language: Language) -> bool:
    """Whether anything changed."""
    return deploy(list(declared().values()))


def deploy(functions: Sequence[CellFunction], worker: str = extension.WORKER) -> bool:
    files = extension.contents(functions, worker)
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, FILE_NAME)
        package.write_bytes(extension.packed(files))
        settings = extension.settings_of(files)
        return _manage("install", package=str(package), settings=settings, basic=basic.module(functions))


def uninstall() -> bool:
    """Whether there was anything to remove."""
    return is_present() and _manage("uninstall")


def checks() -> Iterator[Check]:
    try:
        state = _manage("inspect", formula=_TRIAL)
    except Refusal as refusal:
        yield Check(Text("起動", "It starts"), False, refusal.text)
        return
    installed, functions = state["settings"], list(declared().values())
    yield Check(Text("拡張機能", "The extension"), installed is not None, _INSTALL)
    if installed is None:
        return
    is_current = installed == extension.settings_of(extension.contents(functions))
    link = Text("この xlpop と Python に合っている", "It matches this xlpop and this Python")
    yield Check(link, is_current, _INSTALL, installed["command"][0])
    yield Check(Text("Basic の関数", "The Basic functions"), state["basic"] == basic.module(functions), _INSTALL)
    result = state["result"]
    yield Check(
        Text("セルからの呼び出し", "A call from a cell"),
        isinstance(result, float) and abs(result - _TRIAL_LIMIT) < 1e-6,
        Text(
            "xlpop install libreoffice を実行し、LibreOffice を起動し直してください。",
            "Run xlpop install libreoffice, and restart LibreOffice.",
        ),
        f"LOGISTIC_K = {result:.10g}" if isinstance(result, float) else str(result),
    )


def office_python(soffice: Path) -> Path:
    """The Python that can talk to this LibreOffice: its own, or the system's where a distribution packaged it."""
    folder = soffice.parent
    places = [folder / "python.exe", folder / "python", folder.parent / "Resources/python", Path("/usr/bin/python3")]
    found = next((place for place in places if place.is_file()), None)
    if found is None:
        raise Refusal(*_NO_PYTHON, TITLE)
    return found


def _manage(action: str, **arguments: object) -> Any:
    soffice = program()
    if soffice is None:
        raise Refusal(
            "見つかりません。インストールするか、soffice のあるフォルダーを PATH に加えてください。",
            "Not found. Install it, or add the folder of soffice to PATH.",
            TITLE,
        )
    try:
        done = subprocess.run(
            [office_python(soffice), "-B", extension.INSIDE / "manage.py"],
            input=json.dumps([str(soffice), action, arguments]),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env={key: value for key, value in os.environ.items() if not key.startswith("PYTHON")},
            timeout=PATIENCE,
            check=False,
        )
        if done.returncode == 0:
            return json.loads(done.stdout.splitlines()[-1])
        cause = "".join(done.stderr.strip().splitlines()[-1:])[:200]
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = type(error).__name__
    if "No module named 'uno'" in cause:
        raise Refusal(*_NO_PYTHON, TITLE)
    if "bad_alloc" in cause:  # where xlpop_libreoffice.pth cannot help
        raise Refusal(
            "LibreOffice の Python が起動しません。仮想環境を deactivate してから実行してください。",
            "Its own Python does not start. Deactivate the virtual environment before you start it or this command.",
            TITLE,
        )
    raise Refusal(
        f"操作できません（{cause}）。LibreOffice をすべて閉じて、もう一度実行してください。",
        f"Could not be driven ({cause}). Close all of LibreOffice, and try again.",
        TITLE,
    )
