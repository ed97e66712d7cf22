"""Ways to apply a function to every section: here, or on several processes."""

import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Protocol, TypeVar

from railcap_core.common.memory import collect_garbage_seldom
from railcap_core.common.messages import Message
from railcap_core.common.progress import with_progress

Item = TypeVar("Item")
Result = TypeVar("Result")

# Starting workers and their imports takes a second or two, which short work does not repay.
_WORTH_WORKERS_S = 4.0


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
    """Starts here, and hands the rest to worker processes once that promises to pay."""
    return list(with_progress(_results(function, items, jobs or _cores()), len(items), label))


def _results(
    function: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[Result]:
    started = time.perf_counter()
    for done, item in enumerate(items):
        left = len(items) - done
        spent_s = time.perf_counter() - started
        if jobs > 1 and left > 1 and spent_s > 1 and spent_s / done * left > _WORTH_WORKERS_S:
            # Spawned, since a fork would inherit the locks of DuckDB's and Polars' threads.
            context = multiprocessing.get_context("spawn")
            workers = min(jobs, left)
            with ProcessPoolExecutor(workers, context, _start_worker) as pool:
                yield from pool.map(function, items[done:], chunksize=1 + left // (workers * 16))
            return
        yield function(item)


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
