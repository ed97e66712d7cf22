"""A section's verdict, and what stands behind it, in plain sentences."""

from collections import defaultdict

from railcap_core.common.messages import Message
from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.verdict import CheckName, VerdictCheckRow, VerdictRow
from railcap_core.report.blocks import Verdict
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.saturation import proven_limit
from railcap_core.report.words.verdicts import VERDICT_TONES, limit_name
from railcap_core.report.words.wording import forecast_name, mt, sentences
from railcap_core.studies.verdict.standing import Standing

_TODAY = {
    "fits": Message("Today's traffic fits."),
    "tight": Message("Today's traffic fits, but it is tight."),
    "short": Message("Capacity is short of today's traffic."),
    "unknown": Message("Whether today's traffic fits is not known."),
}
CHECKS: dict[CheckName, Message] = {
    "inputs": Message("Inputs"),
    "capacity": Message("Carrying capacity"),
    "track_length": Message("Tracks of the end stations"),
    "fill_limit": Message("Fill limit"),
    "timetable": Message("Paths in the timetable"),
    "growth": Message("Growth of the line's own traffic"),
    "network": Message("Room for the network's flows"),
}


def verdict(standing: Standing, locale: Locale) -> Verdict:
    today, ahead, resulting = standing.today(), standing.ahead(), standing.resulting()
    if today is None or resulting is None:
        headline = locale.say("The line's capacity could not be worked out.")
        cause = locale.text(today.reason) if today else ""
        return Verdict(headline, cause * (cause != headline), "warning")
    now = locale.text(_TODAY[today.verdict])
    if not resulting.freight_pairs:
        now = locale.say("The line has no room for freight trains.")
    rows = [today, ahead] if ahead else [today]
    deciding = [row for row in rows if row.verdict != "fits"] or rows[-1:]
    if ahead and ahead.reason == today.reason:
        deciding = deciding[:1]
    return Verdict(
        sentences(now, _ahead(standing, locale)),
        sentences(*(reason(row, locale) for row in deciding), proven_limit(today, locale)),
        VERDICT_TONES[standing.verdict()],
    )


def case_name(row: VerdictRow, locale: Locale) -> str:
    """Today, or the forecast, variant and year that a verdict is about."""
    if row.year is None:
        return locale.say("Today")
    return f"{forecast_name(row, locale)}, {row.year}"


def reason(row: VerdictRow, locale: Locale) -> str:
    text = locale.text(row.reason)
    return text if row.verdict == "unknown" else f"{case_name(row, locale)}: {text}"


def _ahead(standing: Standing, locale: Locale) -> str:
    ahead, years = standing.ahead(), standing.years()
    if ahead is None:
        return locale.say("There is no forecast for a year to come.")
    if ahead.verdict == "unknown":
        return locale.say("Whether forecast traffic fits is not known.")
    if ahead.verdict == "fits":
        return locale.say("Forecast traffic fits up to {year}.", year=years[-1].year)
    year = next(row.year for row in years if row.verdict == ahead.verdict)
    if ahead.verdict == "tight":
        return locale.say("Forecast traffic fits, but it is tight in {year}.", year=year)
    latest = _short_in_every_variant(standing)
    if latest is None:
        return locale.say("In a higher forecast, traffic does not fit in {year}.", year=year)
    if latest == year:
        return locale.say("Forecast traffic does not fit in {year}.", year=year)
    return locale.say(
        "Forecast traffic outgrows it between {year} and {latest}.", year=year, latest=latest
    )


def _short_in_every_variant(standing: Standing) -> int | None:
    """The first year by which every variant of some forecast has been short."""
    waiting: dict[str, set[str]] = defaultdict(set)
    for row in standing.years():
        waiting[row.forecast].add(row.variant)
    for row in standing.years():
        if row.verdict == "short":
            waiting[row.forecast].discard(row.variant)
            if not waiting[row.forecast]:
                return row.year
    return None


def todays_traffic(traffic: UtilisationRow, locale: Locale) -> str:
    """Today's figure for both directions, and what kind of figure it is."""
    carried = mt(traffic.carried_mt, locale)
    last = locale.month(traffic.last_month) if traffic.last_month else None
    since = locale.month(traffic.since_month) if traffic.since_month else None
    if traffic.statistics_old and traffic.basis == "routed":
        return locale.say(
            "The flows are old: their last month is {month}. The line then carried {mt} Mt a year.",
            month=last,
            mt=carried,
        )
    if traffic.statistics_old:
        return locale.say(
            "The statistics are old: their last month is {month}. The line then carried {mt} Mt a "
            "year.",
            month=last,
            mt=carried,
        )
    if traffic.basis == "routed":
        return locale.say(
            "The routed flows, with any empty wagons, count as {mt} Mt a year.",
            mt=carried,
        )
    if traffic.basis == "opened":
        return locale.say(
            "The line has just opened ({month}), so {mt} Mt a year is its present rate, and not a "
            "year's total.",
            month=since,
            mt=carried,
        )
    if traffic.basis == "step":
        return locale.say(
            "Traffic stepped to a new level ({month}), so {mt} Mt a year is its present rate, and "
            "not a year's total.",
            month=since,
            mt=carried,
        )
    if traffic.annualised:
        return locale.plural(
            "Going by {count} month of statistics, the line carries {mt} Mt a year.",
            "Going by {count} months of statistics, the line carries {mt} Mt a year.",
            traffic.months,
            mt=carried,
        )
    return locale.say(
        "The line carried {mt} Mt in the 12 months to {month}.", mt=carried, month=last
    )


def checked(standing: Standing, locale: Locale) -> str:
    """The limits that were counted, and the checks that were made."""
    assumed = {row.limit_kind for row in standing.unjudged()}
    kinds = dict.fromkeys(row.limit_kind for row in standing.limits())
    names = [limit_name(kind, locale) for kind in kinds if kind not in assumed]
    return _listed(names + _check_names(standing, locale, made=True))


def not_checked(standing: Standing, locale: Locale) -> str:
    lacking = [limit_name(row.limit_kind, locale) for row in standing.unjudged() if not row.assumed]
    lacking += _check_names(standing, locale, made=False)
    assumed = [
        limit_name(row.limit_kind, locale).lower() for row in standing.unjudged() if row.assumed
    ]
    on_assumption = locale.say("Judged on an assumption: {limits}.", limits=", ".join(assumed))
    return sentences(_listed(lacking), on_assumption * bool(assumed))


def _check_names(standing: Standing, locale: Locale, *, made: bool) -> list[str]:
    """A check that was made on one horizon and not on the other is named with its horizon."""
    rows, names = _checks(standing), []
    others = {row.check_name for row in rows if (row.holds is not None) != made}
    for row in rows:
        if (row.holds is not None) == made:
            when = locale.say("Today") if row.horizon == "today" else locale.say("Forecast")
            names.append(
                locale.text(CHECKS[row.check_name]) + f" ({when})" * (row.check_name in others)
            )
    return names


def _checks(standing: Standing) -> list[VerdictCheckRow]:
    """Those beside the comparison with capacity, which the verdict itself words."""
    rows = (*standing.checks("today"), *standing.checks("forecast"))
    return [row for row in rows if row.check_name not in ("inputs", "capacity")]


def _listed(names: list[str]) -> str:
    return f"{', '.join(dict.fromkeys(names)).capitalize()}." if names else ""
