"""Hama prints no figures for planned population, so these are worked out from the text of his section 7."""

import pytest
from pytest import approx

from tests.support import column, records, refusal
from xlpop.udfs import PLANNED_POPULATION


def test_by_shipments():
    head = [
        "年次",
        "出荷額（億円）",
        "労働生産性（万円/人）",
        "建設業",
        "鉱業",
        "第3次係数",
        "第1次就業人口",
        "失業者",
        "扶養係数",
    ]
    plan = [head, ["昭和60年", 3000, 1500, 4900, 100, 1.2, 3000, 2000, 2.1]]
    row = records(PLANNED_POPULATION(plan, "worksheet"))[0]
    steps = [row[key] for key in ("manufacturing", "secondary", "tertiary", "employed", "labour_force")]
    assert steps == approx([20000, 25000, 30000, 58000, 60000])
    assert PLANNED_POPULATION(plan) == [["region", "year", "population"], ["total", 1985, approx(126000)]]
    assert "converted" in column(PLANNED_POPULATION(plan, "notes"), "note")[0]


def test_hamas_rules_of_thumb_are_the_defaults_and_are_listed():
    plan = [["region", "year", "shipments", "productivity"], ["a", 2035, 900, 3], ["a", 2030, 500, 5]]
    assert PLANNED_POPULATION(plan)[1:] == [["a", 2030, 400], ["a", 2035, 1200]]
    assert any("no dependency, 2" in note for note in column(PLANNED_POPULATION(plan, "notes"), "note"))


def test_by_land_use():
    plan = [["地域", "用途地域", "面積（km²）", "人口密度（人/ha）"], ["東", "住居", 2, 80], [None, "工業", 1, 0]]
    plan += [["西", "住居", 0.5, 60], [None, "商業", 0.1, 120], [None, "合計", 0.6, None]]
    assert column(PLANNED_POPULATION(plan), "population") == approx([16000, 4200])
    assert column(PLANNED_POPULATION(plan, "worksheet"), "population") == approx([16000, 0, 3000, 1200])


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ([["year", "population"], [2030, 1]], "either shipments"),
        ([["shipments", "productivity"], [100, 0]], "above 0"),
        ([["shipments", "productivity", "dependency"], [100, 1, 0.5]], "from 1 to 10"),
        ([["shipments", "productivity", "dependancy"], [100, 1, 2]], "dependancy"),
        ([["year", "shipments", "productivity", "mining"], [2030, 9, 1, 3], [2035, 9, 1, None]], "Row 3: mining"),
        ([["year", "shipments", "productivity"], [2030, 9, 1], [2030, 9, 1]], "twice"),
        ([["zone", "area", "density"], ["a", 1, -5]], "0 or more"),
    ],
)
def test_refusals(plan, words):
    assert words in refusal(PLANNED_POPULATION(plan))


def test_a_subtotal_among_the_zones_is_not_added_to_them():
    plan = [["用途地域", "面積", "人口密度"], ["低層", 100, 80], ["中高層", 20, 100], ["住居系小計", 120, 83.3]]
    assert "twice" in refusal(PLANNED_POPULATION(plan))
