"""Any input gives a finite rectangular result or a deliberate refusal. `fuzz.py` says how to run more seeds."""

from itertools import product

import pytest

from tests.functions.fuzz import NAMES, require_sound, spoiled_call
from tests.functions.variants import TOWN, WIDE, examples
from tests.support import refusal
from xlpop import udfs
from xlpop.errors import LONGEST_CELL_TEXT
from xlpop.functions import declared

SEEDS = 60
each_function = pytest.mark.parametrize("function", declared().values(), ids=list(declared()))


@each_function
def test_the_calls_to_spoil_are_sound(function):
    assert all(require_sound(function, function.bind(**call)) for call in examples(function))


@each_function
def test_a_spoiled_call(function):
    answered = [require_sound(function, spoiled_call(function, seed)) for seed in range(SEEDS)]
    assert any(answered) and not all(answered)


def renamed(value, name):
    if isinstance(value, list):
        return [renamed(cell, name) for cell in value]
    return value.replace(TOWN, name) if isinstance(value, str) else value


@pytest.mark.parametrize("function", [f for f in declared().values() if TOWN in str(examples(f))], ids=lambda f: f.name)
def test_a_name_comes_back_as_given(function):
    call = next(call for call in examples(function) if TOWN in str(call))
    assert TOWN in str(function.evaluate(*function.bind(**call)))
    for output in function.outputs:
        values = list(function.bind(**call, output=output))
        usual = function.evaluate(*values)
        for name in (name for name in NAMES if len(name) <= LONGEST_CELL_TEXT):
            assert function.evaluate(*renamed(values, name)) == renamed(usual, name), (output, name)


def test_faults_that_the_long_run_found():
    for step, output in product([float("nan"), float("inf")], [None, "notes"]):
        refusal(udfs.THREE_POINT_FIT([[2000, 1], [step, 2], [2002, 3], [2003, 4]], None, output))
    refusal(udfs.KOTOH_FIT([["region", 2000, 2005, 2010], ["A", 1e-300, 1e15, 1e15], ["B", 5, 4, 3], ["C", 5, 4, 2]]))
    refusal(udfs.KOTOH_FIT(WIDE, None, [[2020, "progress"], [1985, 3.8]]))
    assert "ceiling:" not in str(udfs.TAKAGI_BOUNDS([1830, 1745, 1660, 1610, 1e-300]))
    refusal(udfs.HOUSEHOLDS([["region", 2020], ["a footnote", None]], [["headship"], [0.4]]))
