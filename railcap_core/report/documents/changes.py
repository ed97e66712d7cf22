"""What moved in a section since the month reported before."""

from datetime import date

from railcap_core.model.tables.capacity import ForecastReserveRow, UtilisationRow
from railcap_core.report.network import used_pct_today
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.verdicts import limit_and_place, verdict_word
from railcap_core.report.words.wording import mt, some_of
from railcap_core.studies.verdict.standing import Standing

_NOTABLE_POINTS = 2


def changes(now: Standing, before: Standing, locale: Locale) -> list[str]:
    """A sentence for each change that shows at the report's precision, the weightiest first."""
    if before.has_verdict:
        found = [*_events(now, before, locale), _utilisation(now, before, locale)]
    else:
        other_method = locale.say(
            "That month was worked out by an earlier method, so its figures are not compared."
        )
        found = [other_method, _issues(now, before, locale)]
    return [sentence for sentence in found if sentence]


def is_notable(now: Standing, before: Standing, locale: Locale) -> bool:
    """Whether more happened on the line than the monthly drift of utilisation."""
    if not before.has_verdict:
        return bool(_issues(now, before, locale))
    old, new = used_pct_today(before), used_pct_today(now)
    moved = old != new if old is None or new is None else abs(new - old) >= _NOTABLE_POINTS
    return moved or any(_events(now, before, locale))


def _events(now: Standing, before: Standing, locale: Locale) -> list[str]:
    parts = (_verdict, _capacity, _binding, _shortfall, _issues)
    return [part(now, before, locale) for part in parts]


def _verdict(now: Standing, before: Standing, locale: Locale) -> str:
    if now.verdict() == before.verdict():
        return ""
    return locale.say(
        "The verdict was “{old}” and is now “{new}”.",
        old=verdict_word(before.verdict(), locale),
        new=verdict_word(now.verdict(), locale),
    )


def _capacity(now: Standing, before: Standing, locale: Locale) -> str:
    was, has = before.resulting(), now.resulting()
    if has is None:
        return locale.say("Capacity can no longer be worked out.") if was else ""
    new = mt(has.carrying_mt, locale)
    if was is None:
        return locale.say("Capacity is now known: {mt} Mt a year.", mt=new)
    old = mt(was.carrying_mt, locale)
    if new == old:
        return ""
    if has.carrying_mt > was.carrying_mt:
        return locale.say("Capacity rose from {old} to {new} Mt a year.", old=old, new=new)
    return locale.say("Capacity fell from {old} to {new} Mt a year.", old=old, new=new)


def _binding(now: Standing, before: Standing, locale: Locale) -> str:
    was, has = before.resulting(), now.resulting()
    if was is None or has is None:
        return ""
    old, new = limit_and_place(was, locale), limit_and_place(has, locale)
    if old == new:
        return ""
    return locale.say("The bottleneck moved from {old} to {new}.", old=old, new=new)


def _utilisation(now: Standing, before: Standing, locale: Locale) -> str:
    traffic = now.results.row(UtilisationRow)
    if traffic and traffic.statistics_old:
        return locale.say("The statistics are old, so utilisation is not compared.")
    old_pct, new_pct = used_pct_today(before), used_pct_today(now)
    old, new = locale.percent(old_pct), locale.percent(new_pct)
    if old == new:
        return ""
    if new_pct is None:
        return locale.say("Utilisation is no longer known.")
    if old_pct is None:
        return locale.say("Utilisation is now known: {new}.", new=new)
    if _is_by_direction(now) != _is_by_direction(before):
        return locale.say(
            "Only one of the two months is judged by direction, so utilisation is not compared."
        )
    if new_pct > old_pct:
        return locale.say("Utilisation rose from {old} to {new}.", old=old, new=new)
    return locale.say("Utilisation fell from {old} to {new}.", old=old, new=new)


def _is_by_direction(standing: Standing) -> bool:
    today = standing.today()
    return bool(today and today.direction)


def _shortfall(now: Standing, before: Standing, locale: Locale) -> str:
    was, has = before.ahead(), now.ahead()
    old, new = (row.first_short_year if row else None for row in (was, has))
    if old == new:
        return ""
    if has is None:
        return locale.say("There is no longer a forecast to judge.")
    if new is None and has.verdict == "unknown":
        return locale.say("Whether forecast traffic fits is not known.")
    if new is None:
        return locale.say("The shortfall in {old} is no longer expected.", old=old)
    if old is None:
        return locale.say("A shortfall is now expected in {new}.", new=new)
    return locale.say("The first shortfall moved from {old} to {new}.", old=old, new=new)


def _issues(now: Standing, before: Standing, locale: Locale) -> str:
    # Months without verdicts have forecast_reserve too, but only where capacity was known.
    known: set[tuple[str, date]] = {(row.forecast, row.issued_on) for row in before.years()}
    known |= {(row.forecast, row.issued_on) for row in before.results.rows(ForecastReserveRow)}
    names = sorted({r.forecast for r in now.years() if (r.forecast, r.issued_on) not in known})
    if not names or not (before.has_verdict or before.scenarios):
        return ""
    return locale.plural(
        "There is a new forecast: {names}.",
        "There are new forecasts: {names}.",
        len(names),
        names=some_of(names, locale),
    )
