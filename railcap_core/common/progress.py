"""Messages and progress bars. They go to standard error, so that results can be piped."""

import sys
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def say(message: object) -> None:
    print(message, file=sys.stderr)


def with_progress(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    """Shows a bar while the items are taken, on a terminal and for more than one."""
    if total < 2 or not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, label, total=total, console=Console(stderr=True), transient=True)
