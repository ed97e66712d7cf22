"""What moved in a section since the month reported before."""

from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import mt, some_of, stretch_name
from railcap_core.studies.verdict.standing import Standing


def changes(now: Standing, before: Standing, locale: Locale) -> list[str]:
    """A sentence for each change that shows at the report's precision, the weightiest first."""
    found = (
        _capacity(now, before, locale),
        _bottleneck(now, before, locale),
        _shortfall(now, before, locale),
        _issues(now, before, locale),
        _utilisation(now, before, locale),
    )
    return [sentence for sentence in found if sentence]


def is_notable(now: Standing, before: Standing, locale: Locale) -> bool:
    """Whether more happened than the monthly drift of utilisation."""
    drift = _utilisation(now, before, locale)
    return (
        now.is_over_limit != before.is_over_limit
        or abs((now.utilisation_pct or 0) - (before.utilisation_pct or 0)) >= 2
        or any(sentence != drift for sentence in changes(now, before, locale))
    )


def _capacity(now: Standing, before: Standing, locale: Locale) -> str:
    if now.capacity is None:
        return locale.say("Capacity can no longer be worked out.") if before.capacity else ""
    new = mt(now.capacity.carrying_mt, locale)
    if before.capacity is None:
        return locale.say("Capacity is now known: {mt} Mt a year.", mt=new)
    old = mt(before.capacity.carrying_mt, locale)
    if new == old:
        return ""
    if now.capacity.carrying_mt > before.capacity.carrying_mt:
        return locale.say("Capacity rose from {old} to {new} Mt a year.", old=old, new=new)
    return locale.say("Capacity fell from {old} to {new} Mt a year.", old=old, new=new)


def _bottleneck(now: Standing, before: Standing, locale: Locale) -> str:
    if now.capacity is None or before.capacity is None:
        return ""
    old, new = stretch_name(before.capacity), stretch_name(now.capacity)
    if old == new:
        return ""
    return locale.say("The bottleneck moved from {old} to {new}.", old=old, new=new)


def _utilisation(now: Standing, before: Standing, locale: Locale) -> str:
    old, new = locale.percent(before.utilisation_pct), locale.percent(now.utilisation_pct)
    if old == new:
        return ""
    if now.utilisation_pct is None:
        return locale.say("Utilisation is no longer known.")
    if before.utilisation_pct is None:
        return locale.say("Utilisation is now known: {new}.", new=new)
    if now.utilisation_pct > before.utilisation_pct:
        return locale.say("Utilisation rose from {old} to {new}.", old=old, new=new)
    return locale.say("Utilisation fell from {old} to {new}.", old=old, new=new)


def _shortfall(now: Standing, before: Standing, locale: Locale) -> str:
    old, new = before.short_year(), now.short_year()
    if old == new:
        return ""
    if new is None and not now.outlooks():
        return locale.say("There is no longer a forecast to judge.")
    if new is None:
        return locale.say("The shortfall in {old} is no longer expected.", old=old)
    if old is None:
        return locale.say("A shortfall is now expected in {new}.", new=new)
    return locale.say("The first shortfall moved from {old} to {new}.", old=old, new=new)


def _issues(now: Standing, before: Standing, locale: Locale) -> str:
    def issues(standing: Standing) -> set[tuple[str, object]]:
        return {(each.forecast, each.peak.issued_on) for each in standing.outlooks()}

    names = sorted({name for name, _ in issues(now) - issues(before)})
    if not names or before.capacity is None:
        return ""
    return locale.plural(
        "There is a new forecast: {names}.",
        "There are new forecasts: {names}.",
        len(names),
        names=some_of(names, locale),
    )
