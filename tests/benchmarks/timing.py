"""Timing a piece of work beside its peer, in the same run."""

import time
import tracemalloc
from typing import NamedTuple


class Comparison(NamedTuple):
    work: str
    peer: str
    cost: float
    peer_cost: float
    most: float  # the target: our cost over the peer's
    unit: str = "s"

    @property
    def ratio(self):
        return self.cost / self.peer_cost


def compare(work, ours, peer, theirs, most, rounds=7, calls=1):
    """The best of some rounds each, taken in turns so that a busy machine slows both alike."""
    best = [float("inf")] * 2
    for _ in range(rounds):
        for place, run in enumerate((ours, theirs)):
            start = time.perf_counter()
            for _ in range(calls):
                run()
            best[place] = min(best[place], (time.perf_counter() - start) / calls)
    return Comparison(work, peer, *best, most)


def peak_mebibytes(run):
    """The most that Python and numpy hold at once, beyond what they held before."""
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def print_table(comparisons):
    print("| Work | Peer | xlpop | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|---|")
    for row in comparisons:
        costs = (f"{cost * 1000:,.3f} ms" if row.unit == "s" else f"{cost:,.1f} {row.unit}" for cost in row[2:4])
        met = "yes" if row.ratio <= row.most else "NO"
        print(
            f"| {row.work} | {row.peer} | {' | '.join(costs)} | {row.ratio:.3f} | {row.most:.3g} | {met} |", flush=True
        )
