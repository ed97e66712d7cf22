"""What a saturated timetable shows, in words, for the report and the terminal."""

from railcap_core.model.tables.timetable import SaturationRow
from railcap_core.model.tables.verdict import VerdictRow
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import mt

_LONGEST_USUAL_FLEET = 3


def proven_limit(row: VerdictRow | None, locale: Locale) -> str:
    """Said where no timetable can reach the resulting capacity."""
    if row is None or row.timetable_most_mt is None:
        return ""
    return locale.say(
        "While the given trains keep their times, no timetable carries more than {mt} Mt a year in "
        "both directions, which is below the resulting capacity.",
        mt=mt(row.timetable_most_mt, locale),
    )


def long_fleets(row: SaturationRow | None, locale: Locale) -> str:
    if row is None or (row.longest_fleet or 0) <= _LONGEST_USUAL_FLEET:
        return ""
    return locale.say(
        "The best timetable relies on fleets of up to {fleet} freight trains one way, while "
        "opposing trains wait.",
        fleet=row.longest_fleet,
    )


def why_no_removal(row: SaturationRow, locale: Locale) -> str:
    if row.measured_removal is not None:
        return ""
    if not row.passenger_pairs:
        return locale.say(
            "No removal is measured where no given passenger train runs on the slowest stretch."
        )
    return locale.say("No removal is measured where no freight pair fits.")


def removal_range(row: SaturationRow, locale: Locale) -> str | None:
    """One figure where the bounds meet, and else the two between which it lies."""
    if row.measured_removal is None:
        return None
    bounds = (row.removal_low, row.removal_high)
    shown = (locale.number(row.measured_removal if each is None else each, 2) for each in bounds)
    return "–".join(dict.fromkeys(shown))


def removal_sentence(row: SaturationRow, locale: Locale) -> str:
    if (removal := removal_range(row, locale)) is None:
        return why_no_removal(row, locale) if row.given_trains else ""
    return locale.say("Freight pairs that one passenger pair takes: {removal}.", removal=removal)
