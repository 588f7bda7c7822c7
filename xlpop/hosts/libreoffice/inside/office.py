"""Reaching LibreOffice from outside: the running one, or else one that is started without a window and ended again."""

from __future__ import annotations

import secrets
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import uno
from com.sun.star.connection import NoConnectException
from com.sun.star.uno import RuntimeException

PATIENCE = 90  # seconds; the first start of a profile is slow


def service(context: Any, name: str) -> Any:
    return context.ServiceManager.createInstanceWithContext(name, context)


@contextmanager
def connected(program: str) -> Iterator[Any]:
    pipe = f"xlpop{secrets.token_hex(8)}"
    address = f"pipe,name={pipe};urp;"
    quiet: Any = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    start = [program, "--headless", "--norestore", "--nodefault"]
    process = subprocess.Popen([*start, f"-env:XLPOP_PIPE={pipe}", f"--accept={address}"], **quiet)
    try:
        context = _wait_for(address)
        # A LibreOffice that was already open takes over the request, and must stay open.
        expander = context.getValueByName("/singletons/com.sun.star.util.theMacroExpander")
        is_ours = expander.expandMacros("$XLPOP_PIPE") == pipe
        try:
            yield context
        finally:
            if is_ours:
                with suppress(RuntimeException):  # the connection ends with it
                    service(context, "com.sun.star.frame.Desktop").terminate()
            else:
                subprocess.run([*start, f"--unaccept={address}"], timeout=PATIENCE, check=False, **quiet)
            process.wait(PATIENCE)
    finally:
        process.terminate()


def _wait_for(address: str) -> Any:
    resolver = service(uno.getComponentContext(), "com.sun.star.bridge.UnoUrlResolver")
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with suppress(NoConnectException, RuntimeException):  # a new profile restarts it once
            context = resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
            service(context, "com.sun.star.frame.Desktop")
            return context
        time.sleep(0.1)
    raise TimeoutError("LibreOffice did not answer")
