"""Signs that a text file stops in the middle of its last row, as a broken copy does."""

import csv
import re
from pathlib import Path

from railcap_core.common.messages import Message
from railcap_core.intake.decoding import last_text
from railcap_core.intake.limits import UnreadableError

MAY_BE_CUT_SHORT = Message(
    "The last row is shorter than those above it, and has no line ending, so the file may be "
    "cut short. Copy it again. If it is whole, press Enter after the last row and save it."
)
_ROWS_COMPARED = 24
_ROWS_FOR_CERTAINTY = 5
_NUMBER = re.compile(r"(\d[\d \xa0]*)(?:[.,]\d*)?")


def check_last_row(path: Path, separator: str) -> Message | None:
    """Raises where the cut is plain, and returns a warning where it is only likely.

    A lacking final newline is no sign by itself: the last row must differ from those above it.
    """
    text = last_text(path)
    if text.endswith(("\n", "\r", "\x1a")) or separator == " ":
        return None
    # The first is the header, or only part of a line.
    lines = re.split(r"[\r\n]+", text)[1:][-_ROWS_COMPARED - 1 :]
    rows = [
        [cell.strip() for cell in next(csv.reader([line], delimiter=separator))] for line in lines
    ]
    if len(rows) < 2 or not rows[-1]:
        return None
    *above, last = rows
    above = [row for row in above if _shape(row[: len(last) - 1]) == _shape(last[:-1])]
    if not above or above[-1] is not rows[-2] or len(last) < 2:
        return None  # a total, a remark or the only record
    if all(len(row) > len(last) for row in above):
        # A few rows may be typed by hand, with the last blank cells left off.
        if any(_shape(last)) and len(above) >= _ROWS_FOR_CERTAINTY:
            raise UnreadableError(MAY_BE_CUT_SHORT)
        return MAY_BE_CUT_SHORT if any(_shape(last)) or len(last) > 2 else None
    others = [row[-1] for row in above if len(row) == len(last)]
    if not last[-1]:
        return MAY_BE_CUT_SHORT if len(others) > 1 and all(others) else None
    found = [_NUMBER.fullmatch(cell) for cell in (last[-1], *others)]
    value, *usual = (int(re.sub(r"\D", "", each[1])[:18]) if each else -1 for each in found)
    # A lost digit leaves a tenth at most.
    if len(usual) < 2 or value <= 0 or 4 * value > min(usual):
        return None
    is_steady = len(usual) >= _ROWS_FOR_CERTAINTY and 100 <= min(usual) >= max(usual) / 3
    if is_steady and last[0] in {row[0] for row in above}:
        raise UnreadableError(MAY_BE_CUT_SHORT)
    return MAY_BE_CUT_SHORT


def _shape(cells: list[str]) -> list[bool]:
    return [cell[:1].isdigit() for cell in cells]
