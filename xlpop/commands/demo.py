"""xlpop demo"""

from pathlib import Path
from typing import Annotated

import typer

from xlpop.commands.terminal import LanguageChoice, LanguageOption, say, show_table
from xlpop.errors import Text

_HEADINGS = (Text("項目", "Figure"), Text("計算値", "Computed"), Text("論文の値", "Printed"), Text("備考", "Remark"))


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="保存先のフォルダー / Where to write")] = Path(
        "xlpop-demo"
    ),
    lang: LanguageOption = LanguageChoice.ja,
    xlsm: Annotated[bool, typer.Option("--xlsm", help="関数を内蔵した .xlsm にする / Write .xlsm files")] = False,
) -> None:
    """論文のブックを作り、計算値と論文の値を並べます / Build the papers' workbooks, and compare with the papers"""
    from xlpop.books.papers import templates

    for name, build in templates().items():
        book, path = build(lang.language), folder / f"{name}.{'xlsm' if xlsm else 'xlsx'}"
        book.save(path)
        rows = [
            [book.say(label), _figure(computed.value, digits), _figure(printed, digits), book.say(remark)]
            for label, computed, printed, digits, remark in book.headlines
        ]
        say("")
        if rows:
            show_table(book.say(book.title), [book.say(heading) for heading in _HEADINGS], rows)
        failed = ", ".join(book.failed_checks())
        state = Text(f"検算 NG: {failed}", f"failed checks: {failed}") if failed else Text("検算 OK", "all checks pass")
        say(f"{path} ({book.say(state)})")


def _figure(value: object, digits: int) -> str:
    return f"{value:,.{digits}f}" if isinstance(value, float | int) else str(value or "-")
