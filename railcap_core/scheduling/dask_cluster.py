"""Spreads per-section work over a Dask cluster. Workers only compute; the caller alone writes."""

import importlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from railcap_core.common.errors import PassingError, RailcapError
from railcap_core.common.parallel import Item, Mapper, Result
from railcap_core.common.progress import with_progress
from railcap_core.common.software import software
from railcap_core.scheduling.server import HOST

# A task costs a tenth of a second, and a lost worker costs its batch: a few for each worker.
_BATCHES_A_WORKER = 4
_WORKER_WAIT_S = 120


@contextmanager
def dask_mapper(cluster: str, *, as_tasks: bool = False) -> Iterator[Mapper]:
    """``cluster`` is a scheduler's address, or the number of workers to start here.

    With ``as_tasks``, inside a flow, each batch shows in Prefect's UI as a task.
    """
    with ExitStack() as stack:
        client = _connect(cluster, stack)
        batch: Any = _run_batch
        if as_tasks:
            from prefect import task
            from prefect.cache_policies import NO_CACHE

            batch = task(name="sections", cache_policy=NO_CACHE)(_run_batch)

        def mapper(
            function: Callable[[Item], Result], items: Sequence[Item], label: str
        ) -> list[Result]:
            size = 1 + len(items) // (_BATCHES_A_WORKER * max(1, len(client.nthreads())))
            # Wrapped, so that neither Dask nor Prefect searches the items for futures.
            batches = [_Batch(function, items[i : i + size]) for i in range(0, len(items), size)]
            futures = [client.submit(batch, each, pure=False) for each in batches]
            done = with_progress((future.result() for future in futures), len(futures), label)
            return [result for each in done for result in each.results]

        yield mapper


class _Batch:
    def __init__(self, function: Callable[[Any], Any], items: Sequence[Any]) -> None:
        self.function, self.items = function, items
        self.software = software()
        self.results: list[Any] = []


def _run_batch(batch: _Batch) -> _Batch:
    if software() != batch.software:
        names = ", ".join(
            name for name in software() if software()[name] != batch.software.get(name)
        )
        raise RailcapError(f"A Dask worker has other software than this machine: {names}.")
    done = _Batch(batch.function, ())
    done.results = [batch.function(item) for item in batch.items]
    return done


def _connect(cluster: str, stack: ExitStack) -> Any:
    try:
        client_type = importlib.import_module("prefect_dask.client").PrefectDaskClient
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise RailcapError(
            'Dask is not installed. In railcap\'s checkout, run: pip install ".[dask]"'
        ) from None
    target: Any = cluster
    if cluster.isdecimal():
        workers = max(1, int(cluster))
        target = stack.enter_context(
            distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=HOST,
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": f"{HOST}:0"},
            )
        )
    try:
        client = stack.enter_context(client_type(target))
        client.wait_for_workers(1, timeout=_WORKER_WAIT_S)
    except (OSError, ValueError) as error:
        raise PassingError(f"The Dask cluster {cluster} cannot be used: {error}") from None
    return client
