"""Rogers tables for the tests."""

import numpy as np

from tests.support import shared_cells


def yugoslavia():
    """Women, 1961: the worked case of Willekens and Rogers (1978)."""
    rows = shared_cells("data/yugoslavia-1961-women.csv")[1:]
    return [["age", "region", "population", "births", "deaths", "Slovenia", "Yugoslavia"], *rows]


def one_region(ages, deaths, births=None):
    """Annual rates."""
    rows = zip(ages, deaths, births or [0] * len(ages), strict=True)
    return [["region", "age", "deaths", "births"], *(["A", *row] for row in rows)]


def made_up(regions=3, ages=18, seed=0, mobility=0.03, width=5):
    """Seeded counts with a plausible shape."""
    random = np.random.default_rng(seed)
    names = [f"R{chr(65 + place // 26)}{chr(65 + place % 26)}" for place in range(regions)]
    rows = [["region", "age", "population", "births", "deaths", *names]]
    for place, name in enumerate(names):
        for age in range(0, width * ages, width):
            people = float(random.integers(2_000, 90_000))
            births = people * random.uniform(0.01, 0.05) * (15 <= age < 45)
            deaths = people * random.uniform(0.8, 1.2) * 0.15 * np.exp(0.09 * (age - width * (ages - 1)))
            moves = people * random.uniform(0, 2 * mobility / regions, regions) * (np.arange(regions) != place)
            rows.append([name, float(age), people, float(births), float(deaths), *moves.tolist()])
    return rows


def changed(table, heading, value, **where):
    """A copy with one column changed in the rows that match. `value` may be a function of the old one."""
    place = table[0].index(heading)
    rows = [list(row) for row in table]
    for row in rows[1:]:
        if all(row[table[0].index(name)] == wanted for name, wanted in where.items()):
            row[place] = value(row[place]) if callable(value) else value
    return rows


def without(table, *headings):
    return [[cell for heading, cell in zip(table[0], row, strict=True) if heading not in headings] for row in table]


def with_column(table, heading, value):
    return [[heading, *table[0]], *([value, *row] for row in table[1:])]


def figures(result, labels=2):
    assert isinstance(result, list), result
    return np.array([row[labels:] for row in result[1:]], float)


def textbook_matrices(table, width=5):
    """l, L and G from the paper's equations as printed, for a table in the order of `made_up`."""
    regions = len(table[0]) - 5
    counts = figures(table).reshape(regions, -1, regions + 3).transpose(1, 0, 2)
    rates = counts[..., 1:] / counts[..., :1]
    identity, ages, half = np.eye(regions), len(rates), width / 2
    m = [np.diag(age[:, 1] + age[:, 2:].sum(axis=1)) - age[:, 2:].T for age in rates]
    p = [np.linalg.inv(identity + half * of) @ (identity - half * of) for of in m]
    survivors = [identity]
    for of in p[:-1]:
        survivors.append(of @ survivors[-1])
    years = [half * (survivors[x] + survivors[x + 1]) for x in range(ages - 1)]
    years.append(np.linalg.inv(m[-1]) @ survivors[-1])
    growth = np.zeros((ages, regions, ages, regions))
    for x in range(ages - 1):
        s = growth[x + 1, :, x] = years[x + 1] @ np.linalg.inv(years[x])
        growth[0, :, x] = half / 2 * (p[0] + identity) @ (np.diag(rates[x, :, 0]) + np.diag(rates[x + 1, :, 0]) @ s)
    return np.array(survivors), np.array(years), growth.transpose(1, 0, 3, 2).reshape(ages * regions, -1)
