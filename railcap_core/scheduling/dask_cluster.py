"""Spreads per-section work over a Dask cluster.

Workers only compute. The caller alone writes, and talks to Prefect.
"""

import importlib
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from railcap_core.common.errors import PassingError, RailcapError
from railcap_core.common.foreign import system_fault
from railcap_core.common.messages import Message
from railcap_core.common.parallel import Item, Mapper, Result
from railcap_core.common.progress import with_progress
from railcap_core.common.software import software
from railcap_core.scheduling.server import HOST

# A task costs a tenth of a second, and a lost worker costs its batch: a few for each worker.
_BATCHES_A_WORKER = 4
_POLL_S = 1.0
_SILENT = Message("its scheduler does not answer")


@contextmanager
def dask_mapper(cluster: str, wait_s: float, *, as_tasks: bool = False) -> Iterator[Mapper]:
    """``cluster`` is a scheduler's address, or the number of workers to start here.

    The work fails once no worker has been heard of for ``wait_s``. With ``as_tasks``, inside a
    flow, the wait for each batch shows in Prefect's UI as a task.
    """
    with ExitStack() as stack:
        client = _connect(cluster, wait_s, stack)

        def mapper(
            function: Callable[[Item], Result], items: Sequence[Item], label: Message
        ) -> list[Result]:
            watch = _Watch(client, cluster, wait_s)
            size = 1 + len(items) // (_BATCHES_A_WORKER * max(1, len(watch.workers())))
            # Wrapped, so that Dask does not search the items for futures.
            batches = [_Batch(function, items[i : i + size]) for i in range(0, len(items), size)]
            with watch.losses():
                futures = [client.submit(_run_batch, each, pure=False) for each in batches]

            def collect(number: int) -> _Batch:
                return watch.result(futures[number])

            collected = map(_as_task(collect) if as_tasks else collect, range(len(futures)))
            done = with_progress(collected, len(futures), label)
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
        raise RailcapError(
            Message("A Dask worker has other software than this machine: {names}.", names=names)
        )
    done = _Batch(batch.function, ())
    done.results = [batch.function(item) for item in batch.items]
    return done


def _as_task(collect: Callable[[int], _Batch]) -> Callable[[int], _Batch]:
    from prefect import task
    from prefect.cache_policies import NO_CACHE

    return task(name="sections", cache_policy=NO_CACHE, persist_result=False)(collect)


class _Watch:
    """Waits for results while any worker is alive. Dask itself would wait for new ones for ever."""

    def __init__(self, client: Any, cluster: str, wait_s: float) -> None:
        self._client, self._cluster, self._wait_s = client, cluster, wait_s
        self._heartbeats: set[tuple[str, float]] = set()
        self._heard_at = time.monotonic()

    def result(self, future: Any) -> _Batch:
        while True:
            with self.losses(), suppress(TimeoutError):
                done: _Batch = future.result(timeout=self._wait_s if future.done() else _POLL_S)
                self._heard_at = time.monotonic()
                return done
            if future.status == "error":  # a timeout of the work itself, not of the wait
                raise future.exception()
            heartbeats = {(name, each["last_seen"]) for name, each in self.workers().items()}
            if heartbeats - self._heartbeats:
                self._heard_at = time.monotonic()
            self._heartbeats = heartbeats
            if time.monotonic() - self._heard_at > self._wait_s:
                raise self._lost(
                    Message("no worker has answered for {seconds:g} s", seconds=self._wait_s)
                )

    def workers(self) -> dict[str, Any]:
        client = self._client
        if client.scheduler is None or client.status != "running":
            raise self._lost(_SILENT)
        with self.losses():
            about = client.sync(
                client.scheduler.identity, n_workers=-1, callback_timeout=self._wait_s
            )
        return dict(about["workers"])

    @contextmanager
    def losses(self) -> Iterator[None]:
        distributed = importlib.import_module("distributed")
        try:
            yield
        except distributed.KilledWorker:
            raise self._lost(Message("its workers died over the same batch of sections")) from None
        except (CancelledError, OSError) as error:
            raise self._lost(str(error) or _SILENT) from None

    def _lost(self, cause: str | Message) -> PassingError:
        return PassingError(
            Message(
                "The Dask cluster {cluster} was lost: {cause}. "
                "Start it again, or run without Dask.",
                cluster=self._cluster,
                cause=cause,
            )
        )


def _connect(cluster: str, wait_s: float, stack: ExitStack) -> Any:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise RailcapError(
            Message('Dask is not installed. In railcap\'s checkout, run: pip install ".[dask]"')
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
        client = stack.enter_context(distributed.Client(target, set_as_default=False))
        client.wait_for_workers(1, timeout=wait_s)
    except (OSError, ValueError) as error:
        raise PassingError(
            Message(
                "The Dask cluster {cluster} cannot be used: {cause}",
                cluster=cluster,
                cause=system_fault(error),
            )
        ) from None
    return client
