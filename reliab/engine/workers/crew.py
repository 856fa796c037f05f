"""Local workers that share a list of tasks with this process.

A study's workers each hold large libraries. With this process at work too, one fewer is needed.
"""

import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from importlib import import_module
from typing import Any, Generic, TypeVar

import cloudpickle
from joblib.externals.loky import ProcessPoolExecutor

T = TypeVar("T")
AHEAD = 3
"""The tasks that wait for each worker, to keep it busy while this process is."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Crew:
    def __init__(self, workers: int, modules: Sequence[str]) -> None:
        """The workers import the modules while the caller prepares their tasks."""
        self.workers, self.executor = workers, ProcessPoolExecutor(workers, env=_ONE_THREAD)
        self.waking = [self.executor.submit(_load, modules) for _ in range(workers)]

    def close(self) -> None:
        self.executor.shutdown(kill_workers=True)


class Shared(Generic[T]):
    """The workers begin at once, and this process joins in as it iterates.

    A task whose worker is lost is done here.
    """

    def __init__(self, crew: Crew | None, tasks: Sequence[Callable[[], T]], first: int = 0) -> None:
        """The `first` so many go to the workers at once, if any is awake."""
        self.crew, self.tasks, self.left = crew, tasks, deque(range(len(tasks)))
        self.out: dict[Future[T], int] = {}
        self._hand_out(first)

    def _hand_out(self, least: int = 0) -> None:
        if not (crew := self.crew):
            return
        with suppress(BrokenExecutor):
            while len(self.out) < max(min(AHEAD, len(self.left) - 1) * crew.workers, least):
                if not any(future.done() for future in crew.waking):
                    break
                # It is packed in this thread, since the tasks here change what it shares with them.
                packed = cloudpickle.dumps(self.tasks[self.left[0]])
                future = crew.executor.submit(_unpacked, packed)
                self.out[future] = self.left.popleft()

    def __iter__(self) -> Iterator[tuple[int, T]]:
        """Each task's number and result, as they end."""
        while self.left or self.out:
            # With nothing left to do here, it waits for the oldest.
            ready = [x for x in self.out if x.done()] if self.left else list(self.out)[:1]
            for future in ready:
                index = self.out.pop(future)
                try:
                    result = future.result()
                except BrokenExecutor:
                    result = self.tasks[index]()
                yield index, result
            self._hand_out()
            if self.left:
                yield (index := self.left.popleft()), self.tasks[index]()


def _load(modules: Sequence[str]) -> None:
    for module in modules:
        import_module(module)


def _unpacked(task: bytes) -> Any:
    return pickle.loads(task)()
