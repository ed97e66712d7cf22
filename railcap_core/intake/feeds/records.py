"""What the feed readers share."""

from contextlib import suppress
from typing import Any

from railcap_core.common.messages import Message
from railcap_core.intake.limits import UnreadableError
from railcap_core.model.tables.spec import InputTable

EVERY_WEEKDAY = "1111111"

# A table, the feed's file that its rows came from, and the rows.
Part = tuple[InputTable, str | None, list[dict[str, Any]]]


def degrees(latitude: str | None, longitude: str | None) -> dict[str, float | None]:
    """A stop's place. It only helps to tell routes apart, so a wrong one counts as none."""
    with suppress(ValueError):
        north, east = float(latitude or ""), float(longitude or "")
        if abs(north) <= 90 and abs(east) <= 180 and (north or east):
            return {"latitude": north, "longitude": east}
    return {"latitude": None, "longitude": None}


class FeedError(UnreadableError):
    def __init__(
        self, message: Message, sheet: str | None, row: int | None = None, column: str | None = None
    ) -> None:
        super().__init__(message, row)
        self.sheet, self.column = sheet, column
