"""Which edition of the reader is at work, for a stored file is always read as it first was.

Whatever changes or refuses something that an earlier edition accepted must ask here first. The
answer holds in the thread that reads the file, and must be part of the key of any cache.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

FIRST_EDITION = 1
LATEST_EDITION = 2

_edition = ContextVar("edition", default=LATEST_EDITION)


def is_first_edition() -> bool:
    """
    >>> with reading_as(FIRST_EDITION):
    ...     is_first_edition()
    True
    >>> is_first_edition()
    False
    """
    return _edition.get() == FIRST_EDITION


@contextmanager
def reading_as(edition: int) -> Iterator[None]:
    token = _edition.set(edition)
    try:
        yield
    finally:
        _edition.reset(token)
