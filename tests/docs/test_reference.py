import re

import pytest
from pytest import approx

from tests.docs.reference import COMMAND, PAGES, page
from tests.support import ROOT
from xlpop import limits
from xlpop.functions import declared

NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e[-+]\d+)?")


def read(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("language", PAGES)
def test_the_reference_is_fresh(language):
    saved, fresh = PAGES[language].read_text(encoding="utf-8"), page(language)
    assert NUMBER.sub("0", saved) == NUMBER.sub("0", fresh), f"stale: run `{COMMAND}`"
    # The last digit may differ between machines.
    figures = [[float(number) for number in NUMBER.findall(text)] for text in (saved, fresh)]
    assert figures[0] == approx(figures[1], rel=2e-6), f"stale: run `{COMMAND}`"


def test_the_map_of_the_papers_has_every_function_and_page():
    text = read("methods/README.md")
    assert set(re.findall(r"`([A-Z][A-Z_]+)`", text)) == set(declared())
    pages = {path.name for path in (ROOT / "docs/methods").glob("*.md")} - {"README.md"}
    assert set(re.findall(r"\]\((\w+\.md)\)", text)) == pages


def test_the_page_of_limits_states_each_limit():
    stated = re.findall(r"\| ([\d,]+) <!-- (\w+) --> \|", read("limits.md"))
    actual = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert {name: int(value.replace(",", "")) for value, name in stated} == actual
