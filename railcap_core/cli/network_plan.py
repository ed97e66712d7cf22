"""What ``railcap plan --network`` prints."""

from collections.abc import Iterator

from railcap_core.report.words.locale import Locale
from railcap_core.report.words.programme import measure_name, present_value, search_note
from railcap_core.report.words.wording import forecast_name
from railcap_core.studies.network.published import PublishedPlan


def plan_lines(shown: PublishedPlan, locale: Locale) -> Iterator[str]:
    plan, years, measures = shown
    mark = f" ({locale.say('illustrative data')})" * plan.illustrative
    yield f"{locale.say('The network')}, {forecast_name(plan, locale)}{mark}"
    yield locale.text(plan.verdict)
    for year in years:
        yield "  " + locale.say(
            "{year}: of {demand:.2f} Mt, {carried:.2f} are carried with the programme and "
            "{without:.2f} without it.",
            year=year.year,
            demand=year.demand_mt,
            carried=year.carried_mt,
            without=year.carried_without_mt,
        )
        for row in (row for row in measures if row.year == year.year):
            yield "    + " + locale.say(
                "{measure}: {cost:,.0f} {currency}, start by {year}",
                measure=f"{row.section}, {measure_name(row)}",
                cost=row.cost,
                currency=plan.currency,
                year=row.start_year,
            )
            yield from [f"      {locale.text(row.caveat)}"] if row.caveat else []
    if measures:
        yield present_value(plan, locale)
    if plan.outcome != "not_needed":
        yield search_note(plan, locale)
