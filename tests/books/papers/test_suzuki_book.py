"""The Suzuki workbook, recalculated by IronCalc, against the cell functions."""

import numpy as np
import pytest
from pytest import approx

from tests.books.support import Recalculated, find, recalculated
from tests.functions.rogers.cases import changed, figures, made_up, without
from tests.support import column
from xlpop import limits, udfs
from xlpop.books.papers import Upload
from xlpop.books.papers.suzuki import build
from xlpop.errors import Refusal

PROOFS = ["Stable: G v = λ v", "Cohort replacement: G v = λ v", "Proportional reduction: G v = λ v"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    book, path = build("en"), tmp_path_factory.mktemp("suzuki") / "book.xlsx"
    book.save(path)
    return book, path


@pytest.fixture
def opened(saved):
    book, path = saved
    return book, {sheet.name: sheet for sheet in book.sheets}, Recalculated(path)


def body(sheet, table=0):
    return sheet.tables[table].with_headings()[1:]


def test_every_difference_from_the_paper_has_its_reason(saved):
    book, _ = saved
    texts = [cell.value for sheet in book.sheets for cell in sheet.cells.at.values() if isinstance(cell.value, str)]
    assert not book.failed_checks() and "cause unknown" not in texts
    assert sum(text.startswith("misprint") for text in texts) == 4


def test_other_inputs_still_equal_the_engine_and_fail_the_proofs(opened):
    book, sheets, live = opened
    table = changed(made_up(2, seed=5), "deaths", lambda deaths: 12 * deaths, region="RAB", age=80)
    live[body(sheets["Data"])[:, 2:]] = figures(table)
    for place, output in ((0, None), (2, "expectancy_by_residence")):
        worked = [*live[body(sheets["Table 2"], place)[:, 1:4]], *live[body(sheets["Table 2"], place + 1)[:, 1:4]]]
        assert np.array(worked) == approx(figures(udfs.ROGERS_LIFETABLE(table, output)))
    ordinary = figures(udfs.ROGERS_LIFETABLE(table, "ordinary_expectancy")).reshape(3, 18).T
    assert np.array(live[body(sheets["Table 3"])[:, 1:4]]) == approx(ordinary)
    projected = figures(udfs.ROGERS_PROJECT(table, 6))[:, -1].reshape(2, 18).T
    assert np.array(live[body(sheets["Table 4"], 1)[:-1, 1:3]]) == approx(projected / 1000)
    assert live[find(sheets["Zero growth"], "Factor γ on fertility")] == approx(
        column(udfs.ROGERS_ZERO_GROWTH(table), "factor")
    )
    assert set(live.failed_checks(book)) == {*PROOFS, "R(0) w = the rate × w"}


@pytest.mark.parametrize(("row", "heading"), [(5, "Births"), (35, "Deaths"), (3, "Population")])
def test_one_changed_input_fails_the_proof(opened, row, heading):
    book, sheets, live = opened
    cell = find(sheets["Data"], heading)[row]
    live[cell] = live[cell] * 1.001
    assert PROOFS[0] in live.failed_checks(book)
    assert live[find(sheets["Table 5"], "The pasted values fit today's inputs")] == "NG"


def test_a_broken_formula_fails_a_check(opened):
    book, sheets, live = opened
    live[body(sheets["M"])[10, 4]] = 1.2
    assert "Everyone who is born dies once" in live.failed_checks(book)


def type_own(sheets, live, table, places):
    """Replace the entries with a table's, in the given regions' rows and columns."""
    entries = np.full((4, 21, 7), None)
    counts = figures(table).reshape(len(places), -1, len(places) + 3)
    for place, rows in zip(places, counts, strict=True):
        entries[place][: len(rows), [0, 1, 2, *(3 + other for other in places)]] = rows
    area = body(sheets["Your data"])[:, 2:9]
    live[area] = entries.reshape(-1, 7)
    return area


@pytest.mark.parametrize(("places", "ages"), [([0], 12), ([0, 1, 3], 19), ([0, 1, 2, 3], 21)])
def test_own_data_part_filled(opened, places, ages):
    _, sheets, live = opened
    table = made_up(len(places), ages, seed=ages)
    type_own(sheets, live, table, places)
    results = sheets["Your results"]
    assert live[find(results, "State of the entries")] == "OK" and not live.errors()

    def shown(number, labels):
        rows = [[cell for cell in row[labels:] if cell != ""] for row in live[body(results, number)]]
        return np.array([row for row in rows if row])

    assert np.transpose(shown(0, 1)) == approx(figures(udfs.ROGERS_LIFETABLE(table))[::ages, :-1])
    assert np.transpose(shown(1, 1)) == approx(figures(udfs.ROGERS_FERTILITY(table), 1)[:, :-1])
    assert shown(2, 1) == approx(figures(udfs.ROGERS_PROJECT(table, 6, "totals"), 1))
    assert shown(3, 2) == approx(figures(udfs.ROGERS_PROJECT(table, 6)))


def test_own_data_names_a_bad_entry(opened):
    _, sheets, live = opened
    entries, state = body(sheets["Your data"])[:, 2:9], find(sheets["Your results"], "State of the entries")
    for row, place, value, message in [
        (4, 0, "many", "South Kanto 20: an entry is not a number"),
        (25, 2, -1, "Rest of Japan 20: an entry is negative"),
        (4, 2, None, "the deaths are blank"),
        (4, 1, None, "the births are blank"),
        (4, 4, None, "moves are blank"),
        (4, 5, 10, "a region with no entries"),
        (4, 0, 0, "too many events"),
        (17, 2, 0, "South Kanto 85: the open group has no deaths"),
    ]:
        before = live[entries[row, place]]
        live[entries[row, place]] = value
        assert message in live[state] and not live.errors()
        assert live[body(sheets["Your results"], 2)[0, 1]] == ""
        live[entries[row, place]] = before if before != "" else None
    live[entries] = [None] * 84 * 7
    assert "two age groups" in live[state] and not live.errors()


ODD_NAMES = [[{"RAA": "=1+1", "RAB": 'a"b*'}.get(cell, cell) for cell in row] for row in made_up(2, 6, width=10)]
UPLOADS = {
    "one region": made_up(1, 6),
    "three regions, high death rates": changed(made_up(3, 10), "deaths", lambda deaths: 9 * deaths, age=40),
    "closed, barren, oddly named": without(changed(ODD_NAMES, "births", 0, region="=1+1"), *ODD_NAMES[0][5:]),
}


@pytest.mark.parametrize("case", UPLOADS)
def test_a_workbook_around_an_upload(case, tmp_path):
    table = UPLOADS[case]
    book = build("ja", Upload(table, "表.csv"))
    live = recalculated(book, tmp_path)
    assert not book.failed_checks() and not live.failed_checks(book) and not live.errors()
    stable = body(next(sheet for sheet in book.sheets if sheet.name == "表5"))[:-1, 1:-1]
    worked = np.reshape(live[stable], stable.shape).T.ravel()
    assert worked == approx(column(udfs.ROGERS_STABLE(table), "population"))


def test_uploads_that_are_refused():
    with pytest.raises(Refusal, match="A workbook takes"):
        build("en", Upload(made_up(limits.ROGERS_BOOK_REGIONS + 1, 2), "big.csv"))
    with pytest.raises(Refusal, match=r"few\.csv: .* no 'births' column"):
        build("en", Upload(without(made_up(2), "births"), "few.csv"))
