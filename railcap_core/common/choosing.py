"""Finds the section, scenario or forecast that a name on the command line stands for."""

from collections.abc import Iterable

from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.messages import Message, because
from railcap_core.common.names import name_key, nearest

_MOST_LISTED = 12
_THINGS = {
    "section": Message("section"),
    "station": Message("station"),
    "scenario": Message("scenario"),
    "forecast": Message("forecast"),
    "variant": Message("variant"),
    "year": Message("year"),
    "view": Message("view"),
    "example": Message("example"),
}


def choose(what: str, written: str | None, known: Iterable[str]) -> str:
    """Any spelling will do, and no name at all where there is only one to choose from."""
    names, thing = sorted(set(known)), _THINGS[what]
    if not names:
        raise RailcapError(Message("There is no {thing} to choose from.", thing=thing))
    listed = ", ".join(f'"{name}"' for name in names[:_MOST_LISTED])
    listed += ", ..." if len(names) > _MOST_LISTED else "."
    if written is None:
        if len(names) > 1:
            raise UsageError(
                Message(
                    "Name a {thing} with --{option}: {names}",
                    thing=thing,
                    option=what,
                    names=listed,
                )
            )
        return names[0]
    if written in names:
        return written
    for name in names:
        if name_key(name) == name_key(written):
            return name
    cause = Message('There is no {thing} "{name}".', thing=thing, name=written)
    raise RailcapError(
        with_hint(cause, nearest(written, names), Message("There is: {names}", names=listed))
    )


def with_hint(cause: Message, close: str | None, otherwise: Message | None = None) -> Message:
    """A fault with the name that was probably meant, or else with other advice."""
    if close:
        return Message('{cause} Did you mean "{close}"?', cause=cause, close=close)
    return because(cause, otherwise)
