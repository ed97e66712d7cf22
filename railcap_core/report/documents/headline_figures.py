"""The few figures on a section's page one, each with its derivation."""

from railcap_core.model.tables.capacity import (
    MT,
    ForecastReserveRow,
    SectionCapacityRow,
)
from railcap_core.report.blocks import Derivation, KeyFigure, KeyFigures, Tone
from railcap_core.report.words.locale import NO_VALUE, Locale
from railcap_core.report.words.wording import forecast_name, mt
from railcap_core.studies.explain import Step, derive
from railcap_core.studies.verdict.standing import Standing, tightest


def headline_figures(
    standing: Standing, capacity: SectionCapacityRow, locale: Locale
) -> KeyFigures:
    figures = [
        KeyFigure(
            locale.say("Carrying capacity"),
            mt(capacity.carrying_mt, locale),
            MT,
            locale.plural(
                "{count} freight pair a day",
                "{count} freight pairs a day",
                capacity.freight_pairs,
            ),
            derivation=derivation_of(standing, "capacity"),
        ),
        *_today(standing, locale),
        _ahead(standing, locale),
    ]
    return KeyFigures(figures)


def _today(standing: Standing, locale: Locale) -> list[KeyFigure]:
    utilisation, reserve = locale.say("Utilisation"), locale.say("Reserve today")
    traffic = standing.traffic
    if traffic is None:
        why = locale.say("no statistics")
        return [KeyFigure(label, NO_VALUE, remark=why) for label in (utilisation, reserve)]
    known = traffic.utilisation_pct is not None
    reserve_mt, direction = tightest(traffic)
    remark = locale.say("both directions together")
    if direction:
        remark = locale.say(
            "but {mt} Mt in the {direction} direction",
            mt=mt(reserve_mt, locale),
            direction=direction,
        )
    return [
        KeyFigure(
            utilisation,
            locale.number(traffic.utilisation_pct, 1),
            "%" if known else "",
            locale.say("{mt} Mt carried a year", mt=mt(traffic.carried_mt, locale)),
            tone_today(standing),
            derivation_of(standing, "utilisation") if known else None,
        ),
        KeyFigure(
            reserve,
            mt(traffic.reserve_mt, locale),
            MT,
            remark,
            "bad" if standing.is_overloaded else "plain",
            derivation_of(standing, "reserve"),
        ),
    ]


def _ahead(standing: Standing, locale: Locale) -> KeyFigure:
    worst = standing.worst()
    if worst is None:
        return KeyFigure(locale.say("Forecast reserve"), NO_VALUE, remark=locale.say("no forecast"))
    reserve_mt, direction = tightest(worst)
    remark = forecast_name(worst, locale)
    if direction:
        remark += "; " + locale.say(
            "but {mt} Mt in the {direction} direction",
            mt=mt(reserve_mt, locale),
            direction=direction,
        )
    return KeyFigure(
        locale.say("Reserve in {year}", year=worst.year),
        mt(worst.reserve_mt, locale),
        MT,
        remark,
        "good" if worst.fits else "bad",
        derivation_of(standing, "reserve", worst),
    )


def derivation_of(
    standing: Standing, figure: str, forecast: ForecastReserveRow | None = None
) -> Derivation:
    return _derivation(derive(standing.results, figure, forecast=forecast))


def _derivation(step: Step) -> Derivation:
    return Derivation(step.text, step.origin or "", [_derivation(part) for part in step.parts])


def tone_today(standing: Standing) -> Tone:
    return "bad" if standing.is_overloaded else "warning" if standing.is_over_limit else "plain"
