"""One function's result is another's input with no reshaping."""

import pytest
from pytest import approx

from tests.functions.variants import CENSUSES, CHILDREN, RATES, ROGERS, TOWN, examples
from tests.support import column, records
from xlpop import evaluate
from xlpop.functions import declared


def result(name, output=None, variant=1):
    return evaluate(name, **{**examples(declared()[name])[variant], "output": output})


@pytest.mark.parametrize(
    ("name", "output", "variant"),
    [
        ("COHORT_PROJECT", "totals", 1),
        ("CONTROL_TOTALS", "totals", 1),
        ("ROGERS_PROJECT", "totals", 0),
        ("ROGERS_ADJUSTMENT", "totals", 1),
        ("BALANCE_PROJECT", None, 1),
        ("VITAL_RATES_PROJECT", None, 0),
        ("KOTOH_FIT", "fitted", 1),
        ("PLANNED_POPULATION", None, 0),
        ("PLANNED_POPULATION", None, 1),
        ("TREND_FIT", None, 1),
        ("POP_INTERPOLATE", None, 0),
    ],
)
def test_any_projection_gives_households_and_a_new_base(name, output, variant):
    projected = result(name, output, variant)
    last = projected[-1][-1]
    assert evaluate("HOUSEHOLDS", projected, [["headship"], [0.4]])[-1][-1] == approx(0.4 * last)
    year = records(projected)[-1].get("year", projected[0][-1])
    assert evaluate("VITAL_RATES_PROJECT", projected, [["birth", "death"], [0.01, 0.01]], year + 5)[-1][-1] == approx(
        last
    )


@pytest.mark.parametrize("output", ["population", "long"])
def test_a_cohort_projection_goes_on_from_its_own_result(output):
    halfway = evaluate("COHORT_PROJECT", CENSUSES, RATES, CHILDREN, 1, output)
    direct = evaluate("COHORT_PROJECT", CENSUSES, RATES, CHILDREN, 2, "totals")
    assert column(evaluate("COHORT_PROJECT", halfway, RATES, CHILDREN, 1, "totals"), 2030) == approx(
        column(direct, 2030)
    )


def test_totals_are_a_series():
    totals = result("COHORT_PROJECT", "totals", 0)
    assert evaluate("POP_INTERPOLATE", totals, [totals[0][1:]])[-1] == approx([totals[0][-1], totals[1][-1]])


def test_a_life_table_reads_its_own_table():
    again = evaluate("LIFE_TABLE", result("LIFE_TABLE", "table", 0), "survival")
    assert column(again, "survival") == approx(column(result("LIFE_TABLE", "survival", 0), "survival"))


def test_intrinsic_rates_move_the_stable_population_at_its_own_rate():
    stable, rates, r = (evaluate("ROGERS_STABLE", ROGERS, output) for output in ("population", "rates", "r"))
    _, start, end = evaluate("VITAL_RATES_PROJECT", stable, rates, 1)[1]
    assert start == approx(sum(column(stable, "population", region=TOWN)))
    assert end / start - 1 == approx(r, rel=0.05)  # r is continuous, and Hama's rates compound yearly


def test_kotoh_takes_its_own_progress_as_a_future():
    table = examples(declared()["KOTOH_FIT"])[1]["table"]
    again = evaluate("KOTOH_FIT", table, future=result("KOTOH_FIT", "progress"))
    assert column(again, 1985) == approx(column(result("KOTOH_FIT"), 1985))
