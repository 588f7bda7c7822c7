"""BALANCE_STAGE: Hama's stages A to E, from density and growth."""

from collections.abc import Iterator

import numpy as np

from xlpop import limits
from xlpop.errors import Note, Refusal, Text
from xlpop.functions.arguments import number_within
from xlpop.functions.balance.areas import EXAMPLE, TABLE, Areas
from xlpop.functions.declaration import OUTPUT, Argument, cell_function
from xlpop.functions.results import Answer, blank_where_missing, named_values
from xlpop.methods.balance import STAGE_CURVES, Stages, Thresholds, balance_stages

DESCRIPTIONS = {
    "A": Text("高密度・減少（都心）", "dense, falling (centre)"),
    "B": Text("高密度・停滞（都心隣接）", "dense, stalled (next to the centre)"),
    "C": Text("中密度・激増（近郊成長）", "medium density, rapid growth (suburb)"),
    "D": Text("低密度・漸増（周辺開発）", "sparse, slow growth (fringe)"),
    "E": Text("低密度・減少（外周農村）", "sparse, falling (rural)"),
}
_density = number_within(0, limits.LARGEST_NUMBER)


@cell_function(
    TABLE,
    Argument(
        "dense",
        Text("高密度とする人口密度（人/km²）。既定は 4,000", "Persons per km2 from which density is high: 4,000"),
        _density,
        Thresholds.dense,
    ),
    Argument(
        "sparse",
        Text("これ未満を低密度とする人口密度。既定は 1,000", "Persons per km2 under which density is low: 1,000"),
        _density,
        Thresholds.sparse,
    ),
    Argument(
        "rapid",
        Text("激増とする5年間の増加率。既定は 0.1（10%）", "Growth in five years from which it is rapid: 0.1"),
        number_within(0.001, 1),
        Thresholds.rapid,
    ),
    Argument(
        "stagnant",
        Text(
            "高密度地域で停滞とみなす5年間の減少率。既定は 0.01（1%）",
            "The loss in five years up to which a dense area has only stalled: 0.01",
        ),
        number_within(0, 0.5),
        Thresholds.stagnant,
    ),
    OUTPUT,
    help=Text(
        "人口密度と増加率から地域を段階A～Eに区分します。原論文に境界値はないので、引数で変えられます",
        "Each region's stage, A to E, from its density and growth. Hama prints no thresholds, so they are arguments",
    ),
    source="Hama, section 5, table 7",
    outputs={
        "stages": Text(
            "段階、曲線、人口密度、5年間の増加率。BALANCE_PROJECT の stages に渡せる",
            "Stage, curve, density and growth in five years, as `BALANCE_PROJECT` takes for `stages`",
        ),
        "curves": Text("表7：各段階の性格と使える曲線", "Table 7: what each stage is, and the curves that it may take"),
        "thresholds": Text("使った境界値", "The thresholds that were used"),
    },
    example={"table": EXAMPLE},
)
def balance_stage(table: Areas, dense: float, sparse: float, rapid: float, stagnant: float) -> Answer:
    if sparse > dense:
        raise Refusal(
            f"低密度の境界（{sparse:,g}）が高密度の境界（{dense:,g}）を超えています。小さくしてください。",
            f"It ({sparse:,g}) is above dense ({dense:,g}). Lower it.",
            "sparse",
        )
    thresholds = Thresholds(dense, sparse, rapid, stagnant)
    stages = balance_stages(table.density, table.growth(), thresholds)
    return Answer(
        {
            "stages": lambda: {
                "region": table.names,
                "stage": stages.stage,
                "curve": [STAGE_CURVES[stage][0] for stage in stages.stage],
                "density": table.density,
                "growth": blank_where_missing(table.growth()),
                "earlier_growth": blank_where_missing(table.growth(periods_ago=1)),
            },
            "curves": lambda: {
                "stage": list(STAGE_CURVES),
                "description": list(DESCRIPTIONS.values()),
                "curves": [", ".join(curves) for curves in STAGE_CURVES.values()],
            },
            "thresholds": lambda: named_values(vars(thresholds)),
        },
        doubts_about(table, stages),
    )


def doubts_about(areas: Areas, stages: Stages) -> Iterator[Note]:
    was_empty = np.isnan(areas.growth())
    yield from areas.notes_on(
        was_empty,
        Text("前回の人口が0なので増加率は出せません。", "It had nobody at the date before, so it has no growth rate."),
    )
    for stage in STAGE_CURVES:
        yield from areas.notes_on(
            ~stages.in_table & ~was_empty & (stages.stage == stage),
            Text(
                f"この密度と増加率の組は表7にありません。近い段階{stage}としました。",
                f"Table 7 has no such pair of density and growth. The nearest stage, {stage}, was taken.",
            ),
        )
