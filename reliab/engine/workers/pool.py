"""Runs blocks of work, and sees that none is lost and none is done twice."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, closing
from copy import copy
from functools import partial
from pathlib import Path
from typing import Any, Self, TypeVar

from reliab.engine.workers.blocks import Block, Store
from reliab.errors import DataWarning, InputError

T = TypeVar("T")
Task = Callable[[], Block]
Progress = bool | Callable[[int, int], None]
"""Whether to show a bar; or a function, which is told how many blocks are done, and of how many."""
DEFAULT_JOBS = 4
"""Each worker holds its own copy of the libraries, so more are started only on request."""
WORTH_WORKERS, WORTH_SAVING = 4.0, 0.5
"""Seconds of work. Less than the second is also done without a progress bar."""
ATTEMPTS = 3


class Pool:
    """Saved blocks are removed only when the whole `with` block ends well."""

    def __init__(
        self,
        jobs: int | None = None,
        scheduler: str | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        progress: Progress = False,
    ) -> None:
        if jobs is not None and jobs < 1:
            raise InputError(f"jobs must be 1 or more, and is {jobs}")
        if jobs is not None and scheduler:
            raise InputError("give jobs or a scheduler, not both: a cluster has its own workers")
        self.jobs, self.scheduler, self.progress = jobs, scheduler, progress
        self.checkpoint = None if checkpoint is None else Path(checkpoint)
        self._stores: list[Store] = []
        self._open = ExitStack()
        self._cluster: Any = None
        self._crew: Any = None

    def __enter__(self) -> Self:
        if self.scheduler:
            try:
                from reliab.engine.workers.cluster import connected
            except ImportError:
                raise InputError(
                    'a scheduler needs Dask. Install it from a clone: pip install ".[dask]"'
                ) from None
            self._cluster = self._open.enter_context(connected(self.scheduler))
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        self._open.close()
        for store in self._stores if failure is None else ():
            store.remove()

    def quiet(self) -> "Pool":
        """The same workers, for steps of a search that are neither shown nor saved."""
        other = copy(self)
        other.checkpoint, other.progress = None, False
        return other

    def wake(self, modules: Sequence[str], seconds: float) -> None:
        """Starts the local workers that so much work will need, while the caller prepares it."""
        if not self._cluster and not self._alone(seconds):
            from reliab.engine.workers.crew import Crew

            self._crew = self._open.enter_context(closing(Crew(self._workers() - 1, modules)))

    def begin(self, tasks: Sequence[Callable[[], T]]) -> Callable[[], list[T]]:
        """Hands some last tasks to the workers, if any is awake. What it returns gives the
        results."""
        from reliab.engine.workers.crew import Shared

        shared = Shared(self._crew, tasks, len(tasks))

        def results() -> list[T]:
            done = dict(shared)
            if self._crew:
                self._crew.close()
            return [done[i] for i in range(len(tasks))]

        return results

    def _workers(self) -> int:
        from joblib import cpu_count

        return self.jobs or min(cpu_count(), DEFAULT_JOBS)

    def _alone(self, seconds: float) -> bool:
        return (self.jobs is None and seconds < WORTH_WORKERS) or self._workers() == 1

    def run(
        self,
        key: str,
        tasks: Sequence[Task],
        seconds: float,
        so_far: Callable[[Mapping[int, Block]], None] = lambda _: None,
    ) -> list[Block]:
        """Each task's block, in order. `key` names the work, and `seconds` guesses its time.

        `so_far` sees the finished blocks, each time that there is one more.
        """
        store, done = None, {}
        if self.checkpoint and seconds > WORTH_SAVING:
            self._stores.append(store := Store(self.checkpoint, key))
            done = {i: block for i in range(len(tasks)) if (block := store.load(i)) is not None}
        if done and self.progress is True:
            print(f"Resuming: {len(done)} of {len(tasks)} blocks are done", file=sys.stderr)

        left = {i: task for i, task in enumerate(tasks) if i not in done}
        finished = self._despite_losses(left, seconds)
        if self.progress is True and seconds > WORTH_SAVING:
            finished = _with_bar(finished, len(left))
        for index, block in finished:
            done[index] = block
            so_far(done)
            if callable(self.progress):
                self.progress(len(done), len(tasks))
            try:
                if store:
                    store.save(index, block)
            except OSError as error:
                store = None
                text = f"{self.checkpoint}: {error.strerror}, so this run cannot be resumed"
                warnings.warn(text, DataWarning, stacklevel=2)
        return [done[i] for i in range(len(tasks))]

    def _despite_losses(self, left: dict[int, Task], seconds: float) -> Iterator[tuple[int, Block]]:
        if (len(left) == 1 or self._alone(seconds)) and not self._cluster:
            yield from (_numbered(*item) for item in left.items())
            return
        if self._crew:
            from reliab.engine.workers.crew import Shared

            numbers = list(left)
            yield from ((numbers[i], x) for i, x in Shared(self._crew, list(left.values())))
            return
        fruitless = 0
        while left:
            try:
                for index, block in self._attempt(dict(left)):
                    del left[index]
                    fruitless = 0
                    yield index, block
            except BrokenExecutor as error:
                fruitless += 1
                if fruitless == ATTEMPTS:
                    kept = " Run it again to resume." if self._stores else ""
                    raise BrokenExecutor(
                        f"workers were lost {ATTEMPTS} times in a row, through a lack of memory "
                        f"or the end of the cluster.{kept}"
                    ) from error

    def _attempt(self, tasks: Mapping[int, Task]) -> Iterator[tuple[int, Block]]:
        # With no arguments, Dask scatters no data, and so loses none with a worker.
        calls = [partial(_numbered, *item) for item in tasks.items()]
        if self._cluster:
            return self._cluster(calls)
        from joblib import Parallel, delayed

        workers = min(self._workers(), max(len(tasks), 2))
        parallel = Parallel(workers, return_as="generator_unordered", batch_size=1)
        return parallel(delayed(call)() for call in calls)


def _numbered(index: int, task: Task) -> tuple[int, Block]:
    return index, task()


def _with_bar(items: Iterator[Any], total: int) -> Iterator[Any]:
    from rich.console import Console
    from rich.progress import track

    yield from track(items, "Solving", total, console=Console(stderr=True))
