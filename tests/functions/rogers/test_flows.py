"""MIGRATION_FLOWS, and Rogers's analysis of the women of all 47 prefectures."""

import numpy as np
import pytest
from pytest import approx

from tests.functions.rogers.cases import changed, figures, textbook_matrices
from tests.support import column, records, refusal, shared_cells
from xlpop import udfs

NAMES = ["A", "B", "C"]
SQUARE = np.array([[0, 600, 200], [400, 0, 100], [300, 200, 0]])
SEED = [["origin", *NAMES], *([name, *row] for name, row in zip(NAMES, SQUARE.tolist(), strict=True))]
# Flows that are the seed times a factor of the origin and one of the destination: the only fit to their own margins.
FLOWS = np.array([SQUARE * np.outer([1, 2, 3], [2, 1, 1]) / 10, SQUARE * np.outer([2, 1, 0], [1, 3, 2]) / 10])
MOVES = [["region", "age", "in", "out"]] + [
    [name, age, flows[:, place].sum(), flows[place].sum()]
    for place, name in enumerate(NAMES)
    for age, flows in zip(["0-29", "30+"], FLOWS, strict=True)
]
PAIRS = [[origin, to, SQUARE[i, j]] for i, origin in enumerate(NAMES) for j, to in enumerate(NAMES) if i != j]
SEEDS = {
    "square": SEED,
    "any corner": [["2025年 移動者数", *NAMES], *SEED[1:]],
    "blank corner": [[None, *NAMES], *SEED[1:]],
    "destinations down": [["移動後の住所地", *NAMES], *list(zip(*SEED, strict=True))[1:]],
    "totals": [["地域", "総数", *NAMES], ["全国", 1800, 700, 800, 300], *([a, sum(b), *b] for a, *b in SEED[1:])],
    "long": [["origin", "destination", "moves"], *PAIRS],
}


@pytest.mark.parametrize("layout", SEEDS)
def test_known_flows_are_recovered(layout):
    result = udfs.MIGRATION_FLOWS(SEEDS[layout], MOVES)
    assert figures(result) == approx(FLOWS.transpose(1, 0, 2).reshape(6, 3), abs=1e-5)
    assert result[0] == ["region", "age", *NAMES] and column(result, "age", region="A") == [0, 30]


def test_the_tidy_form_serves_as_both_tables():
    tidy = [["code", "region", "destination", "year", "sex", "age", "in", "out", "net", "moves", "file"]]
    tidy += [[None, origin, to, None, "total", "total", None, None, None, n, "a.csv"] for origin, to, n in PAIRS]
    for sex, times in (("male", 2), ("female", 1), ("total", 3)):
        tidy += [[None, r, None, 2025, sex, x, i * times, o * times, i - o, None, "b.csv"] for r, x, i, o in MOVES[1:]]
    wanted = figures(udfs.MIGRATION_FLOWS(SEED, MOVES))
    assert figures(udfs.MIGRATION_FLOWS(tidy, tidy)) == approx(wanted)
    assert figures(udfs.MIGRATION_FLOWS(tidy, tidy, None, "男")) == approx(2 * wanted)
    assert f"is {SQUARE.sum() - 3 * FLOWS.sum():+,.0f};" in str(udfs.MIGRATION_FLOWS(tidy, tidy, "notes"))


def test_a_small_gap_is_reported_and_a_large_one_refused():
    moves = changed(MOVES, "in", lambda persons: persons + 3, region="B", age="30+")
    assert column(udfs.MIGRATION_FLOWS(SEED, moves, "gap"), "gap") == approx([0, 3])
    assert "is +3" in udfs.MIGRATION_FLOWS(SEED, moves, "notes")[1][1]
    assert "miss by" in refusal(udfs.MIGRATION_FLOWS(SEED, changed(MOVES, "in", 900, region="B", age="30+")))
    assert "miss by" in refusal(udfs.MIGRATION_FLOWS(changed(SEED, "B", 0), MOVES))


def test_tables_that_do_not_match():
    assert "region C is not here" in refusal(udfs.MIGRATION_FLOWS(SEED, MOVES[:-2]))
    assert "C: an origin or a destination only" in refusal(udfs.MIGRATION_FLOWS(SEED[:-1], MOVES))
    assert "from A to B" in refusal(udfs.MIGRATION_FLOWS(changed(SEED, "B", "X", origin="A"), MOVES))
    vital = [["region", "age", "deaths"], *([name, age, 0.1] for name in NAMES for age in (0, 15))]
    assert "starts at 15" in refusal(udfs.MIGRATION_FLOWS(SEED, MOVES, None, None, vital))


def women_of_2020(prefectures):
    """Population, births and deaths, with 85+ as the open group. What this has to assume:

    - Every prefecture has the nation's death rates and birth rates of 2020, since the shared data hold no local ones.
    - Girls are 100 of every 205 births. Women of unknown age are spread over the ages.
    - The moves of 2025 are those of the women of 2020, and nobody crosses the national border.
    """
    dying = [q for q in column(shared_cells("data/national-life-tables-qx.csv"), "qx2020F") if isinstance(q, float)]
    alive = np.cumprod([1, *(1 - np.array(dying))])
    starts = np.arange(0, 90, 5)
    death_rates = np.add.reduceat(-np.diff(alive), starts) / np.add.reduceat((alive[1:] + alive[:-1]) / 2, starts)
    fertility = np.zeros(90)
    for row in records(shared_cells("data/national-fertility.csv")):
        fertility[int(row["Age"])] = row["ASFR2020"] if isinstance(row["ASFR2020"], float) else 0
    birth_rates = fertility.reshape(18, 5).mean(axis=1) * 100 / 205
    table = [["region", "year", "age", "population", "births", "deaths"]]
    for row in shared_cells("data/census-municipal-ages-2020.csv"):
        if len(row) > 33 and (row[5], row[7]) == ("女", "国籍総数") and row[9] in prefectures:
            total, *counts = (float(str(cell).replace(",", "")) for cell in row[11:33])
            women = np.add.reduceat(counts, np.arange(18)) * total / sum(counts)
            columns = np.column_stack([starts, women, women * birth_rates, women * death_rates]).tolist()
            table += [[row[9], 2020, *cells] for cells in columns]
    return table


def test_the_women_of_47_prefectures():
    seed, moves = shared_cells("data/migration-47-by-47-2025.csv"), shared_cells("data/migration-by-age-2025.csv")
    prefectures = seed[0][1:]
    published = {(row[0], row[1], row[4]): row[5] for row in moves if row[3] == "女"}
    ages = [*(f"{age}歳～{age + 4}歳" for age in range(0, 90, 5)), "90歳以上"]
    moves_in, moves_out = (
        np.array([[published[kind, name, age] for age in ages] for name in prefectures])
        for kind in ("転入者数", "転出者数")
    )
    flows = figures(udfs.MIGRATION_FLOWS(seed, moves)).reshape(47, 19, 47)
    gaps = np.abs(moves_in.sum(axis=0) - moves_out.sum(axis=0))
    assert flows.sum(axis=2) == approx(moves_out) and gaps.max() < 10
    assert (np.abs(flows.sum(axis=0).T - moves_in).sum(axis=0) <= gaps + 1e-3).all()

    table = udfs.MIGRATION_FLOWS(seed, moves, None, "女", women_of_2020(prefectures))
    assert sum(column(table, "population")) == approx(64_796_518)  # the census's women
    assert figures(table, 6).sum() == approx(moves_out.sum())
    growth = textbook_matrices([[row[0], *row[2:]] for row in table])[2]
    assert udfs.ROGERS_STABLE(table, "lambda") == approx(np.abs(np.linalg.eig(growth)[0]).max(), rel=1e-10)
    rates = figures(udfs.ROGERS_STABLE(table, "rates"), 1)
    assert rates @ [1, -1, 1, -1] == approx([udfs.ROGERS_STABLE(table, "r")] * 47, abs=1e-12)
    # With one fertility and mortality everywhere, moving changes nothing: Hokkaido alone has the same rate.
    alone = [row[:6] for row in table[:19]]
    assert udfs.ROGERS_FERTILITY(table, "nrr") == approx(udfs.ROGERS_FERTILITY(alone, "nrr"), rel=1e-9)
