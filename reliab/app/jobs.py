"""Runs the long work in other processes, so that it shows its progress and can be stopped."""

import hashlib
import os
import shutil
import signal
import tempfile
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import psutil

from reliab.errors import DataWarning, InputError

WORKERS, KEPT = 2, 24
PATIENCE = 4.0
"""Work that is no longer wanted may run so many seconds, since a new worker takes about as long."""
Work = Callable[[Any, Callable[[int, int], None]], Any]
"""From its input, and a function that is told its progress."""


@dataclass(eq=False)
class Job:
    work: Work
    given: Any
    files: Mapping[str, bytes]
    """They are all that the work finds in its folder."""
    started: bool = False
    ended: bool = False
    cancelled: bool = False
    progress: tuple[int, int] = (0, 0)
    value: Any = None
    error: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def busy(self) -> bool:
        return not (self.ended or self.cancelled)

    @property
    def key(self) -> str:
        digests = {name: hashlib.sha256(x).hexdigest() for name, x in self.files.items()}
        return repr((self.work.__name__, self.given, digests))


class Jobs:
    """Each slot, such as a page's findings, wants one job at a time."""

    def __init__(self) -> None:
        self._slots: dict[str, Job] = {}
        self._known: dict[str, Job] = {}
        self._changed, self._open = threading.Condition(), True
        self._threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(WORKERS)]
        for thread in self._threads:
            thread.start()

    def want(self, slot: str, job: Job, start: bool = True) -> Job | None:
        """The same work as it stands at this instant, or else this job. None if not to `start`."""
        key = job.key
        with self._changed:
            known = self._known.pop(key, job if start else None)
            if known is None:
                self._slots.pop(slot, None)
                return None
            self._slots[slot] = self._known[key] = known
            for old in [k for k, x in self._known.items() if x not in self._slots.values()][:-KEPT]:
                del self._known[old]
            self._changed.notify_all()
            return copy(known)

    def drop(self, slot: str) -> None:
        with self._changed:
            self._slots.pop(slot, None)

    def cancel(self, slot: str) -> None:
        with self._changed:
            if (job := self._slots.get(slot)) and job.busy:
                job.cancelled = True

    def forget(self, slot: str) -> None:
        """So that its work is done anew when it is next wanted."""
        with self._changed:
            if job := self._slots.pop(slot, None):
                self._known.pop(job.key, None)

    def close(self) -> None:
        with self._changed:
            self._open = False
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    def _next(self) -> Job | None:
        with self._changed:
            while self._open:
                for job in self._slots.values():
                    if job.busy and not job.started:
                        job.started = True
                        return job
                self._changed.wait()
            return None

    def _serve(self) -> None:
        worker = None
        while job := self._next():
            worker = worker or _Worker()
            if not self._see_through(job, worker):
                worker.stop()
                worker = None
        if worker:
            worker.stop()

    def _see_through(self, job: Job, worker: "_Worker") -> bool:
        """False if the worker must go."""
        begun = time.monotonic()
        try:
            worker.pipe.send((job.work, job.given, dict(job.files)))
            while self._open and not job.cancelled:
                with self._changed:
                    if job not in self._slots.values() and time.monotonic() - begun > PATIENCE:
                        job.started, job.progress = False, (0, 0)
                        break
                if worker.pipe.poll(0.1):
                    vars(job).update(worker.pipe.recv())
                    if job.ended:
                        return True
        except (EOFError, OSError):
            job.error, job.ended = "The calculation stopped. The computer may lack memory.", True
        return False


class _Worker:
    def __init__(self) -> None:
        context, self.folder = get_context("spawn"), tempfile.mkdtemp(prefix="reliab-")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work_until_closed, args=(theirs, self.folder))
        self.process.start()
        theirs.close()

    def stop(self) -> None:
        with suppress(psutil.Error):
            for child in psutil.Process(self.process.pid).children(recursive=True):
                # The tracker of shared resources removes them when the others have gone.
                with suppress(psutil.Error):
                    if "resource_tracker" not in " ".join(child.cmdline()):
                        child.kill()
        self.process.kill()
        self.process.join()
        self.pipe.close()
        shutil.rmtree(self.folder, ignore_errors=True)


def _work_until_closed(pipe: Any, folder: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server stops it
    os.chdir(folder)
    with suppress(EOFError, OSError):
        while True:
            work, given, files = pipe.recv()
            for name, content in files.items():
                Path(name).write_bytes(content)
            outcome = _outcome(work, given, lambda *steps: pipe.send({"progress": steps}))
            for path in Path().iterdir():
                shutil.rmtree(path) if path.is_dir() else path.unlink()
            pipe.send(outcome | {"ended": True})
    shutil.rmtree(folder, ignore_errors=True)


def _outcome(work: Work, given: Any, progress: Callable[[int, int], None]) -> dict[str, Any]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        try:
            outcome = {"value": work(given, progress)}
        except InputError as error:
            outcome = {"error": str(error)}
        except Exception as error:
            traceback.print_exc()
            outcome = {"error": f"A fault in reliab, and not in your input: {error!r}"}
    texts = (str(x.message) for x in caught if issubclass(x.category, DataWarning))
    return outcome | {"warnings": list(dict.fromkeys(texts))}
