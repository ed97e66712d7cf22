"""The names under which pulls stand among the files. No file in an inbox can have one."""

import re

_NAME = re.compile(r"source:([\w-]+)(#\d+)?")


def whole_name(source: str) -> str:
    return f"source:{source}"


def resumed_name(source: str, number: int) -> str:
    return f"{whole_name(source)}#{number}"


def source_of(name: str) -> str | None:
    """
    >>> [source_of(name) for name in ("source:wagons", "source:wagons#2", "source:wagons.csv")]
    ['wagons', 'wagons', None]
    """
    parts = _NAME.fullmatch(name)
    return parts[1] if parts else None
