"""The options that `project`, `fill` and `backtest` share, and the way from them to a projection."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from xlpop.commands.reading import read_and_tell
from xlpop.commands.terminal import say
from xlpop.errors import Language, Note, Text
from xlpop.output import require_not_an_input
from xlpop.projection.settings import By, Method

if TYPE_CHECKING:
    from xlpop.projection.result import Projection

MOST_NOTES = 25  # on areas; notes on the whole are always shown

AreaOption = Annotated[
    str | None,
    typer.Option(
        "--area", help="地域の名前かコード。都道府県はその市区町村 / A name or code. A prefecture means its towns"
    ),
]
ByOption = Annotated[By, typer.Option("--by", help="district で町丁・字別 / With district, the area's districts")]
FromOption = Annotated[
    int | None,
    typer.Option(
        "--from",
        metavar="YEAR",
        help="基準年。これより後の人口は使わない。既定は最新の国勢調査 / The base year, by default the latest census."
        " No later count is used",
    ),
]
ToOption = Annotated[
    int | None,
    typer.Option(
        "--to",
        metavar="YEAR",
        help="最終年。既定は30年後（各歳は10年後） / The last year: 30 years on, or 10 if yearly",
    ),
]
MethodOption = Annotated[Method, typer.Option("--method", help="率の求め方 / Where the rates come from")]


def project_files(
    files: Sequence[str],
    output: Path,
    area: str | None = None,
    by: By = By.municipality,
    from_year: int | None = None,
    to_year: int | None = None,
    method: Method = Method.pooled,
    mergers: Path | None = None,
    language: Language = "ja",
) -> "Projection":
    """Read, project, and print what was understood and noted. `output` is only checked against the inputs."""
    from xlpop.projection.selection import project_inputs

    inputs = read_and_tell(files, mergers, language)
    require_not_an_input(output, inputs.paths)
    projection = project_inputs(inputs, area, by, from_year, to_year, method)
    told = set(inputs.notes)
    tell_notes([note for note in projection.notes if note not in told], language)
    return projection


def tell_notes(notes: Sequence[Note], language: Language) -> None:
    on_areas = [note for note in notes if note.region]
    for note in [*(note for note in notes if not note.region), *on_areas[:MOST_NOTES]]:
        region = f"{note.region}: " if note.region else ""
        say(Text(f"注: {region}{note.text.ja}", f"Note: {region}{note.text.en}"), language)
    if rest := on_areas[MOST_NOTES:]:
        names = ", ".join(list(dict.fromkeys(str(note.region) for note in rest))[: 4 * MOST_NOTES])
        more = Text(
            f"注: ほかに{len(rest)}件（{names}）。ブックに出力すると、すべて載ります。",
            f"Note: {len(rest)} more, on {names}. A workbook lists them all.",
        )
        say(more, language)
