"""The network report's chapter on the cheapest programme for all the sections together."""

from collections.abc import Iterator

from railcap_core.model.network import NOTHING_MT
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Chapter,
    Heading,
    Paragraph,
    Table,
    TableColumn,
)
from railcap_core.report.network import Network
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.programme import MILLION, measure_name, present_value, search_note
from railcap_core.report.words.wording import forecast_name, sentences
from railcap_core.studies.network.published import PublishedPlan


def programme_chapters(network: Network, locale: Locale) -> list[Chapter]:
    if not network.plans:
        return []
    files = {each.name: each.file for each in network.members}
    blocks: list[Block] = [
        Paragraph(
            locale.say(
                "The measures and the routes are chosen together, for each variant of the "
                "forecasts. The programme carries the most freight that it can, at the least cost."
            )
        )
    ]
    for each in sorted(network.plans, key=lambda each: -each.plan.cost):
        blocks += [Heading(forecast_name(each.plan, locale)), Paragraph(each.plan.verdict)]
        if each.plan.outcome != "not_needed":
            blocks += _tables(each, files, locale)
    made_up = any(each.plan.illustrative for each in network.plans)
    return [Chapter(locale.say("The network's cheapest programme"), blocks, illustrative=made_up)]


def _tables(shown: PublishedPlan, files: dict[str, str], locale: Locale) -> Iterator[Block]:
    plan, years, measures = shown
    if measures:
        millions = locale.say("million {currency}", currency=plan.currency)
        yield Table(
            [
                TableColumn(locale.say("Section")),
                TableColumn(locale.say("Measures")),
                TableColumn(locale.say("Latest start")),
                TableColumn(locale.say("In service")),
                TableColumn(locale.say("Cost"), millions, 1),
            ],
            [
                [
                    Cell(row.section, link=files.get(row.section, "")),
                    measure_name(row),
                    str(row.start_year),
                    str(row.year),
                    row.cost / MILLION,
                ]
                for row in measures
            ],
            caption=present_value(plan, locale),
        )
    if caveats := list(dict.fromkeys(row.caveat for row in measures if row.caveat)):
        yield Bullets(caveats)
    yield Table(
        [
            TableColumn(locale.say("Year")),
            TableColumn(locale.say("To be carried"), "Mt/year", 2),
            TableColumn(locale.say("Without the programme"), "Mt/year", 2),
            TableColumn(locale.say("With the programme"), "Mt/year", 2),
            TableColumn(locale.say("Detours that remain"), locale.say("million t·km"), 0),
        ],
        [
            [
                str(row.year),
                row.demand_mt,
                *(
                    Cell(mt, "bad" if row.demand_mt - mt >= NOTHING_MT else "plain")
                    for mt in (row.carried_without_mt, row.carried_mt)
                ),
                row.detour_mtkm,
            ]
            for row in years
        ],
        caption=sentences(
            search_note(plan, locale),
            locale.say("The programme gives capacity only, so it may leave a section tight."),
        ),
    )
