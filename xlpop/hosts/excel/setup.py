"""Installing, removing and checking the add-in in a Windows user's profile. Excel is never started."""

import locale
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from xlpop.errors import Language, Refusal, Text
from xlpop.hosts.checks import Check
from xlpop.hosts.excel import project, vba
from xlpop.hosts.excel.project import addin
from xlpop.output import replacing

TITLE = "Excel"
FILE_NAME = "xlpop.xlam"
PATIENCE = 120  # seconds for Python to start

_INSTALL = Text("Excel を閉じて xlpop install excel を実行してください。", "Close Excel and run xlpop install excel.")
_WINDOWS_ONLY = Text(
    "Excel のアドインは Windows 専用です。ファイルだけ作るには --to を指定してください。",
    "The Excel add-in needs Windows. To write only the file, give --to.",
)


def _has_windows_profile() -> bool:
    return bool(os.environ.get("APPDATA") and os.environ.get("USERPROFILE"))


def addin_path() -> Path:
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", FILE_NAME)


def settings_path() -> Path:
    return Path(os.environ["USERPROFILE"], ".xlpop", "xlpop.conf")


def is_present() -> bool:
    if not _has_windows_profile():
        return False
    if sys.platform == "win32":
        import winreg

        with suppress(OSError):
            winreg.OpenKey(winreg.HKEY_CLASSES_ROOT, "Excel.Application").Close()
            return True
    return addin_path().parents[1].is_dir()


def install(language: Language) -> bool:
    """Whether anything changed."""
    if not _has_windows_profile():
        raise Refusal(*_WINDOWS_ONLY, TITLE)
    wanted = {addin_path(): addin(language), settings_path(): _settings()}
    changed = {path: data for path, data in wanted.items() if not path.is_file() or path.read_bytes() != data}
    for path, data in changed.items():
        with replacing(path) as draft:
            draft.write_bytes(data)
    return bool(changed)


def uninstall() -> bool:
    """Whether there was anything to remove."""
    if not _has_windows_profile():
        return False
    present = [path for path in (addin_path(), settings_path()) if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise Refusal(
                "削除できません。Excel を閉じてから実行してください。",
                "Cannot remove it. Close Excel first.",
                str(path),
            ) from error
    with suppress(OSError):  # it stays if the user keeps anything in it
        settings_path().parent.rmdir()
    return bool(present)


def checks() -> Iterator[Check]:
    if not _has_windows_profile():
        yield Check(Text("Windows", "Windows"), False, _WINDOWS_ONLY)
        return
    sources = project.sources(addin_path())
    yield Check(Text("アドイン", "The add-in"), bool(sources), _INSTALL, str(addin_path()))
    if not sources:
        return
    version = vba.xlwings_version()
    built_for = "".join(re.findall(r"xlwings64-(.+?)\.dll", sources.get("xlpop_bridge", ""))[:1])
    link = Text("xlwings の版（アドイン, Python）", "The xlwings version (add-in, Python)")
    yield Check(link, built_for == version, _INSTALL, f"{built_for}, {version}")
    link = Text("この xlpop の関数が入っている", "It has this xlpop's functions")
    yield Check(link, sources.get("xlpop_udfs") == vba.modules("en")["xlpop_udfs"], _INSTALL)
    yield _settings_check()
    yield _dll_check(version)
    yield _onedrive_check()
    yield _server_check()


def _interpreter() -> Path:
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return windowless if windowless.exists() else Path(sys.executable)


def _settings() -> bytes:
    """In the system's code page, in which VBA reads a file and the DLL starts a program."""
    path = str(_interpreter())
    with suppress(UnicodeEncodeError):
        if "$(" not in path:  # the DLL would take it for a variable
            return f'"INTERPRETER_WIN","{path}"\r\n'.encode(locale.getencoding())
    raise Refusal(
        r"Excel が扱えない文字がパスにあります。C:\xlpop などに入れ直してください。",
        r"Excel cannot use a letter of this path. Install xlpop in a folder such as C:\xlpop.",
        path,
    )


def _settings_check() -> Check:
    link = Text("設定がこの Python を指している", "The settings name this Python")
    try:
        passed = settings_path().is_file() and settings_path().read_bytes() == _settings()
    except Refusal as refusal:
        return Check(link, False, refusal.text, refusal.subject)
    return Check(link, passed, _INSTALL, str(settings_path()))


def _dll_check(version: str) -> Check:
    # Both, since Excel may be 32-bit or 64-bit whatever Python is.
    names = [f"xlwings{bits}-{version}.dll" for bits in (32, 64)]
    folders = _interpreter().parents[:2]
    missing = [name for name in names if not any((folder / name).is_file() for folder in folders)]
    return Check(
        Text("xlwings の DLL", "The DLLs of xlwings"),
        not missing,
        Text(
            "64 ビット版 Python の仮想環境（venv）に xlpop を入れ直してください。pip の --user は使えません。",
            "Install xlpop again in a virtual environment of a 64-bit Python, and not with pip's --user.",
        ),
        f"{folders[0]}: {', '.join(missing or names)}",
    )


def _onedrive_check() -> Check:
    roots = [os.environ.get(name) for name in ("ONEDRIVE", "ONEDRIVECOMMERCIAL", "ONEDRIVECONSUMER")]
    synced = [
        str(path)
        for path in (_interpreter(), addin_path())
        if any(root and path.is_relative_to(root) for root in roots)
        or any(part.casefold().startswith("onedrive") for part in path.parts)
    ]
    return Check(
        Text("OneDrive の外にある", "It is outside OneDrive"),
        not synced,
        Text(
            r"同期中のファイルは読めないことがあります。C:\xlpop などに入れ直してください。",
            r"Synced files may be locked or online only. Install xlpop in a folder such as C:\xlpop.",
        ),
        ", ".join(synced),
    )


def _server_check() -> Check:
    """Loads what the first cell will, with the same options."""
    # A plain exit would run xlwings's clean-up, which ends every windowless Excel.
    script = "import os, xlpop.udfs, xlwings.com_server; os._exit(0)"
    try:
        done = subprocess.run(
            [sys.executable, "-E", "-P", "-c", script], capture_output=True, timeout=PATIENCE, check=False
        )
        passed, lines = done.returncode == 0, done.stderr.decode(locale.getencoding(), "replace").splitlines()
    except (OSError, subprocess.TimeoutExpired) as error:
        passed, lines = False, [type(error).__name__]
    return Check(
        Text("Excel が呼ぶ Python の読み込み", "The Python that Excel calls loads"),
        passed,
        Text("pip で xlpop と pywin32 を入れ直してください。", "Install xlpop and pywin32 again with pip."),
        "" if passed else "".join(lines[-1:]),
    )
