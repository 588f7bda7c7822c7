"""TAKAGI_BOUNDS."""

import numpy as np

from xlpop.errors import Note, Refusal, Text
from xlpop.functions.arguments import SERIES
from xlpop.functions.declaration import OUTPUT, cell_function
from xlpop.functions.results import Answer, Column, Columns, named_values
from xlpop.functions.takagi.logistic import with_doubt, worksheet
from xlpop.methods.takagi import bounds as method
from xlpop.tables.series import Series


def _limits(bounds: method.Bounds) -> list[float]:
    if bounds.fault:
        raise Refusal(
            f"{bounds.fault.ja}期間を選び直すか、TAKAGI_PHASES を使ってください。",
            f"{bounds.fault.en} Select other years, or try TAKAGI_PHASES.",
        )
    return bounds.limits()


def _doubt(bounds: method.Bounds) -> Text | None:
    if bounds.fault or bounds.behind.line.is_bounded:
        return bounds.fault
    ja, en = ("下限", "floor") if bounds.rises else ("上限", "ceiling")
    return Text(
        f"過去の側の{ja}は、傾きの90%区間が0を含みます。計算途中の値として扱ってください。",
        f"The {en} behind the series is not bounded by the data. Take it as a working figure only.",
    )


def _steps(bounds: method.Bounds) -> Columns:
    values: dict[str, object] = dict(zip(("provisional_ceiling", "floor", "ceiling"), _limits(bounds), strict=True))
    values["direction"] = "rising" if bounds.rises else "falling"
    for name, fit in zip(("floor", "ceiling"), bounds.fits[1:], strict=True):
        values[f"{name}_low"], values[f"{name}_high"] = fit.interval() or (None, None)
    for number, fit in enumerate(bounds.fits, 1):
        for name in ("alpha", "beta", "K", "r_squared"):
            values[f"{name}_{number}"] = getattr(fit.line, name)
    return named_values({**values, "doubt": _doubt(bounds)})


def _worksheets(bounds: method.Bounds) -> Columns:
    sheets = [worksheet(fit) for fit in bounds.fits]
    columns: dict[str, Column] = {
        "step": np.repeat(np.arange(1, len(sheets) + 1), bounds.fits[0].line.count),
        "bound": np.repeat([fit.bound for fit in bounds.fits], bounds.fits[0].line.count),
        **{key: np.concatenate([sheet[key] for sheet in sheets]) for key in sheets[0]},
    }
    return with_doubt(columns, _doubt(bounds))


@cell_function(
    SERIES,
    OUTPUT,
    help=Text(
        "増加または減少する人口の下限値と上限値を、高木の3ステップで求めます。",
        "The floor and the ceiling of one rise or one fall, by Takagi's three steps.",
    ),
    source="Takagi, section 2.1",
    outputs={
        "summary": Text("仮の上限値、下限値、上限値と各ステップの係数", "The three steps' limits and coefficients"),
        "floor": Text("下限値（第2ステップ）", "The floor, from the second step"),
        "ceiling": Text("上限値（第3ステップ）", "The ceiling, from the third step"),
        "worksheet": Text("各ステップの計算表", "The worksheet of each step"),
    },
    example={"series": [[4075], [4140.8], [4181.4], [4216.4], [4246]]},
)
def takagi_bounds(series: Series) -> Answer:
    series.even_step()
    bounds = method.takagi_bounds(series.years, series.population)
    return Answer(
        {
            "summary": lambda: _steps(bounds),
            "floor": lambda: _limits(bounds)[1],
            "ceiling": lambda: _limits(bounds)[2],
            "worksheet": lambda: _worksheets(bounds),
        },
        map(Note, filter(None, [_doubt(bounds)])),
    )
