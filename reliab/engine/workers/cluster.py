"""A Dask cluster as a backend of joblib."""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any

from distributed import Client
from joblib._dask import DaskDistributedBackend

from reliab.errors import InputError
from reliab.version import VERSION

PATIENCE = 10
"""Seconds to wait for the scheduler, and then for a first worker."""


class _Backend(DaskDistributedBackend):  # type: ignore[misc]
    def effective_n_jobs(self, n_jobs: int) -> int:
        """With one, joblib would do the work here and not on the cluster."""
        if self.client.status != "running":
            raise BrokenExecutor
        return max(sum(self.client.nthreads().values()), 2)

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Future[Any]:
        """joblib would wait for ever for a task whose workers Dask has given up on."""

        def report(out: Any) -> None:
            callback(BrokenExecutor(str(out)) if isinstance(out, CancelledError) else out)

        def report_loss(future: Future[Any]) -> None:
            if future.exception():
                callback(BrokenExecutor(str(future.exception())))

        future = super().submit(func, report)
        future.add_done_callback(report_loss)
        return future


@contextmanager
def connected(address: str) -> Iterator[Callable[[], Any]]:
    """Gives a maker of backends. The workers must have this release, or results could differ."""
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address}: cannot connect ({error})") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE)
            theirs = set(client.run(version, "reliab").values())
        except TimeoutError:
            raise InputError(f"scheduler {address}: it has no workers") from None
        except ImportError:
            theirs = {"none"}
        if theirs != {VERSION}:
            found = ", ".join(sorted(theirs))
            raise InputError(
                f"scheduler {address}: workers need reliab {VERSION}, and have {found}"
            )
        yield partial(_Backend, client=client)
