"""What the feed readers share."""

from typing import Any

from railcap_core.common.messages import Message
from railcap_core.intake.limits import UnreadableError
from railcap_core.model.tables.spec import InputTable

EVERY_WEEKDAY = "1111111"

# A table, the feed's file that its rows came from, and the rows.
Part = tuple[InputTable, str | None, list[dict[str, Any]]]


class FeedError(UnreadableError):
    def __init__(
        self, message: Message, sheet: str | None, row: int | None = None, column: str | None = None
    ) -> None:
        super().__init__(message, row)
        self.sheet, self.column = sheet, column
