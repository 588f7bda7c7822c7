"""What the first cell waits for."""

import compileall
import subprocess
import sys

from tests.benchmarks.timing import compare
from tests.support import ROOT


def importing(modules):
    return lambda: subprocess.run([sys.executable, "-c", f"import {modules}"], cwd=ROOT, check=True)


def comparisons():
    compileall.compile_dir(ROOT / "xlpop", quiet=1)  # as pip does
    peer = "numpy, pandas, xlwings"
    yield compare("`import xlpop.udfs`", importing("xlpop.udfs"), f"importing {peer}", importing(peer), most=1.3)
