"""What tests in several folders need: the shared data, LibreOffice, and ways to look at a result."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def need(present, reason):
    """Skip where something is absent, except in CI, which must run everything."""
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def shared(name):
    """A file of the public data beside the checkout. Call it inside a test, so that its absence skips that test."""
    path = ROOT.parent / "shared" / name
    need(path.exists(), f"../shared/{name} is absent")
    return path


def soffice():
    program = shutil.which("soffice")
    need(program, "LibreOffice is not installed")
    return program


def shared_cells(name, encoding="utf-8-sig"):
    """A shared CSV file as a host would pass it: floats, text and None."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    with shared(name).open(encoding=encoding, newline="") as file:
        return [[cell(text) for text in row] for row in csv.reader(file)]


def records(table):
    assert isinstance(table, list), table
    return [dict(zip(table[0], row, strict=True)) for row in table[1:]]


def column(table, key, **where):
    return [row[key] for row in records(table) if all(row[name] == value for name, value in where.items())]


def named(table):
    """A `name, value` table as a dict."""
    return {row["name"]: row["value"] for row in records(table)}


def refusal(result):
    """The text of a deliberate refusal that fits its cell. Anything else fails the test."""
    assert isinstance(result, str) and result.startswith("#XLPOP!"), result
    assert len(result) <= 255 and "unexpected fault" not in result and not result.endswith("…"), result
    return result


def run_xlpop(*words, **environment):
    """The command line in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "xlpop", *map(str, words)],
        capture_output=True,
        encoding=environment.get("PYTHONIOENCODING", "utf-8"),
        env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8", **environment},
        check=False,
    )


def run_capped(module, *words, megabytes, seconds):
    """What a module prints, run in a process with caps on its memory and its CPU time."""
    resource = pytest.importorskip("resource", reason="the caps need POSIX")

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        if sys.platform != "darwin":  # which has no cap on the address space
            resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6,) * 2)

    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    command = [sys.executable, "-m", module, *map(str, words)]
    return subprocess.check_output(command, cwd=ROOT, env=environment, timeout=300, preexec_fn=cap)
