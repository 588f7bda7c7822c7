import numpy as np
import pytest
from pytest import approx

from tests.books.support import Recalculated, find, recalculated
from tests.support import column, shared_cells
from xlpop.books.papers import Upload
from xlpop.books.papers.kotoh import build
from xlpop.books.papers.kotoh.own_data import DATES, REGIONS
from xlpop.udfs import KOTOH_FIT

PROOF = "The pasted parameters are the optimum"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    book, path = build("en"), tmp_path_factory.mktemp("kotoh") / "book.xlsx"
    book.save(path)
    return book, {sheet.name: sheet for sheet in book.sheets}, path


def type_table(live, sheets, table):
    cells = [[*row, *[None] * (1 + DATES - len(row))] for row in [*table, *[[]] * (1 + REGIONS - len(table))]]
    live[sheets["Your data"].tables[0].with_headings()[:, :-2]] = cells


def test_table_1_from_the_censuses_and_the_tendencies(saved):
    book, sheets, path = saved
    live = Recalculated(path)
    assert book.failed_checks() == live.failed_checks(book) == []
    # Kotoh prints 6.08 for 1985.
    index = [0, 1, 2.29, 3.56, 4.76, 5.44, 6.09, 6.71, 7.03]
    assert live[find(sheets["Table 1"], "Growth index")][:9] == approx(index, abs=0.005)
    assert [bool(why) for why in live[find(sheets["Table 1"], "Why they differ")]].count(True) == 1
    result = KOTOH_FIT(live[sheets["Data"].tables[0].with_headings()])
    for heading, key in (("Class", "class"), ("Latest tendency", "tendency")):
        assert live[find(sheets["Classes"], heading)] == [text.split(" / ")[1] for text in column(result, key)]


@pytest.mark.parametrize(
    ("sheet", "heading", "entry"),
    [
        ("Data", 1975, 2741),
        ("Model", "α", 0.9),
        ("Progress", "Progress β", 0.01),
        ("Model", "(4) = (2) × (3) ^ β", "=9"),
    ],
)
def test_one_person_more_or_a_broken_formula_fails_the_proof(saved, sheet, heading, entry):
    book, sheets, path = saved
    live = Recalculated(path)
    cells = sheets[sheet].tables[0].with_headings()[1:, -1] if entry == "=9" else find(sheets[sheet], heading)
    live[cells[0]] = entry
    assert live.failed_checks(book) == [PROOF]
    assert live[find(sheets["Forecast"], "The parameters fit today's data")] == "NG"


@pytest.mark.parametrize(("regions", "dates", "blanks"), [(2, 3, 0), (17, 6, 0), (12, 5, 6), (REGIONS, DATES, 40)])
def test_the_formulas_solve_a_random_table_as_the_engine_does(saved, regions, dates, blanks):
    _, sheets, path = saved
    live, random = Recalculated(path), np.random.default_rng(regions)
    progress = np.append(0, random.uniform(0.3, 1.3, dates - 1).cumsum())
    counts = random.uniform(0.85, 1.1, (regions, 1)) ** progress * random.lognormal(8, 0.02, (regions, dates))
    table = [["Region", *range(1970, 1970 + 5 * dates, 5)], *([f"t{n}", *row] for n, row in enumerate(counts.tolist()))]
    for row in range(blanks):
        table[1 + row][1 + row % dates] = None
    type_table(live, sheets, table)
    results = sheets["Your results"]
    assert live[find(results, "Sum of squares S")] == approx(KOTOH_FIT(table, "sse"))
    # The chart shows the first region's counts, and no zero for a blank or a spare date.
    assert set(live[results.charts[1].plots[0].y]) == set(table[1][1:]) - {None}
    for heading, key in (("α", "alpha"), ("P0", "P0"), ("Latest change in counted / model", "drift")):
        expected = [figure and approx(figure, rel=1e-5, abs=1e-6) for figure in column(KOTOH_FIT(table), key)]
        assert live[find(results, heading)] == expected + [""] * (REGIONS - regions)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        (["c", 90, "X", 70], "not a number"),
        (["c", 90, None, None], "two figures"),
        (["c", 90, 80, 70, 60], "no year"),
        (["c", 900, None, 70], "Nine tenths"),
        (["c", 90, 0, 70], "above zero"),
        (["c", 900, 800, 70], "Nine tenths"),
        (["a", 90, 80, 70], "repeated"),
        ([None, 90, 80, 70], "no name"),
    ],
)
def test_a_bad_entry_is_named_and_gives_no_figure(saved, row, problem):
    _, sheets, path = saved
    live = Recalculated(path)
    type_table(live, sheets, [["Region", 2000, 2005, 2010], ["a", 100, 95, 88], ["b", 50, 52, 55], row])
    assert problem in live[find(sheets["Your data"], "What is wrong")][2]
    assert set(live[find(sheets["Your results"], "α")]) == {""}
    assert not live.errors()


def test_the_129_municipalities_with_an_emptied_town(tmp_path):
    rows = shared_cells("data/census-municipal-totals-1970-2010.csv")[1:]
    towns = [[row[0], *row[2:8]] for row in rows if row[1] // 1000 in (4, 6, 7)]
    table = [["", *range(1970, 2000, 5)], *towns, ["=1+1", 9, 9, 9, 9, 0, 0], ["空欄町", None, 50, 50, None, 50, 50]]
    book = build("en", Upload(table, "tohoku.csv"))
    live, sheets = recalculated(book, tmp_path), {sheet.name: sheet for sheet in book.sheets}
    assert book.failed_checks() == live.failed_checks(book) == []
    assert live[find(sheets["Proof"], "Sum of squares S")] == approx(0.695698, abs=1e-6)
    assert "Left out" in live[find(sheets["Data"], "=1+1")]
