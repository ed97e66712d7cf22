"""Bounds on what a file may hold. They lie far above real use, and are checked before the work."""

import zipfile
from pathlib import Path

from railcap_core.common.messages import Message

MOST_FILE_BYTES = 20 * 10**9
MOST_UNPACKED_BYTES = 10**9
MOST_COLUMNS = 1000
MOST_CELL_CHARACTERS = 2000
MOST_SHEET_ROWS = 2**21
MOST_SHEET_CELLS = 20_000_000


class UnreadableError(Exception):
    """A file, or a cell, that cannot be read. Whoever catches it adds the place."""

    def __init__(self, message: Message, row: int | None = None) -> None:
        self.message, self.row = message, row
        super().__init__(message)


def check_file_size(size_bytes: int) -> None:
    if size_bytes > MOST_FILE_BYTES:
        raise UnreadableError(
            Message("The file is over the limit of {gb} GB. Split it.", gb=MOST_FILE_BYTES // 10**9)
        )


def check_unpacked_size(path: Path) -> None:
    with zipfile.ZipFile(path) as packed:
        size_bytes = sum(member.file_size for member in packed.infolist())
    check_read_whole(size_bytes)


def check_read_whole(size_bytes: int) -> None:
    if size_bytes > MOST_UNPACKED_BYTES:
        raise UnreadableError(
            Message(
                "The file unpacks to more than the limit of {gb} GB. Split it, or save it as CSV.",
                gb=MOST_UNPACKED_BYTES // 10**9,
            )
        )


def check_width(columns: int, row: int | None = None) -> None:
    if columns > MOST_COLUMNS:
        message = Message("There are more columns than the limit of {most}.", most=MOST_COLUMNS)
        raise UnreadableError(message, row)


def too_long(row: int | None = None) -> UnreadableError:
    message = Message(
        "A cell is longer than the limit of {most} characters, or a quotation mark is not closed.",
        most=MOST_CELL_CHARACTERS,
    )
    return UnreadableError(message, row)
