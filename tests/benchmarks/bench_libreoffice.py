"""One LOGISTIC_K cell for each of Japan's municipalities, on made-up series of nine censuses, in a real LibreOffice."""

import os
import subprocess
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import xlsxwriter

from tests.benchmarks.libreoffice import idle_worker
from tests.benchmarks.timing import Comparison
from tests.hosts.calc import Calc
from xlpop.hosts.libreoffice import extension, setup

CELLS = 1741


def workbook(folder, name):
    random = np.random.default_rng(1)
    limits, speeds = random.uniform(1e3, 1e6, (CELLS, 1)), random.uniform(0.4, 0.8, (CELLS, 1))
    with xlsxwriter.Workbook(folder / f"{name}.xlsx") as book:
        sheet = book.add_worksheet()
        for row, series in enumerate(np.round(limits / (1 + 3 * np.exp(-speeds * np.arange(9))))):
            sheet.write_row(row, 0, [f"={name}(B{row + 1}:J{row + 1})", *series])
    return folder / f"{name}.xlsx"


def comparisons():
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, Calc(Path(folder)).environment):
        setup.deploy(list(idle_worker.FUNCTIONS.values()), idle_worker.__name__)
        books = [workbook(Path(folder), name) for name in idle_worker.FUNCTIONS]
        script = Path(idle_worker.__file__).with_name("recalculate.py")
        seconds = subprocess.check_output(
            [setup.office_python(setup.program()), "-B", script, setup.program(), *books],
            env={**os.environ, "PYTHONPATH": str(extension.INSIDE)},
            timeout=300,
        )
    work = f"{CELLS:,} `LOGISTIC_K` cells in LibreOffice"
    yield Comparison(work, "a function that does nothing, by the same route", *map(float, seconds.split()), most=2)
