"""What the title of a matrix of flows says of all its cells: the month, or the forecast's year."""

import re
from collections.abc import Sequence
from datetime import date

from railcap_core.common.messages import Message
from railcap_core.intake import dates
from railcap_core.intake.layout import years_in
from railcap_core.intake.limits import UnreadableError

_DAY = re.compile(r"\b(\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4})\b")
_QUOTED = re.compile(r'[«"“]([^«»"“”]+)[»"”]')
_FORECAST = re.compile(r"\b(?:forecast|прогноз|prognoz)\w*(?:\s*:\s*([^,;]+))?", re.IGNORECASE)
_VARIANT = re.compile(
    r"\b(?:variant|вариант)i?\b\s*:?\s*[«\"“]?([\w-]+)|([\w-]+)\s+(?:variant|вариант)i?\b",
    re.IGNORECASE,
)
_ADDITIONAL = re.compile(r"\b(additional|дополнительн|qo.?shimcha)", re.IGNORECASE)
_MONTH_IN_DIGITS = re.compile(r"(?<![\d.])(?:\d{4}[-_.]\d\d|\d\d?[./]\d{4})(?!\d)")


def title_cells(titles: Sequence[str], names: Sequence[str]) -> dict[str, object]:
    """Cells of od_flows. A year without a forecast is one in which the tonnes were carried.

    The sheet's and the file's ``names`` give the period where the titles do not.

    >>> title_cells(["Шахматка за март 2025 г., тыс. т"], [])
    {'month': datetime.date(2025, 3, 1)}
    """
    title = "; ".join(titles)
    if forecast := _FORECAST.search(title):
        return _forecast_cells(title, forecast[1], names)
    for text in (title, *names):
        months, years = _months_in(text), years_in(text)
        if len(months) == 1 and len(years) <= 1:
            return {"month": months.pop()}
        if len(years) == 1 and not months and not _DAY.search(text):
            return {"year": years.pop()}
        if months or years:
            break
    raise UnreadableError(
        Message(
            'The title of the matrix must name one month or one year, as in "March 2025, '
            'thousand t".'
        )
    )


def _forecast_cells(title: str, name: str | None, names: Sequence[str]) -> dict[str, object]:
    cells: dict[str, object] = {}
    if variant := _VARIANT.search(title):
        cells["variant"] = variant[1] or variant[2]
        title = title.replace(variant[0] + "»", "").replace(variant[0], "")
    if quoted := _QUOTED.search(title):
        name, title = quoted[1], title.replace(quoted[0], "")
    days = {day.date() for text in _DAY.findall(title) for day in dates.read_moment(text).values()}
    texts = (_DAY.sub("", title), *names)
    years = next(filter(None, map(years_in, texts)), set())
    if not name or len(days) != 1 or len(years) != 1:
        raise UnreadableError(
            Message(
                "The title of a forecast's matrix must give its name in quotes, one year and the "
                "day of its issue, as in: Forecast «Transit» for 2030, issued 2025-06-01."
            )
        )
    if _ADDITIONAL.search(title):
        cells["basis"] = "additional"
    return {"forecast": name.strip(), "issued_on": days.pop(), "year": years.pop(), **cells}


def _months_in(text: str) -> set[date]:
    """A month's name goes with every year of the text, so that a span of months gives several."""
    written = (dates.read_month(each.replace("_", "-")) for each in _MONTH_IN_DIGITS.findall(text))
    numbers = {dates.month_number(word) for word in re.findall(r"[^\W\d_]{3,}", text)}
    named = {date(year, number, 1) for year in years_in(text) for number in numbers if number}
    if re.search(r"квартал|полугод|месяц[ае]|quarter|half|months|chorak|\bQ[1-4]\b", text, re.I):
        return {date.min, date.max}
    return named | {each.date() for each in written if each}
