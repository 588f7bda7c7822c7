"""Moves by origin, destination and age, fitted to the two tables that Japan publishes."""

import numpy as np

from xlpop.methods.rogers.life_table import Array

_MOST_ROUNDS = 2_000
_CLOSE_ENOUGH = 1e-10


def fit_flows(seed: Array, moves_in: Array, moves_out: Array) -> Array:
    """Flows by (age, destination, origin): the seed, with its rows and columns scaled to each age's margins.

    This is iterative proportional fitting. The margins are by (age, region). An age's moves in are first scaled to the
    total of its moves out, which are met last. Where the seed's zeros allow no fit, the caller sees margins unmet.
    """

    def over(wanted: Array, found: Array) -> Array:
        return np.divide(wanted, found, out=np.zeros_like(wanted), where=found > 0)

    totals = moves_out.sum(axis=1, keepdims=True)
    moves_in = moves_in * over(totals, moves_in.sum(axis=1, keepdims=True))
    flows = seed * (1 - np.eye(len(seed))) * (moves_out[:, None, :] > 0)
    unfitted = np.arange(len(flows))
    for _ in range(_MOST_ROUNDS):
        before = flows[unfitted]
        after = before * over(moves_in[unfitted], before.sum(axis=2))[:, :, None]
        after *= over(moves_out[unfitted], after.sum(axis=1))[:, None, :]
        flows[unfitted] = after
        unfitted = unfitted[np.abs(after - before).sum(axis=(1, 2)) > _CLOSE_ENOUGH * totals[unfitted, 0]]
        if not unfitted.size:
            break
    return flows
