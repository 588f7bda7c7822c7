"""Timing a piece of work beside its peer, in the same run."""

import time
from typing import NamedTuple


class Comparison(NamedTuple):
    work: str
    peer: str
    seconds: float
    peer_seconds: float
    most: float  # the target: our time over the peer's

    @property
    def ratio(self):
        return self.seconds / self.peer_seconds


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
