"""Times, numbers and wagons as people type them, in an option or a form. See months.py too."""

import math
import re
from contextlib import suppress
from datetime import datetime

from railcap_core.common.errors import UsageError
from railcap_core.common.messages import Message, by_language

_DAY_FIRST = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})(?:,? +(\d\d?):(\d\d)(?::(\d\d))?)?")
_GROUP_SPACE = re.compile(r"(?<=\d)[ \xa0\u202f](?=\d{3}(?!\d))")
_COMMA_IN_DOUBT = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MARK_IN_DOUBT = re.compile(r"([.,])(\d{3})")
_WAGONS = re.compile(
    r"\s*(=*[^=\s][^=]*?)\s*=\s*([0-9]{1,4})\s*(?::\s*([0-9]+(?:[.,][0-9]+)?)\s*)?"
)
# A comma before bare digits is a decimal one, since every destination is followed by "=".
_BETWEEN_WAGONS = re.compile(r";|,(?![0-9]+\s*(?:[,;]|$))")


def parse_moment(text: str) -> datetime:
    """A local time. With dots, the day comes first.

    >>> parse_moment("01.12.2025 9:00") == parse_moment("2025-12-01 09:00")
    True
    """
    try:
        if match := _DAY_FIRST.fullmatch(text.strip()):
            day, month, year, hour, minute, second = (int(part or 0) for part in match.groups())
            moment = datetime(year, month, day, hour, minute, second)
        else:
            moment = datetime.fromisoformat(text.strip())
    except ValueError:
        moment = None
    if moment and moment.tzinfo:
        cause = Message('"{text}" is not a local time such as "2025-12-01 09:00"')
    elif moment and 1900 < moment.year <= 2200:
        return moment
    elif match or re.match(r"\s*\d{4}-\d\d-\d\d([ T]\d\d:\d\d)?\s*$", text):
        cause = Message('"{text}": there is no such date or time. Check each of its numbers.')
    else:
        cause = Message('"{text}" is not a date and time such as "2025-12-01 09:00"')
    raise UsageError(cause.filled(text=text))


def both_readings(text: str) -> tuple[str, str]:
    """A number whose mark is in doubt, written beyond doubt as a whole and as a fraction.

    >>> both_readings("3,800"), both_readings("1.234 t"), both_readings("2,000")
    (('3800', '3,8'), ('1234 t', '1.2340 t'), ('2000', '2,0'))
    """

    def fraction(found: re.Match[str]) -> str:
        digits = found[2].rstrip("0") or "0"
        return found[1] + digits + "0" * (len(digits) == 3)

    return _MARK_IN_DOUBT.sub(r"\2", text), _MARK_IN_DOUBT.sub(fraction, text)


def parse_number(text: str) -> float:
    """With a decimal point or comma. 1,200 may be either of two numbers, so it is refused.

    >>> parse_number("0,12"), parse_number("0.12"), parse_number("3 200,5")
    (0.12, 0.12, 3200.5)
    """
    plain = _GROUP_SPACE.sub("", text.strip()).replace("−", "-")
    if _COMMA_IN_DOUBT.fullmatch(plain):
        whole, fraction = both_readings(plain)
        raise UsageError(
            Message(
                '"{text}" can be read in two ways. Write {whole} or {fraction}.',
                text=text,
                whole=whole,
                fraction=by_language(plain.replace(",", "."), fraction, fraction),
            )
        )
    with suppress(ValueError):
        if math.isfinite(number := float(plain.replace(",", "."))):
            return number
    raise UsageError(Message('"{text}" is not a number.', text=text))


def parse_whole_number(text: str) -> int:
    """
    >>> parse_whole_number("3 200")
    3200
    """
    try:
        return int(_GROUP_SPACE.sub("", text))
    except ValueError:
        raise UsageError(Message('"{text}" is not a whole number', text=text)) from None


def parse_wagons(text: str) -> list[tuple[str, int, float | None]]:
    """Each destination with its wagons, and their gross tonnes if given.

    >>> parse_wagons("a=9:630,5,72000=6; X=35")
    [('a', 9, 630.5), ('72000', 6, None), ('X', 35, None)]
    """
    matches = [_WAGONS.fullmatch(part) for part in _BETWEEN_WAGONS.split(text)]
    if not all(matches):
        raise UsageError(Message('"{text}" is not a list such as a=9,g=6,X=35', text=text))
    return [
        (each[1], int(each[2]), parse_number(each[3]) if each[3] else None)
        for each in matches
        if each
    ]
