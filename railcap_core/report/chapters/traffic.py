"""Freight carried, month by month and in each direction."""

from collections.abc import Sequence

from railcap_core.common.months import add_months
from railcap_core.model.directions import Direction, by_direction
from railcap_core.model.tables.capacity import (
    MT,
    MonthlyUtilisationRow,
    UtilisationRow,
)
from railcap_core.model.tables.verdict import VerdictRow
from railcap_core.report.blocks import (
    Block,
    Cell,
    Chapter,
    Chart,
    Paragraph,
    Table,
    TableColumn,
    Tone,
)
from railcap_core.report.charts.traffic import month_chart
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.verdicts import verdict_word
from railcap_core.report.words.wording import mt, mt_digits, sentences
from railcap_core.studies.verdict.standing import Standing

_MONTHS_SHOWN = 36


def build(view: SectionView, locale: Locale) -> Chapter | None:
    months = [row for row in view.rows(MonthlyUtilisationRow) if row.net_t is not None]
    if not months:
        return None
    first = add_months(months[-1].traffic_month, 1 - _MONTHS_SHOWN)
    months = [row for row in months if row.traffic_month >= first]
    traffic, today = view.row(UtilisationRow), Standing(view.results).today()
    blocks: list[Block] = [
        Paragraph(sentences(_flow(traffic, locale), _judged(today, locale)), lead=True),
        Paragraph(_latest(months, locale)),
        _chart(months, today.direction if today else None, locale),
    ]
    if traffic and today and today.direction and not traffic.statistics_old:
        blocks.append(_directions(traffic, locale))
    illustrative = any(row.illustrative for row in months)
    return Chapter(locale.say("Traffic and utilisation"), blocks, illustrative=illustrative)


def _flow(row: UtilisationRow | None, locale: Locale) -> str:
    if row is None or row.last_month is None:
        return ""
    values = {"mt": mt(row.carried_mt, locale), "month": locale.month(row.last_month)}
    if row.since_month:
        values |= {"reported": mt(row.reported_mt, locale), "since": locale.month(row.since_month)}
        if row.basis == "step":
            return locale.say(
                "The line carried {reported} Mt in the 12 months to {month}, but its traffic "
                "stepped in {since}. The new level, {mt} Mt a year, is what counts.",
                **values,
            )
        return locale.say(
            "Traffic began in {since}, and came to {reported} Mt by {month}. That rate, {mt} Mt a "
            "year, is what counts.",
            **values,
        )
    if row.annualised:
        return locale.plural(
            "Going by {count} month of statistics, the line carries {mt} Mt a year.",
            "Going by {count} months of statistics, the line carries {mt} Mt a year.",
            row.months,
            **values,
        )
    return locale.say("The line carried {mt} Mt in the 12 months to {month}.", **values)


def _judged(today: VerdictRow | None, locale: Locale) -> str:
    if today is None:
        return ""
    used = ""
    if today.verdict != "unknown" and today.used_pct is not None:
        values = {"share": locale.percent(today.used_pct), "mt": mt(today.capacity_mt, locale)}
        used = locale.say("That is {share} of its resulting capacity of {mt} Mt.", **values)
        if today.direction:
            used = locale.say(
                "The {direction} direction is the fuller, at {share} of its resulting capacity of "
                "{mt} Mt.",
                direction=today.direction,
                **values,
            )
    verdict = locale.say("Today's verdict: {word}.", word=verdict_word(today.verdict, locale))
    is_plain = used and (today.verdict == "fits" or (today.reserve_mt or 0) < 0)
    return sentences(used, verdict, "" if is_plain else locale.text(today.reason))


def _latest(months: Sequence[MonthlyUtilisationRow], locale: Locale) -> str:
    latest = months[-1]
    year_before = add_months(latest.traffic_month, -12)
    earlier = next((row for row in months if row.traffic_month == year_before), None)
    text = locale.say(
        "The latest month with statistics is {month}, with {tonnes:.0f} t.",
        month=locale.month(latest.traffic_month),
        tonnes=latest.net_t,
    )
    if earlier is None:
        return text
    return sentences(text, locale.say("A year earlier it was {t:.0f} t.", t=earlier.net_t))


def _chart(
    months: Sequence[MonthlyUtilisationRow], direction: Direction | None, locale: Locale
) -> Chart:
    judged = [row for row in months if row.utilisation_pct is not None]
    if not judged:
        peak = max(reversed(months), key=lambda row: row.net_t or 0)
        title = locale.say(
            "The busiest month was {month}, with {tonnes:.0f} t",
            month=locale.month(peak.traffic_month),
            tonnes=peak.net_t,
        )
        return Chart(title, month_chart(months, locale, in_tonnes=True))
    peak = max(reversed(judged), key=lambda row: row.utilisation_pct or 0)
    title = locale.say(
        "The fullest month was {month}, at {share} of its capacity",
        month=locale.month(peak.traffic_month),
        share=locale.percent(peak.utilisation_pct),
    )
    one_way = {
        row.traffic_month: pct
        for row in reversed(judged)
        if direction
        and (pct := by_direction(row.utilisation_even_pct, row.utilisation_odd_pct)[direction])
    }
    if one_way:
        month = max(one_way, key=one_way.__getitem__)
        title = locale.say(
            "In the {direction} direction the fullest month was {month}, at {share} of its "
            "capacity",
            direction=direction,
            month=locale.month(month),
            share=locale.percent(one_way[month]),
        )
    caption = locale.say(
        "Each month is set against what the line could carry in that month's days. The yearly "
        "figure also keeps a margin for the busiest month, so it comes out higher."
    )
    if one_way:
        caption += " " + locale.say("The columns are both directions together.")
    return Chart(title, month_chart(judged, locale), caption)


def _directions(row: UtilisationRow, locale: Locale) -> Table:
    def cells(
        direction: str,
        carried_mt: float | None,
        carrying_mt: float | None,
        used_pct: float | None,
        reserve_mt: float | None,
    ) -> list[Cell]:
        tone: Tone = "bad" if (reserve_mt or 0) < 0 else "plain"
        figures = map(Cell, (carried_mt, carrying_mt, used_pct))
        return [
            Cell(locale.label("direction", direction)),
            *figures,
            Cell(reserve_mt, tone, digits=mt_digits(reserve_mt)),
        ]

    return Table(
        [
            TableColumn(locale.say("Direction")),
            TableColumn(locale.say("Carried"), MT, 1),
            TableColumn(locale.say("Capacity"), MT, 1),
            TableColumn(locale.say("Utilisation"), "%", 1),
            TableColumn(locale.say("Reserve"), MT, 1),
        ],
        [
            cells(
                "even",
                row.carried_even_mt,
                row.carrying_even_mt,
                row.utilisation_even_pct,
                row.reserve_even_mt,
            ),
            cells(
                "odd",
                row.carried_odd_mt,
                row.carrying_odd_mt,
                row.utilisation_odd_pct,
                row.reserve_odd_mt,
            ),
            cells("both", row.carried_mt, row.carrying_mt, row.utilisation_pct, row.reserve_mt),
        ],
        locale.say("Each direction against its own capacity"),
        locale.say("Spare paths in one direction carry nothing in the other."),
    )
