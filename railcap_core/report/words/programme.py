"""Words on the network's programme, which page one, its chapter and ``railcap plan`` share."""

from railcap_core.model.tables.routed import NetworkPlanMeasureRow, NetworkPlanRow
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import sentences

MILLION = 1e6


def measure_name(row: NetworkPlanMeasureRow) -> str:
    place = " – ".join(filter(None, (row.from_station, row.to_station)))
    return f"{row.measure} ({place})" if place else row.measure


def present_value(plan: NetworkPlanRow, locale: Locale) -> str:
    measures = locale.say(
        "Discounted at {rate:.1%} to {year}, the programme costs {cost:.1f} million {currency}.",
        rate=plan.discount_rate,
        year=plan.first_year,
        cost=plan.discounted_cost / MILLION,
        currency=plan.currency,
    )
    if plan.discounted_haul_cost is None:
        return measures
    haul = locale.say(
        "The tonne-km of the flows cost a further {cost:,.1f} million {currency}.",
        cost=plan.discounted_haul_cost / MILLION,
        currency=plan.currency,
    )
    return sentences(measures, haul)


def search_note(plan: NetworkPlanRow, locale: Locale) -> str:
    if plan.exact:
        return locale.say("No other choice of these measures does better.")
    return locale.say(
        "A programme that was not tried may do better. Among those tried, the optimality gap is "
        "{gap:.1%}.",
        gap=plan.gap_pct / 100,
    )
