"""ROGERS_FERTILITY and ROGERS_MOBILITY: the births and the moves of a lifetime."""

import numpy as np

from xlpop.errors import Text
from xlpop.functions.declaration import OUTPUT, cell_function
from xlpop.functions.results import Answer, Columns
from xlpop.functions.rogers.model import ALL_BIRTHS, ASSUMPTION, EXAMPLE, TABLE, Model, by_origin, by_origin_and_age
from xlpop.functions.rogers.table import RogersTable
from xlpop.methods.rogers.life_table import Assumption
from xlpop.methods.rogers.reproduction import lifetime_moves, migration_levels, net_maternity
from xlpop.methods.rogers.stable import dominant_root


@cell_function(
    TABLE,
    OUTPUT,
    ASSUMPTION,
    ALL_BIRTHS,
    help=Text(
        "地域別純再生産率（各地域で生まれた1人が、どの地域で同性の子を何人産むか）を求めます",
        "The net reproduction matrix: the children of her own sex that one born in each region has in each",
    ),
    source="Suzuki, I.5",
    outputs={
        "net_reproduction": Text("純再生産率のマトリクス", "origin, a column per region of the child's birth, total"),
        "nrr": Text("全地域の純再生産率（最大固有根）", "The net reproduction rate of all regions: the dominant root"),
        "net_maternity": Text("一般化純出産関数", "The net maternity function: the same matrix by age"),
        "birth_rates": Text("地域別粗出生率", "Crude birth rates, of the table's own sex"),
    },
    example={"table": EXAMPLE},
)
def rogers_fertility(table: RogersTable, assumption: Assumption, sex_ratio: float | None) -> Answer:
    model = Model(table, assumption, sex_ratio)
    maternity = net_maternity(model.life, model.fertility)

    def birth_rates() -> Columns:
        return {"region": table.regions, "birth": np.average(model.fertility, axis=0, weights=table.people())}

    return Answer(
        {
            "net_reproduction": lambda: by_origin(table, maternity.sum(axis=0)),
            "nrr": lambda: dominant_root(maternity.sum(axis=0)),
            "net_maternity": lambda: by_origin_and_age(table, maternity),
            "birth_rates": birth_rates,
        },
        model.fertility_notes(),
    )


@cell_function(
    TABLE,
    OUTPUT,
    ASSUMPTION,
    help=Text(
        "移動水準（一生のうち各地域で暮らす割合）と純移動発生マトリクス（一生に各地域から転出する回数）を求めます",
        "Migration levels, the share of a life spent in each region, and the moves out of each that a life makes",
    ),
    source="Suzuki, I.6",
    outputs={
        "levels": Text("出生地別の移動水準", "origin, a column per region lived in, total"),
        "migraproduction": Text("純移動発生マトリクス NMR", "The net migraproduction matrix: moves out of each region"),
        "moves": Text("年齢別の移動量マトリクス", "The same moves by age"),
    },
    example={"table": EXAMPLE},
)
def rogers_mobility(table: RogersTable, assumption: Assumption) -> Answer:
    life = Model(table, assumption).life
    return Answer(
        {
            "levels": lambda: by_origin(table, migration_levels(life)),
            "migraproduction": lambda: by_origin(table, lifetime_moves(life).sum(axis=0)),
            "moves": lambda: by_origin_and_age(table, lifetime_moves(life)),
        }
    )
