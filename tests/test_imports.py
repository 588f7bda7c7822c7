"""Data flows one way, and so do imports."""

import ast
from importlib.util import resolve_name

import pytest

from tests.support import ROOT

GROUND = {"errors", "limits", "output", "version"}
MAY_IMPORT = {
    "errors": set(),
    "limits": set(),
    "version": set(),
    "output": {"errors"},
    "methods": {"errors"},
    "tables": GROUND,
    "functions": {*GROUND, "methods", "tables"},
    "projection": {*GROUND, "methods", "tables"},
    "udfs": {*GROUND, "functions"},
    "api": {*GROUND, "methods", "tables", "functions", "projection"},
    "__init__": {"api"},
    "hosts": {*GROUND, "tables", "functions", "udfs", "__init__"},  # to find where the package is installed
    "books": {*GROUND, "methods", "tables", "functions", "projection", "hosts"},
    "commands": {*GROUND, "methods", "tables", "functions", "projection", "hosts", "books"},
    "cli": {*GROUND, "commands"},
    "__main__": {"cli"},
}


def layers_imported(source, package):
    """By any import statement, be it relative, inside a function, or only for types."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            is_from = isinstance(node, ast.ImportFrom)
            start = resolve_name("." * node.level + (node.module or ""), package).split(".") if is_from else []
            for alias in node.names:
                first, second, *_ = [*start, *alias.name.split("."), "__init__"]
                if first in ("xlpop", "tests"):
                    yield second if first == "xlpop" else first


def test_no_import_runs_against_the_flow():
    against = []
    for path in (ROOT / "xlpop").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        found = set(layers_imported(path.read_text(encoding="utf-8"), ".".join(parts[:-1])))
        against += [f"{'/'.join(parts)} imports {layer}" for layer in found - MAY_IMPORT[parts[1]] - {parts[1]}]
    assert not against


@pytest.mark.parametrize(
    "source",
    [
        "import xlpop.books.kit",
        "from xlpop import books",
        "def f():\n from xlpop.books import kit",
        "from .. import books",
    ],
)
def test_each_form_of_import_is_seen(source):
    assert list(layers_imported(source, "xlpop.methods")) == ["books"]
