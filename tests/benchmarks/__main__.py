"""`python -m tests.benchmarks [NAME...]` runs `comparisons()` of each `bench_NAME.py` here, and prints one table."""

import importlib
import sys
from pathlib import Path

names = sys.argv[1:] or sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
print("| Work | Peer | xlpop | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|---|")
for name in names:
    for row in importlib.import_module(f"tests.benchmarks.bench_{name}").comparisons():
        times = f"{row.seconds * 1000:,.3f} ms | {row.peer_seconds * 1000:,.3f} ms"
        met = "yes" if row.ratio <= row.most else "NO"
        print(f"| {row.work} | {row.peer} | {times} | {row.ratio:.3f} | {row.most:.3g} | {met} |", flush=True)
