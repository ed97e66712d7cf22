"""Ways to apply a function to every section: here, or on several processes."""

import multiprocessing
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Protocol, TypeVar

from railcap_core.common.memory import collect_garbage_seldom
from railcap_core.common.messages import Message
from railcap_core.common.progress import with_progress

Item = TypeVar("Item")
Result = TypeVar("Result")

# Starting workers and their imports takes a second or two, which short work does not repay.
_WORTH_WORKERS_S = 4.0
# A worker waits while a thread here reads its results, a small piece at each turn.
_SWITCH_INTERVAL_S = 0.0005


class Mapper(Protocol):
    """Gives the results in the items' order. The function and the items must be picklable."""

    def __call__(
        self, function: Callable[[Item], Result], items: Sequence[Item], label: Message
    ) -> list[Result]: ...


def map_serially(
    function: Callable[[Item], Result], items: Sequence[Item], label: Message
) -> list[Result]:
    return list(with_progress(map(function, items), len(items), label))


def map_on_processes(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    label: Message,
    jobs: int | None = None,
) -> list[Result]:
    """Starts here, and shares the rest with worker processes once that promises to pay."""
    return list(with_progress(_results(function, items, jobs or _cores()), len(items), label))


def _results(
    function: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[Result]:
    started = time.perf_counter()
    for done, item in enumerate(items):
        left = len(items) - done
        spent_s = time.perf_counter() - started
        if jobs > 1 and left > 1 and spent_s > 1 and spent_s / done * left > _WORTH_WORKERS_S:
            yield from _with_workers(function, items[done:], min(jobs, left) - 1)
            return
        yield function(item)


def _with_workers(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Iterator[Result]:
    """This process takes its turn too, which spares a start and the copying of its items."""
    size = 1 + len(items) // (128 * workers)
    chunks = [items[first : first + size] for first in range(0, len(items), size)]
    # Spawned, since a fork would inherit the locks of DuckDB's and Polars' threads.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    # Chunks wait with these threads, for a pool whose worker dies trips over cancelled futures.
    senders = ThreadPoolExecutor(workers + 1)

    def send(chunk: Sequence[Item]) -> list[Result]:
        return pool.submit(_map_chunk, function, chunk).result()

    usual_s = sys.getswitchinterval()
    try:
        sys.setswitchinterval(_SWITCH_INTERVAL_S)
        futures = [senders.submit(send, chunk) for chunk in chunks]
        in_order: deque[Future[list[Result]]] = deque()
        for chunk, future in zip(chunks, futures, strict=True):
            in_order.append(Future() if future.cancel() else future)
            if future.cancelled():
                in_order[-1].set_result(_map_chunk(function, chunk))
            while in_order and in_order[0].done():
                yield from in_order.popleft().result()
        for future in in_order:
            yield from future.result()
    finally:
        sys.setswitchinterval(usual_s)
        senders.shutdown(cancel_futures=True)
        pool.shutdown()


def _map_chunk(function: Callable[[Item], Result], chunk: Sequence[Item]) -> list[Result]:
    return list(map(function, chunk))


def _start_worker() -> None:
    collect_garbage_seldom()
    _end_with_parent()


def _end_with_parent() -> None:
    """Keeps a worker from outliving a run that was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
