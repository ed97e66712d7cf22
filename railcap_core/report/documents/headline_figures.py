"""The verdict's figures on a section's page one, each with its derivation."""

from railcap_core.model.tables.capacity import MT, ForecastReserveRow, UtilisationRow
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.verdict import VerdictRow
from railcap_core.report.blocks import Derivation, KeyFigure, KeyFigures
from railcap_core.report.words.locale import NO_VALUE, Locale
from railcap_core.report.words.verdicts import VERDICT_TONES, verdict_word
from railcap_core.report.words.wording import directions, mt
from railcap_core.studies.explain import Step, derive
from railcap_core.studies.verdict.standing import Standing


def headline_figures(
    standing: Standing, resulting: ResultingCapacityRow, locale: Locale
) -> KeyFigures:
    return KeyFigures(
        [
            _capacity(standing, resulting, locale),
            *_today(standing, locale),
            _ahead(standing, locale),
        ]
    )


def _capacity(standing: Standing, resulting: ResultingCapacityRow, locale: Locale) -> KeyFigure:
    today = standing.today()
    capacity_mt = resulting.carrying_mt
    remark = locale.plural(
        "{count} freight pair a day", "{count} freight pairs a day", resulting.freight_pairs
    )
    if today and today.direction and today.capacity_mt is not None:
        capacity_mt = today.capacity_mt
        both = locale.say("{mt} Mt in both", mt=mt(resulting.carrying_mt, locale))
        remark = f"{directions(today.direction, locale)}; {both}"
    return KeyFigure(
        locale.say("Carrying capacity"),
        mt(capacity_mt, locale),
        MT,
        remark,
        derivation=derivation_of(standing, "capacity"),
    )


def _today(standing: Standing, locale: Locale) -> list[KeyFigure]:
    utilisation, reserve = locale.say("Utilisation"), locale.say("Reserve today")
    today, traffic = standing.today(), standing.results.row(UtilisationRow)
    if today is None or traffic is None or today.verdict == "unknown" or today.demand_mt is None:
        why = locale.say("the statistics are old") if traffic else locale.say("no statistics")
        return [KeyFigure(label, NO_VALUE, remark=why) for label in (utilisation, reserve)]
    known = today.used_pct is not None
    carried = locale.say("{mt} Mt carried a year", mt=mt(today.demand_mt, locale))
    if traffic.basis == "routed":
        carried = locale.say("by the routed flows")
    return [
        KeyFigure(
            utilisation,
            locale.number(today.used_pct, 1),
            "%" if known else "",
            f"{verdict_word(today.verdict, locale)}; {carried}",
            VERDICT_TONES[today.verdict],
            _behind(today, derivation_of(standing, "utilisation")) if known else None,
        ),
        KeyFigure(
            reserve,
            mt(today.reserve_mt, locale),
            MT,
            directions(today.direction, locale),
            "bad" if today.verdict == "short" else "plain",
            _behind(today, derivation_of(standing, "reserve")),
        ),
    ]


def _ahead(standing: Standing, locale: Locale) -> KeyFigure:
    ahead = standing.ahead()
    if ahead is None:
        return KeyFigure(locale.say("Forecast reserve"), NO_VALUE, remark=locale.say("no forecast"))
    label, word = (
        locale.say("Reserve in {year}", year=ahead.year),
        verdict_word(ahead.verdict, locale),
    )
    if ahead.verdict == "unknown" or ahead.reserve_mt is None:
        return KeyFigure(label, NO_VALUE, remark=word)
    row = standing.reserve_behind(ahead)
    return KeyFigure(
        label,
        mt(ahead.reserve_mt, locale),
        MT,
        f"{word}; {directions(ahead.direction, locale)}",
        VERDICT_TONES[ahead.verdict],
        _behind(ahead, derivation_of(standing, "reserve", row)) if row else None,
    )


def _behind(row: VerdictRow, figures: Derivation) -> Derivation:
    return Derivation(row.reason, "", [figures])


def derivation_of(
    standing: Standing, figure: str, forecast: ForecastReserveRow | None = None
) -> Derivation:
    return _derivation(derive(standing.results, figure, forecast=forecast))


def _derivation(step: Step) -> Derivation:
    return Derivation(step.text, step.origin or "", [_derivation(part) for part in step.parts])
