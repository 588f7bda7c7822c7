"""`python -m tests.benchmarks.survey_curves`: how often the curves answer on censuses, and how far they miss."""

from collections import Counter, defaultdict

import numpy as np

from tests.support import shared_cells
from xlpop import udfs
from xlpop.methods.trends import CURVES

PREFECTURE_SPANS = [(1920, 2015), (1950, 1995), (1950, 2015), (1960, 1985), (1975, 2000), (1985, 2015), (1990, 2015)]
TOWN_SPANS = [(1970, 2000), (1970, 2010)]
KOTOH_SPANS = [(1970, 1985), (1970, 1995), (1970, 2010), (1980, 2010), (1990, 2010), (2000, 2010)]
CAUSES = {
    "Turns": ("turns or stalls",),
    "No limit": ("no ceiling", "no limit"),
    "Runs away": ("fastest", "negative"),
    "Zero or gap": ("is zero", "is missing"),
}


def within(counts, first, last):
    return [[year, count] for year, count in counts.items() if first <= year <= last]


def errors_as_text(errors):
    return " | ".join(f"{100 * error:.1f}%" for error in np.percentile(np.abs(errors), [50, 95]))


def survey_trends(areas, spans):
    print(f"\n{len(areas) * len(spans)} series\n| Curve | Answered | {' | '.join(CAUSES)} | Median error | 95th |")
    for curve in (*CURVES, "three points"):
        outcomes, errors = Counter(), []
        for counts, (first, last) in ((counts, span) for counts in areas for span in spans):
            series, at = within(counts, first, last), last + 10
            result = udfs.TREND_FIT(series, curve, at) if curve in CURVES else udfs.THREE_POINT_FIT(series, at)
            if isinstance(result, str):
                outcomes[next(cause for cause, words in CAUSES.items() if any(word in result for word in words))] += 1
                continue
            outcomes["Answered"] += 1
            errors += [result[1][1] / counts[at] - 1] if at in counts else []
        tallies = " | ".join(f"{outcomes[key]:,}" for key in ("Answered", *CAUSES))
        print(f"| {curve} | {tallies} | {errors_as_text(errors)} |")


def kotoh_table(areas, first, last):
    rows = ([f"area {n}", *(count for _, count in within(counts, first, last))] for n, counts in enumerate(areas))
    return [["region", *range(first, last + 1, 5)], *rows]


def survey_kotoh(prefectures, towns):
    tables = [kotoh_table(prefectures, *span) for span in PREFECTURE_SPANS]
    tables += [kotoh_table(areas, *span) for areas in towns for span in KOTOH_SPANS]
    refused = [result for table in tables if isinstance(result := udfs.KOTOH_FIT(table), str)]
    errors = []
    for areas in towns:
        recent_pace = [[year, year] for year in (1990, 1995, 2000, 2010)]
        rows = udfs.KOTOH_FIT(kotoh_table(areas, 1970, 2000), "fitted", recent_pace)[1:]
        errors += [row[-1] / counts[2010] - 1 for row, counts in zip(rows, areas, strict=True) if row[-1] != ""]
    print(f"\nKotoh: {len(refused)} of {len(tables)} refused. 2010 from 2000, median | 95th: {errors_as_text(errors)}")


if __name__ == "__main__":
    prefectures, towns = defaultdict(dict), defaultdict(list)
    for row in shared_cells("data/census-prefecture-totals-1920-2015.csv", "cp932"):
        if row[0] in range(1, 48):
            prefectures[row[0]][row[4]] = row[6] if isinstance(row[6], float) else None
    for row in shared_cells("data/census-municipal-totals-1970-2010.csv")[1:]:
        towns[row[1] // 1000].append(dict(zip(range(1970, 2011, 5), row[2:], strict=True)))
    survey_trends(list(prefectures.values()), PREFECTURE_SPANS)
    survey_trends([counts for areas in towns.values() for counts in areas], TOWN_SPANS)
    survey_kotoh(list(prefectures.values()), list(towns.values()))
