"""Reading published files, beside pandas loading the same cells, and how reading grows with the number of areas."""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.timing import compare
from tests.support import shared
from xlpop.tables.files import read_inputs


def made_up_districts(path, count):
    """In the layout of the census by district: three rows of 23 figures for each."""
    ages = [f"{first}～{first + 4}歳" for first in range(0, 100, 5)] + ["100歳以上"]
    men, women = np.random.default_rng(0).integers(0, 200, (2, count, len(ages)))
    with path.open("w", encoding="cp932") as file:
        file.write(
            f"令和2年国勢調査\n男女,市区町村コード,町丁字コード,地域階層レベル,大字・町名,総数,{','.join(ages)}\n"
        )
        for sex, people in (("総数", men + women), ("男", men), ("女", women)):
            for n, row in enumerate(people.tolist()):
                city = f"{1 + n // 5000:02}{201 + n // 100 % 50}"
                file.write(f"{sex},{city},{1 + n % 100:04},2,第{n}町,{sum(row)},{','.join(map(str, row))}\n")
    return path


def peak_mebibytes(path):
    tracemalloc.start()
    read_inputs([path])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def comparisons():
    census, register = shared("data/census-municipal-ages-2020.csv"), shared("data/register-ages-2022.xlsx")
    yield compare(
        f"Reading the 2020 municipal census ({peak_mebibytes(census):.0f} MiB at most)",
        lambda: read_inputs([census]),
        "pandas.read_csv",
        lambda: pd.read_csv(census, header=None, names=range(40), dtype=str),
        most=3,
    )
    yield compare(
        f"Reading the 2022 register ({peak_mebibytes(register):.0f} MiB at most)",
        lambda: read_inputs([register]),
        "pandas.read_excel, with calamine",
        lambda: pd.read_excel(register, header=None, engine="calamine"),
        most=3,
    )
    with tempfile.TemporaryDirectory() as folder:
        few, many = (made_up_districts(Path(folder) / f"{count}.csv", count) for count in (2_000, 20_000))
        yield compare(
            f"Reading 20,000 districts ({peak_mebibytes(many):.0f} MiB at most)",
            lambda: read_inputs([many]),
            f"2,000 districts ({peak_mebibytes(few):.0f} MiB)",
            lambda: read_inputs([few]),
            most=12,
            rounds=3,
        )
