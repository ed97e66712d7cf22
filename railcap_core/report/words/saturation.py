"""The measured removal in words, for the report and the terminal."""

from railcap_core.model.tables.timetable import SaturationRow
from railcap_core.report.words.locale import Locale


def removal_range(row: SaturationRow, locale: Locale) -> str | None:
    """One figure where the bounds meet, and else the two between which it lies."""
    if row.measured_removal is None:
        return None
    bounds = (row.removal_low, row.removal_high)
    shown = (locale.number(row.measured_removal if each is None else each, 2) for each in bounds)
    return "–".join(dict.fromkeys(shown))


def removal_sentence(row: SaturationRow, locale: Locale) -> str:
    if (removal := removal_range(row, locale)) is None:
        return ""
    return locale.say("Freight pairs that one passenger pair takes: {removal}.", removal=removal)
