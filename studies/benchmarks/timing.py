"""Times work in this process, and commands as a user would run them."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

Row = tuple[str, str, str, bool]
"""What is measured, the figure, the requirement, and whether it is met."""


def fastest(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least time in seconds, since other load on a machine only ever adds to it."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def command(given: list[str], watch: bool = False, code: Path | None = None) -> float:
    """With `watch`, gives the peak memory of all its processes in MB. `code` is another reliab."""
    peak, settings = 0, os.environ | ({"PYTHONPATH": str(code)} if code else {})
    settings.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled
    with Path("out.csv").open("w") as out:
        program = [sys.executable, "-m", "reliab", *given]
        process = psutil.Popen(program, stdout=out, stderr=subprocess.DEVNULL, env=settings)
        while watch and process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.1)
        if process.wait():
            raise SystemExit(f"reliab {' '.join(given)} failed")
    return peak / 1e6
