"""Finds the section, scenario or forecast that a name on the command line stands for."""

from collections.abc import Iterable

from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.names import name_key, nearest

_MOST_LISTED = 12


def choose(what: str, written: str | None, known: Iterable[str]) -> str:
    """Any spelling will do, and no name at all where there is only one to choose from."""
    names = sorted(set(known))
    if not names:
        raise RailcapError(f"There is no {what} to choose from.")
    listed = ", ".join(f'"{name}"' for name in names[:_MOST_LISTED])
    listed += ", ..." if len(names) > _MOST_LISTED else "."
    if written is None:
        if len(names) > 1:
            raise UsageError(f"Name a {what} with --{what}: {listed}")
        return names[0]
    if written in names:
        return written
    for name in names:
        if name_key(name) == name_key(written):
            return name
    close = nearest(written, names)
    hint = f'Did you mean "{close}"?' if close else f"There is: {listed}"
    raise RailcapError(f'There is no {what} "{written}". {hint}')
