"""The extension's end of the line to the worker: one JSON line each way. It never raises and never waits for ever."""

from __future__ import annotations

import json
import os
import subprocess
import threading
import time
from contextlib import suppress
from typing import Any

PATIENCE = 120.0  # seconds for one call
REST = 30.0  # seconds after a failed start, so that a sheet's other cells do not each wait for their own
NOT_STARTED = (
    "#XLPOP! Python を起動できません。xlpop doctor を実行してください。 / Python did not start. Run xlpop doctor."
)
STOPPED = (
    "#XLPOP! 計算が終わりませんでした。範囲を小さくして再計算してください。"
    " / The calculation did not finish. Take a smaller range and recalculate."
)


class Worker:
    def __init__(self, command: list[str], module_path: str = "", patience: float = PATIENCE) -> None:
        self._command = command
        # LibreOffice points these at its own Python.
        self._environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
        if module_path:
            self._environment["PYTHONPATH"] = module_path
        self._patience = patience
        self._process: subprocess.Popen[bytes] | None = None
        self._deadline = float("inf")
        self._resting_until = 0.0
        self._turn = threading.Lock()

    def call(self, name: str, values: Any, doubtful_zeros: list[int]) -> list[list[Any]]:
        request = json.dumps([name, values, doubtful_zeros], default=str).encode("ascii") + b"\n"
        with self._turn:
            for _ in range(2):  # the worker may have died since the last call
                if self._process is None and not self._start():
                    return [[NOT_STARTED]]
                started = time.monotonic()
                reply = self._exchange(request)
                if reply.endswith(b"\n"):
                    return json.loads(reply, parse_int=float)  # Calc shows a 64-bit integer as a blank
                self.stop()
                if time.monotonic() - started >= self._patience:
                    break
            return [[STOPPED]]

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()

    def _start(self) -> bool:
        if time.monotonic() < self._resting_until:
            return False
        with suppress(OSError):
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=self._environment,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            threading.Thread(target=self._watch, args=[self._process], daemon=True).start()
            reply = self._exchange(b"")
            while reply and reply.strip() != b"ready":  # a site's start-up script may print
                reply = self._exchange(b"")
            if reply:
                return True
        self.stop()
        self._resting_until = time.monotonic() + REST
        return False

    def _exchange(self, request: bytes) -> bytes:
        assert self._process and self._process.stdin and self._process.stdout
        self._deadline = time.monotonic() + self._patience
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            return self._process.stdout.readline()
        except OSError:
            return b""
        finally:
            self._deadline = float("inf")

    def _watch(self, process: subprocess.Popen[bytes]) -> None:
        """Windows has no timeout on a pipe. Ending the worker ends the wait."""
        while process is self._process:
            if time.monotonic() > self._deadline:
                process.kill()
            time.sleep(min(1.0, self._patience / 4))
