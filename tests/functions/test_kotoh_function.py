import numpy as np
import pytest
from pytest import approx

from tests.support import column, records, refusal
from xlpop.udfs import KOTOH_FIT

YEARS, PROGRESS = [1970, 1975, 1980, 1985, 1990], [0, 1, 2.5, 3.5, 4]
TOWNS = {"山村": (2000, 0.9), "川町": (9000, 0.97), "=市": (80_000, 1.05)}
TABLE = [["region", *YEARS], *([name, *(size * alpha**p for p in PROGRESS)] for name, (size, alpha) in TOWNS.items())]


def test_parameters_and_classes():
    result = KOTOH_FIT(TABLE)
    assert column(result, "region") == list(TOWNS)
    assert column(result, "P0") == approx([2000, 9000, 80_000])
    assert column(result, "alpha") == approx([0.9, 0.97, 1.05])
    assert [text.split(" / ")[1] for text in column(result, "class")] == ["steep decline", "slow decline", "growth"]


@pytest.mark.parametrize("corner", [None, "x", "人口", "年次", "地域", "男女", "市町村＼年"])
def test_either_way_round_with_any_corner(corner):
    table = [[corner, *YEARS], *TABLE[1:]]
    for layout in (table, list(zip(*table, strict=True))):
        assert column(KOTOH_FIT(layout, "progress"), "progress") == approx(PROGRESS)


def test_a_long_table_and_its_own_fitted_values_are_read():
    long = [
        ["年次", "地域", "人口"],
        *([y, row[0], p] for row in TABLE[1:] for y, p in zip(YEARS, row[1:], strict=True)),
    ]
    assert column(KOTOH_FIT(KOTOH_FIT(long, "fitted")), "alpha") == approx([0.9, 0.97, 1.05])


def test_braking_and_speeding_up_go_by_the_regions_own_direction():
    steady = [[f"{row[0]}{copy}", *row[1:]] for row in TABLE[1:] for copy in range(10)]
    bent = [[f"{row[0]}×{by}", *row[1:-1], row[-1] * by] for row in (TABLE[1], TABLE[3]) for by in (1.05, 0.95)]
    table = [TABLE[0], *bent, *steady]
    tendencies = [text.split(" / ")[1] for text in column(KOTOH_FIT(table), "tendency")]
    assert tendencies == ["braking", "speeding up", "speeding up", "braking", *["on trend"] * 30]
    assert np.sign(column(KOTOH_FIT(table, "residuals"), 1990)[:4]).tolist() == [1, -1, 1, -1]


def test_emptied_and_empty_regions_are_flagged_and_disturb_nobody():
    table = [*TABLE, ["避難町", 7000, 7100, 7000, 0, 0], ["新村", 0, 0, 50, 90, 99], ["欠町", 100, "X", 100, None, 100]]
    assert column(KOTOH_FIT(table, "progress"), "progress") == approx(PROGRESS)
    assert set(column(KOTOH_FIT(table, "notes"), "region")) == {"避難町", "新村", "欠町"}
    assert column(KOTOH_FIT(table, None, [[1995, 5]]), 1995)[3:] == ["", "", approx(100)]


@pytest.mark.parametrize(
    "future",
    [
        [[1995, 4.4], [2000, 5]],
        [["年次", "進行係数"], [1990, 4], [1995, 4.4], [2000, 5]],
        [[1995, 2000], [4.4, 5]],
        [
            ["year", "南関東"],
            *([y, 700 * p - 90] for y, p in zip([*YEARS, 1995, 2000], [*PROGRESS, 4.4, 5], strict=True)),
        ],
        [[1980, 1985, 1990, 1995, 2000], [25, 35, 40, 44, 50]],
    ],
)
def test_the_future_as_progress_or_as_an_index(future):
    assert column(KOTOH_FIT(TABLE, "progress", future), "progress") == approx([*PROGRESS, 4.4, 5])
    assert records(KOTOH_FIT(TABLE, "fitted", future))[0][2000] == approx(2000 * 0.9**5)


@pytest.mark.parametrize(
    ("future", "cause"),
    [
        ([[1995, 33_000_000]], "include its past"),
        ([[1990, 32], [1995, 33]], "three or more"),
        ([[1980, 1], [1985, 2], [1990, 3]], "after 1990"),
        ([[1995, 4.4], [1995, 4.5]], "twice"),
    ],
)
def test_a_bad_future_is_refused_by_name(future, cause):
    text = refusal(KOTOH_FIT(TABLE, None, future))
    assert text.startswith("#XLPOP! future") and cause in text


def test_any_table_gives_a_result_or_a_deliberate_refusal():
    random = np.random.default_rng(4)
    for _ in range(60):
        cells = random.choice([None, 0, 1, 2, 3, 5, 8, 9, 1e12], (random.integers(1, 6), 5)).tolist()
        table = [TABLE[0], *([f"r{place}", *row] for place, row in enumerate(cells))]
        for output in ("regions", "notes"):
            result = KOTOH_FIT(table, output, [[1995, 5]])
            assert isinstance(result, list) or refusal(result)


@pytest.mark.parametrize("corner", ["x", "人口", "市町村", None])
@pytest.mark.parametrize("years_down", [False, True])
def test_the_corner_may_say_anything_below_a_title_too(corner, years_down):
    table = [[corner, *YEARS], *TABLE[1:]]
    table = [list(row) for row in zip(*table, strict=True)] if years_down else table
    blanks = [None] * (len(table[0]) - 1)
    result = KOTOH_FIT([["表1 人口の推移", *blanks], [None, *blanks], *table, ["資料: 国勢調査", *blanks]])
    assert column(result, "alpha") == approx([0.9, 0.97, 1.05])


def test_a_row_for_the_whole_area_is_no_region():
    table = [TABLE[0], ["山形県", *np.sum([row[1:] for row in TABLE[1:]], axis=0).tolist()], *TABLE[1:]]
    assert column(KOTOH_FIT(table), "region") == list(TOWNS)
    assert "sum of the others" in column(KOTOH_FIT(table, "notes"), "note", region="山形県")[0]


@pytest.mark.parametrize("names", [[6201, 6202, 6203], ["F", "M", "X"]])
def test_regions_across_may_be_codes_or_letters(names):
    table = [["年次", *names], *map(list, list(zip(*TABLE, strict=True))[1:])]
    assert column(KOTOH_FIT(table), "region") == names
