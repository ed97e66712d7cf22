"""The upgrade programme: capacity stepping up against demand, and what each step costs."""

from railcap_core.common.messages import Message
from railcap_core.model.tables.capacity import ForecastReserveRow
from railcap_core.model.tables.planning import (
    ALL_FORECASTS,
    TODAYS_TRAFFIC,
    UpgradeMeasureRow,
    UpgradePlanRow,
    UpgradeYearRow,
)
from railcap_core.model.tables.verdict import RecommendationRow
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Chapter,
    Chart,
    Note,
    Paragraph,
    Table,
    TableColumn,
)
from railcap_core.report.charts import palette
from railcap_core.report.charts.plot import Plot, side_by_side, stairs
from railcap_core.report.charts.series import Style
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.programme import MILLION
from railcap_core.studies.planning.plans import plan_rows

_OUTCOMES = {
    "not_needed": Message("no measure needed"),
    "met": Message("met"),
    "late": Message("measures come too late"),
    "not_enough": Message("measures are not enough"),
}
_SPECIAL = {
    TODAYS_TRAFFIC: Message("Today's traffic"),
    ALL_FORECASTS: Message("All the traffic expected"),
}


def build(view: SectionView, locale: Locale) -> Chapter | None:
    plans = view.rows(UpgradePlanRow)
    if not plans:
        return None
    shown = max(plans, key=lambda row: (bool(row.covers_all), row.demand_mt))
    plan, years, measures = plan_rows(view.results, shown)
    lead = locale.say(
        "{forecast}, {variant}: {verdict}",
        verdict=locale.text(plan.verdict),
        forecast=plan.forecast,
        variant=plan.variant,
    )
    if name := _SPECIAL.get((plan.forecast, plan.variant)):
        lead = f"{locale.text(name)}. {locale.text(plan.verdict)}"
    advice = view.row(RecommendationRow)
    if plan.outcome == "not_needed" and advice and advice.advice != "none_needed":
        lead = locale.say(
            "Today's line has the capacity for the freight up to {year}, but the verdict asks "
            "for more than that.",
            year=plan.last_year,
        )
    blocks: list[Block] = [
        Paragraph(lead, lead=True),
        *_advice(advice, locale),
    ]
    # One line of capacity says nothing of flows that differ along the section.
    if not any(row.busiest_stretch_mt for row in years):
        blocks.append(_chart(plan, years, locale))
    if measures:
        blocks.append(_steps(plan, years, measures, locale))
    if caveats := list(dict.fromkeys(row.caveat for row in measures if row.caveat)):
        blocks.append(Bullets(caveats))
    if len(plans) > 1:
        blocks.append(_variants(plans, locale))
    if any(
        (row.forecast, row.variant, row.basis) == (plan.forecast, plan.variant, "additional")
        for row in view.rows(ForecastReserveRow)
    ):
        blocks.append(
            Note(
                locale.say(
                    "This forecast is added to today's traffic. If that traffic grows too, the "
                    "line fills sooner."
                )
            )
        )
    return Chapter(
        locale.say("Cheapest upgrades"),
        blocks,
        illustrative=plan.illustrative,
    )


def _advice(advice: RecommendationRow | None, locale: Locale) -> list[Block]:
    """A plan asks only that the traffic is carried, so it may not be what is recommended."""
    if advice is None or advice.advice == "none_needed":
        return []
    text = locale.say("Page one gives this recommendation: {decision}", decision=advice.decision)
    if advice.advice == "programme":
        text += " " + locale.say("The verdict with it: {verdict}.", verdict=advice.verdict_after)
    return [Paragraph(text)]


def _chart(plan: UpgradePlanRow, years: list[UpgradeYearRow], locale: Locale) -> Chart:
    edges = [years[0].year - 0.5, *(row.year + 0.5 for row in years)]
    known = {row.year: row.demand_mt for row in years if row.demand_mt is not None}
    plot = Plot(y_name=locale.unit("Mt/year"), x_span=(edges[0], edges[-1]), x_in_years=True)
    capacity = stairs([row.carrying_mt for row in years], edges)
    plot.add([capacity], Style(palette.NAVY, 2), locale.say("Resulting capacity"))
    plot.add(
        [list(known.items())], Style(palette.INK, 0.9, "3.3 1.5", "dot", 1.8), locale.say("Demand")
    )
    for number, row in enumerate((row for row in years if row.cost is not None), 1):
        label = locale.say("Step {number}", number=number) if len(years) <= 10 else str(number)
        plot.label(row.year - 0.5, row.carrying_mt, label, 0, palette.NAVY)
    plot.y_span = 0, 1.15 * max(1, plot.highest())
    title = locale.say(
        "Capacity goes from {today:.1f} to {last:.1f} Mt a year by {year}",
        today=plan.carrying_today_mt,
        last=plan.carrying_mt,
        year=plan.last_year,
    )
    if all(row.cost is None for row in years):
        title = locale.say(
            "Without measures, capacity stays at {mt:.1f} Mt a year", mt=plan.carrying_mt
        )
    linear = locale.say(
        "Demand between the forecast's years is taken on a straight line. A new flow starts "
        "in its opening year, where that is given."
    )
    return Chart(
        title,
        side_by_side([plot], 58, locale),
        linear
        if plan.demand_growth == "linear" and {row.stated for row in years} == {True, False}
        else "",
    )


def _steps(
    plan: UpgradePlanRow,
    years: list[UpgradeYearRow],
    measures: list[UpgradeMeasureRow],
    locale: Locale,
) -> Table:
    def name(row: UpgradeMeasureRow) -> str:
        return f"{row.measure} ({row.place})" if row.place else row.measure

    millions = locale.say("million {currency}", currency=plan.currency)
    steps = [
        (row, row.cost, [each for each in measures if each.year == row.year])
        for row in years
        if row.cost is not None
    ]
    return Table(
        [
            TableColumn(locale.say("Step")),
            TableColumn(locale.say("Measures")),
            TableColumn(locale.say("Start")),
            TableColumn(locale.say("In service")),
            TableColumn(locale.say("Cost"), millions, 1),
            TableColumn(locale.say("Added"), "Mt/year", 1),
            TableColumn(locale.say("Cost for each added tonne a year"), plan.currency, 2),
        ],
        [
            [
                number,
                "; ".join(map(name, own)),
                min(each.start_year for each in own),
                row.year,
                cost / MILLION,
                row.added_mt,
                row.cost_per_added_t,
            ]
            for number, (row, cost, own) in enumerate(steps, 1)
        ],
        caption=locale.say(
            "Discounted at {rate:.1%} to {year}, the programme costs {cost:.1f} million "
            "{currency}.",
            rate=plan.discount_rate,
            year=plan.first_year,
            cost=plan.discounted_cost / MILLION,
            currency=plan.currency,
        ),
    )


def _variants(plans: list[UpgradePlanRow], locale: Locale) -> Table:
    millions = locale.say("million {currency}", currency=plans[0].currency)
    return Table(
        [
            TableColumn(locale.say("Forecast")),
            TableColumn(locale.say("Variant")),
            TableColumn(locale.say("Demand"), "Mt/year", 1),
            TableColumn(locale.say("Resulting capacity"), "Mt/year", 1),
            TableColumn(locale.say("Cost"), millions, 1),
            TableColumn(locale.say("Outcome")),
        ],
        [
            [
                _SPECIAL.get((row.forecast, row.variant), row.forecast),
                ""
                if (row.forecast, row.variant) in _SPECIAL
                else locale.label("variant", row.variant),
                row.demand_mt,
                row.carrying_mt,
                row.cost / MILLION,
                _OUTCOMES[row.outcome],
            ]
            for row in sorted(plans, key=lambda row: not row.covers_all)
        ],
        title=locale.say("Each variant's own programme, in its last year"),
    )
