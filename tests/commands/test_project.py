import pandas as pd
import pytest

from tests.projection.support import made_up_counts, tidy, written
from tests.support import run_xlpop


@pytest.fixture
def counts(tmp_path):
    return written(tmp_path, tidy(made_up_counts(3, 3), [2010, 2015, 2020]), name="国勢 調査.csv")


def test_project_writes_the_tidy_form_on_a_japanese_console(counts, tmp_path):
    done = run_xlpop("project", counts, "--to", 2030, "-o", tmp_path / "推計.csv", PYTHONIOENCODING="cp932")
    assert done.returncode == 0, done.stderr
    table = pd.read_csv(tmp_path / "推計.csv", encoding="utf-8-sig")
    assert table.groupby("year").source.first().to_dict() == {2020: "census", 2025: "projected", 2030: "projected"}


def test_project_does_not_write_over_its_input(counts):
    before = counts.read_bytes()
    assert run_xlpop("project", counts, "-o", counts).returncode == 2
    assert counts.read_bytes() == before


def test_backtest_prints_the_scores_that_it_writes(counts, tmp_path):
    done = run_xlpop("backtest", counts, "--from", 2015, "--to", 2020, "--lang", "en", "-o", tmp_path / "scores.csv")
    assert done.returncode == 0, done.stderr
    first = pd.read_csv(tmp_path / "scores.csv", encoding="utf-8-sig").iloc[0]
    assert (first.method, first["size"], first.areas) == ("pooled", "all", 3)
    assert f"{first.mean_absolute_error:.2f}" in done.stdout and "Missed most" in done.stdout
