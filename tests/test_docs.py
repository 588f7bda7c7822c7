"""The docs' commands run as they are shown, and their links lead somewhere."""

import re
import shlex
import shutil

import pytest
from typer.testing import CliRunner

from tests.support import ROOT, refusal, shared
from xlpop import udfs
from xlpop.cli import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The names that the docs give to downloads.
DOWNLOADS = {
    "census-1980-2015.csv": "census-municipal-ages-1980-2015.csv",
    "census-totals.csv": "census-prefecture-totals-1920-2015.csv",
    "census-towns.csv": "census-municipal-totals-1970-2010.csv",
    "census-2010.csv": "census-municipal-ages-1980-2015.csv",
    "census-2015.csv": "census-municipal-ages-1980-2015.csv",
    "census-2020.csv": "census-municipal-ages-2020.csv",
    "districts-2020.csv": "census-districts-nagano-2020.csv",
    "sakae2009.csv": "yokohama-sakae/sakae2009.csv",
    "sakae2109.csv": "yokohama-sakae/sakae2109.csv",
}


def commands():
    """Each once: a translated page repeats its original's but for the language."""
    blocks = (block for page in PAGES for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.S))
    lines = [line for block in blocks for line in block.replace("\\\n", "").splitlines() if line.startswith("xlpop ")]
    lines = [line for line in lines if not line.startswith("xlpop demo")]  # slow, and test_papers.py runs it
    return list({line.replace(" --lang en", ""): line for line in lines}.values())


@pytest.mark.parametrize("command", commands())
def test_a_command_runs_as_shown(command, tmp_path, monkeypatch):
    words = shlex.split(command, comments=True)[1:]
    shutil.copytree(ROOT / "workbooks", tmp_path / "workbooks")
    (tmp_path / "my-series.csv").write_text("year,population\n2000,100\n2005,250\n2010,500\n2015,750\n2020,900\n")
    for name in (word.rpartition("=")[2] for word in words):
        if name in DOWNLOADS:
            lines = shared(f"data/{DOWNLOADS[name]}").read_bytes().splitlines(keepends=True)
            if year := re.fullmatch(r"census-(201\d).csv", name):
                lines = [lines[0], *(line for line in lines if line.split(b",")[2] == year[1].encode())]
            (tmp_path / name).write_bytes(b"".join(lines))
    monkeypatch.chdir(tmp_path)
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    assert "-o" not in words or (tmp_path / words[words.index("-o") + 1]).stat().st_size


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(
        r"\]\((?!https?:)([^)#]+)", re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_formula_that_the_readme_and_the_install_check_show():
    """100, 250, 500, 750, 900 are 1000 / (1 + 9 / 3^t), so the ceiling is 1000."""
    for page in ("README.md", "docs/install.md", "docs/ja/install.md"):
        assert "=LOGISTIC_K(A1:A5)" in (ROOT / page).read_text("utf-8")
    assert udfs.LOGISTIC_K([[100], [250], [500], [750], [900]]) == pytest.approx(1000)
    assert refusal(udfs.LOGISTIC_K([[100], [250]]))
