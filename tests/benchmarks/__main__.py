"""`python -m tests.benchmarks [NAME...]` runs `comparisons()` of each `bench_NAME.py` here, and prints one table."""

import importlib
import sys
from pathlib import Path

from tests.benchmarks.timing import print_table

names = sys.argv[1:] or sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
print_table(row for name in names for row in importlib.import_module(f"tests.benchmarks.bench_{name}").comparisons())
