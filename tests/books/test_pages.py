"""How sheets are laid on A4."""

from itertools import accumulate

import numpy as np
import openpyxl
import pytest

from xlpop.books.kit import Book
from xlpop.books.kit.pages import Blocks, paginate

ROW = 22


def blocks(heights, charts=()):
    """Blocks of so many rows each. `charts` are places among them."""
    firsts = [0, *accumulate(heights)]
    return Blocks(range(0, (firsts[-1] + 1) * ROW, ROW), firsts[:-1], [firsts[place] for place in charts])


def test_a_sheet_a_little_too_long_is_shrunk_onto_one_upright_page():
    pages = paginate(660, blocks([30, 22]))
    assert (pages.is_landscape, pages.down, pages.tops) == (False, 1, []) and 0.8 <= pages.scale < 1


def test_a_wide_sheet_lies_down_and_a_very_wide_one_takes_pages_across():
    assert paginate(1300, blocks([20])).is_landscape
    assert paginate(4000, blocks([20])).across == 2


def test_a_chart_after_a_table_that_runs_over_starts_a_page():
    assert paginate(660, blocks([200, 17], charts=[1])).tops == [200]


@pytest.mark.parametrize("seed", range(20))
def test_short_blocks_are_never_cut_and_print_is_legible(seed):
    random = np.random.default_rng(seed)
    heights, width = random.integers(8, 25, 12).tolist(), int(random.integers(660, 1500))
    pages = paginate(width, blocks(heights))
    paper_height = 690 if pages.is_landscape else 1010
    assert not pages.cut and pages.scale >= 0.65 and set(pages.tops) <= set(accumulate(heights))
    assert np.diff([0, *pages.tops, sum(heights)]).max() * ROW * pages.scale <= paper_height


def test_the_about_sheet_links_to_each_sheet(tmp_path):
    book = Book("ja", "題", "目的", "出典", [])
    book.sheet("表 1", "一つ目").text("本文")
    book.save(tmp_path / "a.xlsx")
    cells = (cell for row in openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[0].iter_rows() for cell in row)
    assert [(cell.value, cell.hyperlink.location) for cell in cells if cell.hyperlink] == [("表 1", "'表 1'!A1")]
