"""The English of Python and of libraries as Messages, so that it can be translated too."""

import re
from collections.abc import Sequence
from string import Formatter

from railcap_core.common.messages import Message, joined

_SYSTEM_FAULTS = (
    Message("No such file or directory"),
    Message("Permission denied"),
    Message("Operation not permitted"),
    Message("Is a directory"),
    Message("Not a directory"),
    Message("File exists"),
    Message("File name too long"),
    Message("File too large"),
    Message("No space left on device"),
    Message("Disk quota exceeded"),
    Message("Read-only file system"),
    Message("Input/output error"),
    Message("Too many open files"),
    Message("Address already in use"),
    Message("Connection refused"),
    Message("Connection reset by peer"),
    Message("Connection timed out"),
    Message("Connection unexpectedly closed"),
    Message("Network is unreachable"),
    Message("No route to host"),
    Message("Name or service not known"),
    Message("Temporary failure in name resolution"),
    Message("timed out"),
)


def recognised(text: str, known: Sequence[Message]) -> Message:
    """The first of the templates that gives this text. Its ``{cause}`` is recognised in turn.

    A text that none gives stays as it is, so the English never changes.

    >>> recognised("no column x", [Message("no column {name}")]).values
    {'name': 'x'}
    """
    for each in known:
        pattern = "".join(
            re.escape(words) + (f"(?P<{name}>.*?)" if name else "")
            for words, name, _, _ in Formatter().parse(each.template)
        )
        if match := re.fullmatch(pattern, text, re.DOTALL):
            values: dict[str, str | Message] = dict(match.groupdict())
            if "cause" in values:
                values["cause"] = recognised(match["cause"], known)
            return each.filled(**values)
    return joined("", [text])


def system_fault(error: BaseException) -> Message:
    """What the operating system said, without the file's name."""
    return recognised(getattr(error, "strerror", None) or str(error) or repr(error), _SYSTEM_FAULTS)


def file_fault(error: BaseException) -> Message:
    """The same, after the name of the file where there is one."""
    name = getattr(error, "filename", None)
    return joined(": ", [name and str(name), system_fault(error)])
