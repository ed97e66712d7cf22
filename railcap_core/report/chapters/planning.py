"""The upgrade programme: capacity stepping up against demand, and what each step costs."""

from railcap_core.common.messages import Message
from railcap_core.model.tables.capacity import ForecastReserveRow
from railcap_core.model.tables.planning import UpgradeMeasureRow, UpgradePlanRow, UpgradeYearRow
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
from railcap_core.report.charts.canvas import drawing
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.studies.planning.plans import plan_rows

_OUTCOMES = {
    "not_needed": Message("no measure needed"),
    "met": Message("met"),
    "late": Message("measures come too late"),
    "not_enough": Message("measures are not enough"),
}
_MILLION = 1e6


def build(view: SectionView, locale: Locale) -> Chapter | None:
    plans = view.rows(UpgradePlanRow)
    if not plans:
        return None
    plan, years, measures = plan_rows(view.results, max(plans, key=lambda row: row.demand_mt))
    lead = locale.say(
        "{forecast}, {variant}: {verdict}",
        verdict=locale.text(plan.verdict),
        forecast=plan.forecast,
        variant=plan.variant,
    )
    blocks: list[Block] = [Paragraph(lead, lead=True), _chart(plan, years, locale)]
    if measures:
        blocks.append(_steps(plan, years, measures, locale))
    if caveats := [locale.text(row.caveat) for row in measures if row.caveat]:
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
        finding=_finding(plan, measures, locale),
        illustrative=plan.illustrative,
    )


def _finding(plan: UpgradePlanRow, measures: list[UpgradeMeasureRow], locale: Locale) -> str:
    if plan.outcome != "met":
        return "" if plan.outcome == "not_needed" else locale.text(plan.verdict)
    return locale.say(
        "The cheapest upgrades for {forecast} ({variant}) cost {cost:.1f} million {currency}; the "
        "first must start in {year}.",
        forecast=plan.forecast,
        variant=plan.variant,
        cost=plan.cost / _MILLION,
        currency=plan.currency,
        year=min(row.start_year for row in measures),
    )


def _chart(plan: UpgradePlanRow, years: list[UpgradeYearRow], locale: Locale) -> Chart:
    edges = [years[0].year - 0.5, *(row.year + 0.5 for row in years)]
    known = {row.year: row.demand_mt for row in years if row.demand_mt is not None}
    with drawing(locale, 58) as canvas:
        axes = canvas.axes(y=locale.unit("Mt/year"))
        capacity = [row.carrying_mt for row in years]
        axes.stairs(
            capacity,
            edges,
            baseline=None,
            color=palette.NAVY,
            linewidth=2,
            label=locale.say("Carrying capacity"),
        )
        demand = list(known.values())
        axes.plot(
            list(known),
            demand,
            "o--",
            color=palette.INK,
            linewidth=0.9,
            markersize=3,
            label=locale.say("Demand"),
        )
        for number, row in enumerate((row for row in years if row.cost is not None), 1):
            label = locale.say("Step {number}", number=number) if len(years) <= 10 else str(number)
            axes.annotate(
                label,
                (row.year - 0.5, row.carrying_mt),
                (2, 3),
                textcoords="offset points",
                color=palette.NAVY,
            )
        axes.set_ylim(0, 1.15 * max(1, *capacity, *demand))
        axes.set_xlim(edges[0], edges[-1])
        canvas.year_ticks(axes.xaxis)
        canvas.legend()
        title = locale.say(
            "Capacity goes from {today:.1f} to {last:.1f} Mt a year by {year}",
            today=plan.carrying_today_mt,
            last=plan.carrying_mt,
            year=plan.last_year,
        )
        linear = locale.say("Demand between the forecast's years is taken on a straight line.")
        return canvas.chart(
            title,
            linear
            if plan.demand_growth == "linear" and not all(row.stated for row in years)
            else "",
        )


def _steps(
    plan: UpgradePlanRow,
    years: list[UpgradeYearRow],
    measures: list[UpgradeMeasureRow],
    locale: Locale,
) -> Table:
    def name(row: UpgradeMeasureRow) -> str:
        place = f" ({row.from_station} – {row.to_station})" if row.from_station else ""
        return f"{row.measure}{place}"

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
                cost / _MILLION,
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
            cost=plan.discounted_cost / _MILLION,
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
            TableColumn(locale.say("Carrying capacity"), "Mt/year", 1),
            TableColumn(locale.say("Cost"), millions, 1),
            TableColumn(locale.say("Outcome")),
        ],
        [
            [
                row.forecast,
                locale.label("variant", row.variant),
                row.demand_mt,
                row.carrying_mt,
                row.cost / _MILLION,
                _OUTCOMES[row.outcome],
            ]
            for row in plans
        ],
        title=locale.say("Each variant's own programme, in its last year"),
    )
