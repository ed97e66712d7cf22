"""A database's values as cells of text that can be read in only one way."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from railcap_core.common.messages import Message
from railcap_core.intake.grid import EXACT
from railcap_core.intake.limits import UnreadableError

_MARK_TYPES: dict[str, Any] = {
    "int": int,
    "float": float,
    "Decimal": Decimal,
    "str": str,
    "date": date.fromisoformat,
    "datetime": datetime.fromisoformat,
}


def value_text(value: object, zone: ZoneInfo, column: str) -> str | None:
    """
    >>> values = (Decimal("1.250"), 1e-7, "010407", None, timedelta(days=1, seconds=90))
    >>> [(value_text(each, ZoneInfo("UTC"), "") or "").rstrip(EXACT) for each in values]
    ['1.25', '0.0000001', '010407', '', '24:01:30']
    """
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, int | UUID):
        return str(value)
    if isinstance(value, datetime):
        return str(value.astimezone(zone).replace(tzinfo=None) if value.tzinfo else value)
    if isinstance(value, float | Decimal):
        digits = f"{Decimal(str(value)):f}"
        return (digits.rstrip("0").rstrip(".") if "." in digits else digits) + EXACT
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value), timedelta(minutes=1))
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02d}:{str(seconds).rpartition(':')[2]}"
    raise UnreadableError(
        Message(
            'The column "{column}" holds neither text, numbers nor dates. Convert it in the query, '
            "or leave it out.",
            column=column,
        )
    )


def greatest(values: list[Any], column: str) -> Any:
    """Of the column by which pulls resume; None if all are blank."""
    given = [each for each in values if each is not None]
    try:
        last = max(given, default=None)
        if last is None or type(last).__name__ in _MARK_TYPES:
            return last
    except (TypeError, ArithmeticError):
        pass
    raise UnreadableError(
        Message(
            'Pulls cannot resume by "{column}": it must hold only numbers, only dates or only '
            "text.",
            column=column,
        )
    )


def as_mark(value: object) -> str:
    """Keeps a value with its type and all its digits, to be given back to the database.

    >>> from_mark(as_mark(datetime.fromisoformat("2025-12-01 08:00:00.000001+05:00"))).isoformat()
    '2025-12-01T08:00:00.000001+05:00'
    """
    return f"{type(value).__name__} {value}"


def from_mark(mark: str) -> Any:
    kind, _, text = mark.partition(" ")
    return _MARK_TYPES[kind](text)
