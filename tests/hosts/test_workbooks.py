from tests.hosts.calc import assert_checks_pass
from xlpop.books.papers import templates


def test_the_xlpop_sheet_of_each_paper_passes_its_checks_in_libreoffice(tmp_path):
    books = [build("ja") for build in templates().values()]
    assert len(books) >= 5
    assert_checks_pass(books, tmp_path)
