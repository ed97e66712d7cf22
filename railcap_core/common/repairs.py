"""What railcap mends in a workspace by itself. Whoever runs it must still hear of the damage."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from railcap_core.common.messages import Message
from railcap_core.common.progress import say

_noted: ContextVar[list[Message] | None] = ContextVar("repairs", default=None)


def say_repair(message: Message) -> None:
    say(message)
    if (noted := _noted.get()) is not None:
        noted.append(message)


@contextmanager
def noting_repairs(noted: list[Message]) -> Iterator[None]:
    """Also those of work that then fails, since a repair is made only once."""
    token = _noted.set(noted)
    try:
        yield
    finally:
        _noted.reset(token)
