"""Months, times and numbers as an office types them."""

from datetime import date, datetime

import pytest

from railcap_core.common.errors import UsageError
from railcap_core.common.messages import Message
from railcap_core.common.months import parse_month
from railcap_core.common.options import parse_moment, parse_number, parse_wagons, parse_whole_number


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (parse_month, "1.2026", date(2026, 1, 1)),
        (parse_month, "2026-1", date(2026, 1, 1)),
        (parse_moment, "03.04.2025 09:05", datetime(2025, 4, 3, 9, 5)),
        (parse_moment, "15.12.2025", datetime(2025, 12, 15)),
        (parse_moment, "2025-04-03T09:05", datetime(2025, 4, 3, 9, 5)),
        (parse_number, "0,125", 0.125),
        (parse_number, "1e-1", 0.1),
        (parse_number, "−1\xa0200,5", -1200.5),
        (parse_wagons, "Поп=9:630,5, 5=2", [("Поп", 9, 630.5), ("5", 2, None)]),
        (parse_wagons, "a=9:630,5=2", [("a", 9, 630), ("5", 2, None)]),
    ],
)
def test_what_is_typed_is_understood(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (parse_month, "13.2025"),
        (parse_month, "12.25"),
        (parse_moment, "12.15.2025 09:00"),
        (parse_moment, "2025-12-01 09:00+05:00"),
        (parse_number, "1,200"),
        (parse_number, "1,2,3"),
        (parse_number, "1 2"),
        (parse_number, "nan"),
        (parse_whole_number, "2,5"),
        (parse_wagons, "a=9,5"),
        (parse_wagons, "a=19:1,200"),
    ],
)
def test_what_is_wrong_or_in_doubt_is_refused(parse, text):
    with pytest.raises(UsageError) as refusal:
        parse(text)
    assert isinstance(refusal.value.args[0], Message)
