"""Both ends of the line between LibreOffice and the worker, with no LibreOffice."""

import re
import sys
from contextlib import contextmanager

import pytest

from tests.hosts.examples import FALLING, LIMIT, LOGISTIC
from tests.support import refusal
from xlpop.functions import declared
from xlpop.hosts.libreoffice import extension
from xlpop.hosts.libreoffice.inside.xlpop_client import NOT_STARTED, STOPPED, Worker
from xlpop.hosts.libreoffice.worker import answer

LOGISTIC_K = declared()["LOGISTIC_K"]
# Answers with its process id, unless the call is to die or to hang.
MISBEHAVING = """
import os, sys, time
print("a banner", "ready", sep="\\n", flush=True)
for line in sys.stdin:
    "die" in line and sys.exit()
    "hang" in line and time.sleep(60)
    print([[os.getpid()]], flush=True)
    "last" in line and sys.exit()
"""


@contextmanager
def started(*command, **options):
    worker = Worker(list(command), **options)
    try:
        yield lambda name, *values: worker.call(name, values, [])[0][0]
    finally:
        worker.stop()


def test_the_real_worker_ignores_the_python_of_libreoffice(monkeypatch):
    monkeypatch.setenv("PYTHONHOME", "nowhere")
    settings = extension.settings_of(extension.contents([LOGISTIC_K]))
    with started(*settings["command"], module_path=settings["module_path"]) as call:
        assert call("LOGISTIC_K", LOGISTIC) == pytest.approx(LIMIT)
        assert "xlpop install" in refusal(call("NO_LONGER_DECLARED"))


def test_one_worker_serves_until_it_dies_and_is_then_replaced():
    with started(sys.executable, "-c", MISBEHAVING) as call:
        first = call("any")
        assert call("last") == first
        second = call("any")
        assert isinstance(second, float) and second != first
        assert call("die") == refusal(STOPPED)
        assert isinstance(call("any"), float)


def test_a_call_that_hangs_is_ended():
    with started(sys.executable, "-S", "-c", MISBEHAVING, patience=2) as call:
        assert call("hang") == STOPPED
        assert isinstance(call("any"), float)


def test_a_worker_that_cannot_start_is_not_tried_for_every_cell(tmp_path):
    with started(sys.executable, "-c", "import sys; open(sys.argv[1], 'a').write('x')", str(tmp_path / "log")) as call:
        assert {call("any") for _ in range(5)} == {refusal(NOT_STARTED)}
    assert (tmp_path / "log").read_text("ascii") == "x"
    with started(str(tmp_path / "no python")) as call:
        assert call("any") == NOT_STARTED


def test_a_doubtful_zero_is_a_blank_where_it_makes_no_difference():
    assert answer(LOGISTIC_K, [LOGISTIC, 0, 0, 0, "K"], [1, 2, 3]) == pytest.approx(LIMIT)


def test_a_doubtful_zero_is_refused_where_it_matters():
    assert "floor: LibreOffice" in refusal(answer(LOGISTIC_K, [FALLING, 0], [1]))
    assert answer(LOGISTIC_K, [FALLING, 0], []) == pytest.approx(LIMIT)


def test_the_help_is_filed_under_the_names_of_the_interface():
    files = extension.contents(list(declared().values()))  # otherwise the wizard shows ### for each argument
    assert re.findall(r"\[in\] any (\w+)", files["xlpop.idl"]) == re.findall(r'"(value\d+)"', files["CalcAddIns.xcu"])


def test_the_help_says_where_a_blank_may_be_a_zero():
    _, series, floor, *_ = extension.contents([LOGISTIC_K])["CalcAddIns.xcu"].split('<node oor:name="value')
    assert "blank cell and 0 alike" in floor and "blank cell" not in series
