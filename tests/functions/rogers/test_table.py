"""Reading a Rogers table as people type it."""

import random

import pytest
from pytest import approx

from tests.functions.rogers.cases import changed, figures, made_up, one_region, with_column, without
from tests.support import column, refusal
from xlpop import limits, udfs
from xlpop.functions import declared

TABLE = made_up(2)
AT = {"region": "RAB", "age": 20}


def renamed(table, names):
    return [[names.get(cell, cell) if isinstance(cell, str) else cell for cell in row] for row in table]


def as_rates(table):
    return without([table[0], *([*row[:3], *(count / row[2] for count in row[3:])] for row in table[1:])], "population")


JAPANESE = {"region": "地域", "age": "年齢階級", "population": "人口（人）", "births": "出生数", "deaths": "死亡数"}
SAME = {
    "rates": as_rates(TABLE),
    "Japanese, under a title": [["表1 女子"], [], *renamed(TABLE, JAPANESE), [], ["資料: 国勢調査"]],
    "spelled ages": changed(TABLE, "age", lambda age: "85歳以上" if age == 85 else f"{age:.0f}～{age + 4:.0f}歳"),
    "merged regions": [[None if row[1] and row is not TABLE[0] else row[0], *row[1:]] for row in TABLE],
    "own column blank": changed(TABLE, "RAA", None, region="RAA"),
    "own column filled": changed(TABLE, "RAA", 500, region="RAA"),
    "births blank where there are none": changed(TABLE, "births", None, age=60),
    "a total of the moves": [[*row, "合計" if row is TABLE[0] else sum(row[5:])] for row in TABLE],
    "numbered regions": renamed(TABLE, {"RAA": 1.0, "RAB": 2.0}),
    "coded regions": renamed(TABLE, {"RAA": "06201", "RAB": "06202"}),
    "regions named like labels": renamed(TABLE, {"RAA": "X", "RAB": "F"}),
    "odd names": renamed(TABLE, {"RAA": "=1+1", "RAB": "その他"}),
}


@pytest.mark.parametrize("layout", SAME)
def test_the_same_table(layout):
    assert udfs.ROGERS_STABLE(SAME[layout], "lambda") == approx(udfs.ROGERS_STABLE(TABLE, "lambda"))


REFUSED = {
    "RAB 85+, the open group, has no deaths": changed(TABLE, "deaths", 0, region="RAB", age=85),
    "No deaths for RAB 20-24": changed(TABLE, "deaths", "X", **AT),
    "No births for RAB 20-24": changed(TABLE, "births", None, **AT),
    "No moves to RAA for RAB 20-24": changed(TABLE, "RAA", "…", **AT),
    "No population for RAB 85+": TABLE[:-1],
    "moves to RAA are negative": changed(TABLE, "RAA", "△5", **AT),
    "age 20-24 is missing": [row for row in TABLE if row[1] != 20],
    "given twice": [*TABLE, TABLE[3]],
    "no column for moves to RAB": without(TABLE, "RAB"),
    "'国外' is no region": with_column(TABLE, "国外", 5),
    "no 'deaths' column": without(TABLE, "deaths"),
    "no 'births' column": without(TABLE, "births"),
    "no 'population' column": as_rates(TABLE),
    "Counts need a population": without(TABLE, "population"),
    "per thousand": changed(as_rates(TABLE), "deaths", lambda rate: 1000 * rate),
    "in thousands": changed(TABLE, "population", lambda people: people / 1000),
    "Is that zero": changed(TABLE, "population", 0, **AT),
    "more than one sex": [*with_column(TABLE, "sex", "男"), *with_column(TABLE, "sex", "女")[1:]],
    "more than one year": [*with_column(TABLE, "year", 2015), *with_column(TABLE, "year", 2020)[1:]],
    "or fewer": [["region", "age", "deaths"], *([f"R{n}", 0, 0.1] for n in range(limits.ROGERS_REGIONS + 1))],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refused(cause):
    assert cause in refusal(udfs.ROGERS_PROJECT(REFUSED[cause], 1))


def test_what_a_result_does_not_use_may_be_missing():
    wanted = figures(udfs.ROGERS_LIFETABLE(TABLE))
    assert figures(udfs.ROGERS_LIFETABLE(without(as_rates(TABLE), "births"))) == approx(wanted)
    assert column(udfs.ROGERS_ZERO_GROWTH(as_rates(TABLE)), "momentum") == ["", ""]


def test_bad_options():
    assert "steps" in refusal(udfs.ROGERS_PROJECT(TABLE, 1e9))
    assert "assumption" in refusal(udfs.ROGERS_LIFETABLE(TABLE, None, 2))
    assert "sex_ratio" in refusal(udfs.ROGERS_STABLE(TABLE, None, None, 1.05))


def test_unknown_ages_are_spread():
    table = [*TABLE, ["RAB", "年齢不詳", 5000, 0, 0, 0, 0]]
    before, after = (column(udfs.ROGERS_PROJECT(of, 1, "totals"), 0) for of in (TABLE, table))
    assert after == approx([before[0], before[1] + 5000])
    assert "unknown age" in udfs.ROGERS_PROJECT(table, 1, "notes")[1][1]


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        (changed(TABLE, "births", lambda births: 9 * births), "both sexes"),
        (without(TABLE, "RAA", "RAB"), "closed population"),
        ([*TABLE[:5], ["RAA", 20, 0, 0, 0, 0, 0], *TABLE[6:]], "Nobody is aged 20"),
        (one_region(["0-4", "5-9"], [0, 0.5], [0, 0.2]), "taken as 5 and over"),
    ],
)
def test_flagged(table, doubt):
    assert doubt in str(udfs.ROGERS_STABLE(table, "notes"))


def test_nothing_is_flagged_in_a_sound_table():
    assert udfs.ROGERS_STABLE(TABLE, "notes") == [["region", "note"]]


@pytest.mark.parametrize("name", [name for name in declared() if name.startswith(("ROGERS", "MIGRATION"))])
def test_a_damaged_example_gives_figures_or_a_refusal(name):
    function, chance = declared()[name], random.Random(name)
    damage = [None, 0, 0, 0, -1, 1e-300, 1e14, "X", "不詳", "総数", "births", "Rest", "A", 15, True]
    for _ in range(120):
        values = dict(function.example, output=chance.choice(function.output_names), assumption=chance.choice([1, 3]))
        key = chance.choice([key for key, value in values.items() if isinstance(value, list)])
        rows = [list(row) for row in values[key] if chance.random() > 0.03]
        place, value = chance.randrange(len(rows[0])), chance.choice(damage)
        for row in chance.choice([rows[1:], rows[1:6], [chance.choice(rows)]]):
            row[place] = value
        result = function(*({**values, key: rows}.get(argument.name) for argument in function.arguments))
        assert not isinstance(result, str) or refusal(result)


def test_the_shortest_abridged_table_may_have_bare_ages():
    def table(ages):
        return [
            ["region", "age", "deaths"],
            *(["A", age, rate] for age, rate in zip(ages, [0.01, 0.02, 0.03, 0.5], strict=True)),
        ]

    assert (
        udfs.ROGERS_LIFETABLE(table([0, 1, 5, 10]))[1:] == udfs.ROGERS_LIFETABLE(table(["0", "1-4", "5-9", "10+"]))[1:]
    )
