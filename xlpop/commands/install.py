"""`xlpop install`, `uninstall` and `doctor`."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Protocol

import typer

from xlpop.commands.terminal import LanguageChoice, LanguageOption, complain, say
from xlpop.errors import Language, Refusal, Text
from xlpop.hosts.checks import Check, interpreter_check
from xlpop.output import replacing

UNWELL = 1


class HostChoice(StrEnum):
    excel = "excel"
    libreoffice = "libreoffice"


class Host(Protocol):
    """The `setup` module of a host."""

    TITLE: str
    FILE_NAME: str

    def is_present(self) -> bool: ...
    def addin(self, language: Language) -> bytes: ...
    def install(self, language: Language) -> bool: ...
    def uninstall(self) -> bool: ...
    def checks(self) -> Iterator[Check]: ...


HostArgument = Annotated[
    HostChoice | None, typer.Argument(help="省略すると見つかったものすべて / By default, each that is found")
]


def install(
    host: HostArgument = None,
    to: Annotated[
        Path | None, typer.Option("--to", help="このフォルダーにファイルを書くだけ / Only write the file, here")
    ] = None,
    lang: LanguageOption = LanguageChoice.ja,
) -> None:
    """アドインを入れる / Set up the add-in"""
    if to is not None:
        for setup in _named(host):
            with replacing(to / setup.FILE_NAME) as draft:
                draft.write_bytes(setup.addin(lang.language))
            say(str(to / setup.FILE_NAME))
        return
    refusals = []
    for setup in _found(host):
        title = setup.TITLE
        done = Text(f"{title}: 入れました。起動し直すと使えます。", f"{title}: installed. Restart it if it is open.")
        same = Text(f"{title}: すでに入っています。", f"{title}: already installed.")
        try:
            say(done if setup.install(lang.language) else same, lang.language)
        except Refusal as refusal:  # the other host is still set up
            refusals.append(refusal)
    for earlier in refusals[:-1]:
        complain(earlier)
    if refusals:
        raise refusals[-1]


def uninstall(host: HostArgument = None, lang: LanguageOption = LanguageChoice.ja) -> None:
    """アドインを取り除く / Remove the add-in"""
    for setup in _named(host):
        done = Text(f"{setup.TITLE}: 取り除きました。", f"{setup.TITLE}: removed.")
        absent = Text(f"{setup.TITLE}: 入っていません。", f"{setup.TITLE}: not installed.")
        say(done if setup.uninstall() else absent, lang.language)


def doctor(host: HostArgument = None, lang: LanguageOption = LanguageChoice.ja) -> None:
    """セルから Python までを点検する / Check each link from a cell to Python"""
    is_well = _report("xlpop", [interpreter_check()], lang.language)
    if is_well:  # the other checks need those libraries
        for setup in _found(host):
            is_well &= _report(setup.TITLE, setup.checks(), lang.language)
    if not is_well:
        raise typer.Exit(UNWELL)
    say(Text("問題は見つかりませんでした。", "Nothing is wrong."), lang.language)


def _report(title: str, checks: Iterable[Check], language: Language) -> bool:
    say(title)
    is_well = True
    for check in checks:
        found = f": {check.found}" if check.found else ""
        say(f"  [{'OK' if check.passed else 'NG'}] {check.link.say(language)}{found}")
        if not check.passed:
            say(f"       {check.remedy.say(language)}")
            is_well = False
    return is_well


def _named(host: HostChoice | None) -> list[Host]:
    # Imported here, so that the other commands do not wait for pyOpenVBA.
    from xlpop.hosts.excel import setup as excel
    from xlpop.hosts.libreoffice import setup as libreoffice

    hosts: dict[HostChoice, Host] = {HostChoice.excel: excel, HostChoice.libreoffice: libreoffice}
    return [hosts[host]] if host else list(hosts.values())


def _found(host: HostChoice | None) -> list[Host]:
    hosts = [setup for setup in _named(host) if host or setup.is_present()]
    if not hosts:
        raise Refusal(
            "Windows 版の Excel も LibreOffice も見つかりません。あれば excel か libreoffice を指定してください。",
            "Neither Excel for Windows nor LibreOffice was found. If one is here, name it: excel or libreoffice.",
        )
    return hosts
