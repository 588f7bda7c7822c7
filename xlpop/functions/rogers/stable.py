"""ROGERS_STABLE and ROGERS_ZERO_GROWTH: where the rates lead in the long run."""

from collections.abc import Iterator
from functools import cache
from itertools import chain

import numpy as np

from xlpop.errors import Note, Refusal, Text, shown
from xlpop.functions.arguments import choice
from xlpop.functions.declaration import OUTPUT, Argument, cell_function
from xlpop.functions.results import Answer, Columns, blank_where_missing
from xlpop.functions.rogers.model import ALL_BIRTHS, ASSUMPTION, EXAMPLE, TABLE, Model, by_region_and_age, step_years
from xlpop.functions.rogers.table import RogersTable
from xlpop.methods.rogers.growth import growth
from xlpop.methods.rogers.life_table import Array, Assumption
from xlpop.methods.rogers.reproduction import Alternative, net_maternity, replacement_factors
from xlpop.methods.rogers.stable import annual_rate, intrinsic_rates, stable_births, stable_equivalent


@cell_function(
    TABLE,
    OUTPUT,
    ASSUMPTION,
    ALL_BIRTHS,
    help=Text(
        "安定等価人口と、その増加率・内在率を求めます。最高年齢階級は過大になることがあります",
        "The stable equivalent population, with its growth and intrinsic rates. "
        "Rogers's rule can overstate the open group",
    ),
    source="Suzuki, I.4, I.7 and I.8, table 5",
    outputs={
        "population": Text("安定等価人口", "The stable equivalent: region, age, population"),
        "lambda": Text("1期間の増加倍率 λ", "The growth ratio of one step"),
        "r": Text("年増加率 r", "The annual growth rate"),
        "rates": Text("内在出生率・死亡率・流入率・流出率", "The intrinsic rates: region, birth, death, in, out"),
        "births": Text("安定等価出生数（年間）", "The stable equivalent births of one year"),
    },
    example={"table": EXAMPLE},
)
def rogers_stable(table: RogersTable, assumption: Assumption, sex_ratio: float | None) -> Answer:
    model = Model(table, assumption, sex_ratio)
    # Only the size of the stable population hangs on the people, so a table of rates still has the rest.
    base = np.ones_like(table.deaths) if table.population is None else table.population
    stable = stable_equivalent(model.growth, base)

    def population() -> Columns:
        table.people()
        return by_region_and_age(table, {"population": stable.population})

    def births() -> Columns:
        table.people()
        return {"region": table.regions, "births": stable_births(stable, model.life)}

    def rates() -> Columns:
        found = intrinsic_rates(stable, model.life)
        columns = {"birth": found.birth, "death": found.death, "in": found.inward, "out": found.outward}
        return {"region": table.regions, **{name: blank_where_missing(rate) for name, rate in columns.items()}}

    return Answer(
        {
            "population": population,
            "lambda": lambda: stable.ratio,
            "r": lambda: annual_rate(stable.ratio, model.life),
            "rates": rates,
            "births": births,
        },
        chain(model.fertility_notes(), _outgrown(table, stable.population)),
    )


def _outgrown(table: RogersTable, population: Array) -> Iterator[Note]:
    text = Text(
        "最も増加率の高い地域からの転入がないため、長期的な構成比は0になります。この地域は別に計算してください。",
        "Nobody reaches it from the regions that grow fastest, so its long-run share is zero. Compute it on its own.",
    )
    return (Note(text, table.regions[region]) for region in np.flatnonzero(~population.any(axis=0)))


@cell_function(
    TABLE,
    OUTPUT,
    Argument(
        "alternative",
        Text(
            "cohort（既定。コーホート別変換法）または proportional（同一比率低下法）",
            "cohort, the default: each region's newborn replace themselves. proportional: one factor for all regions",
        ),
        choice({"cohort": "コーホート別変換法 コーホート", "proportional": "同一比率低下法 同一比率"}),
        "cohort",
    ),
    ASSUMPTION,
    ALL_BIRTHS,
    help=Text(
        "人口ゼロ成長に必要な出生率の倍率と、そのときの静止人口・人口倍率（モメンタム）を求めます",
        "The factor on each region's fertility that gives zero growth, with the stationary population and the momentum",
    ),
    source="Suzuki, I.9 and I.10",
    outputs={
        "factors": Text("倍率・静止人口・人口倍率", "region, factor, stationary, momentum"),
        "fertility": Text(
            "変換出産率（出生数と同じ性の児）", "Replacement fertility rates, of the sexes that births counts"
        ),
        "population": Text("地域・年齢別の静止人口", "The stationary population: region, age, population"),
    },
    example={"table": EXAMPLE},
)
def rogers_zero_growth(
    table: RogersTable, alternative: Alternative, assumption: Assumption, sex_ratio: float | None
) -> Answer:
    model = Model(table, assumption, sex_ratio)
    factors = zero_growth_factors(model, alternative)

    @cache
    def stationary() -> Array:
        step_years(table)
        return stable_equivalent(growth(model.life, model.fertility * factors), table.people()).population

    def summary() -> Columns:
        totals = momentum = np.full(len(factors), np.nan)
        if table.population is not None:
            totals = stationary().sum(axis=0)
            momentum = totals / table.population.sum(axis=0)
        figures = {"stationary": blank_where_missing(totals), "momentum": blank_where_missing(momentum)}
        return {"region": table.regions, "factor": factors, **figures}

    def notes() -> Iterator[Note]:
        yield from model.fertility_notes()
        if table.population is None:
            ja = "人口の列がないので、静止人口と人口倍率は空欄です。"
            yield Note(Text(ja, "With no population column, the stationary population and the momentum are blank."))
        else:
            yield from _outgrown(table, stationary())

    return Answer(
        {
            "factors": summary,
            "fertility": lambda: by_region_and_age(table, {"fertility": table.fertility(None) * factors}),
            "population": lambda: by_region_and_age(table, {"population": stationary()}),
        },
        notes(),
    )


def zero_growth_factors(model: Model, alternative: Alternative) -> Array:
    factors = replacement_factors(net_maternity(model.life, model.fertility).sum(axis=0), alternative)
    if not model.fertility.any():
        raise Refusal(
            "出生がないので、何倍してもゼロ成長になりません。出生数を入力してください。",
            "There are no births, so no factor gives zero growth. Fill in the births.",
        )
    if not (factors > 0).all():
        barren = ~model.fertility.any(axis=0)
        name = shown(model.table.regions[int(np.argmax(barren if barren.any() else ~(factors > 0)))], 16)
        raise Refusal(
            f"{name} の倍率が正の数になりません（出生がないか、転出が多い）。proportional を使ってください。",
            f"{name} has no positive factor: it has no births, or too many leave. Use the alternative proportional.",
        )
    return factors
