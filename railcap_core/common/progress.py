"""What a command says, in its language. Only results go to standard output, to be piped."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from railcap_core.common.messages import Message

T = TypeVar("T")

# For the whole process, since the schedule speaks from several threads.
_wording: Callable[[Message], str] = str
# Told how many items are done, and of how many, in place of the bar.
watcher: ContextVar[Callable[[int, int], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def speaking(wording: Callable[[Message], str]) -> Iterator[None]:
    global _wording
    before, _wording = _wording, wording
    try:
        yield
    finally:
        _wording = before


def worded(message: Message) -> str:
    return _wording(message)


def say(message: Message) -> None:
    print(worded(message), file=sys.stderr)


def warn(message: Message) -> None:
    say(Message("Warning: {cause}", cause=message))


def show(*lines: Message) -> None:
    """A command's result."""
    for line in lines:
        print(worded(line), flush=True)


def with_progress(items: Iterable[T], total: int, label: Message) -> Iterable[T]:
    """Shows a bar while the items are taken, on a terminal and for more than one."""
    if tell := watcher.get():
        return _told(items, total, tell)
    if total < 2 or not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, worded(label), total=total, console=Console(stderr=True), transient=True)


def _told(items: Iterable[T], total: int, tell: Callable[[int, int], None]) -> Iterator[T]:
    tell(0, total)
    for done, item in enumerate(items, 1):
        yield item
        tell(done, total)
