"""The line, its stretches and its bottleneck."""

import math
from collections.abc import Sequence
from dataclasses import replace

from railcap_core.model.tables.capacity import (
    MT,
    ForecastReserveRow,
    SectionCapacityRow,
    SectionStationRow,
    StretchCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.infrastructure import (
    LINE_TABLES,
)
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import Block, Chapter, Chart, Paragraph, Table, TableColumn
from railcap_core.report.charts import palette
from railcap_core.report.charts.bar_chart import Bar, Level, bar_chart
from railcap_core.report.charts.canvas import wrap
from railcap_core.report.charts.line_diagram import line_diagram
from railcap_core.report.documents import answers
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import forecast_name, mt, sentences, stretch_name
from railcap_core.studies.verdict.standing import Standing, is_divided, tightest

_MOST_BARS_A_CHART = 26


def build(view: SectionView, locale: Locale) -> Chapter | None:
    standing = Standing(view.results, view.month)
    capacity = standing.capacity
    if capacity is None:
        return None
    stretches = view.rows(StretchCapacityRow, CURRENT)
    blocks: list[Block] = [
        Paragraph(answers.bottleneck(standing, capacity, locale), lead=True),
        *_diagram(view.rows(SectionStationRow, CURRENT), stretches, locale),
        *_bars(standing, capacity, stretches, locale),
        _table(capacity, stretches, locale),
    ]
    title = locale.say("The line and its bottleneck")
    return Chapter(title, blocks, illustrative=view.is_illustrative(*LINE_TABLES))


def traffic_levels(standing: Standing, locale: Locale) -> list[Level]:
    """Today's traffic and the peaks of the lowest and the highest forecast."""
    levels = []
    if traffic := standing.traffic:
        label = locale.say("Today: {mt}", mt=mt(traffic.carried_mt, locale))
        levels.append(Level(label + _one_way(traffic, locale), traffic.carried_mt, dashed=False))
    outlooks = standing.short() if len(standing.short()) > 1 else standing.outlooks()
    for each in outlooks[:1] + outlooks[1:][-1:]:
        row = each.peak
        name = forecast_name(replace(row, forecast=wrap(each.forecast, 24, lines=1)), locale)
        label = f"{name}, {row.year}: {mt(row.demand_mt, locale)}"
        levels.append(Level(label + _one_way(row, locale), row.demand_mt))
    return levels


def _one_way(flow: UtilisationRow | ForecastReserveRow, locale: Locale) -> str:
    """Marks a flow that is short in a direction, which its line on the chart would not show."""
    direction = None if flow.reserve_mt is None else tightest(flow)[1]
    return f" ({locale.say('{direction} is short', direction=direction)})" if direction else ""


def levels_caption(standing: Standing, locale: Locale) -> str:
    flows: list[UtilisationRow | ForecastReserveRow] = [each.peak for each in standing.outlooks()]
    flows += [standing.traffic] if standing.traffic else []
    if not flows:
        return ""
    text = locale.say("A bar that ends left of a line cannot carry that traffic.")
    if any(is_divided(row) for row in flows):
        return sentences(text, locale.say("One that passes it may still be short in a direction."))
    return text


def _diagram(
    stations: Sequence[SectionStationRow], stretches: Sequence[StretchCapacityRow], locale: Locale
) -> list[Block]:
    limit = next(row for row in stretches if row.limiting)
    title = locale.say("{stretch} passes the fewest trains", stretch=stretch_name(limit))
    if len(stretches) == 1:
        title = locale.say("The line is a single stretch")
    caption = sentences(
        locale.say(
            "Figures above the line are train pairs a day. Even trains run from {first} to {last}. "
            "Not to scale.",
            first=stations[0].station,
            last=stations[-1].station,
        ),
        locale.say("Two lines are double track.") * any(row.tracks > 1 for row in stretches),
        locale.say("Ticks are block posts.") * any(row.blocks > 1 for row in stretches),
    )
    return _in_parts(title, line_diagram(stations, stretches, locale), caption)


def _bars(
    standing: Standing,
    capacity: SectionCapacityRow,
    rows: Sequence[StretchCapacityRow],
    locale: Locale,
) -> list[Block]:
    bars = [
        Bar(
            stretch_name(row),
            row.carrying_mt,
            mt(row.carrying_mt, locale),
            palette.RED if row.limiting else "",
        )
        for row in rows
    ]
    top = max(bar.value for bar in bars)
    if top == 0:
        return []
    size = math.ceil(len(bars) / math.ceil(len(bars) / _MOST_BARS_A_CHART))
    levels, axis = traffic_levels(standing, locale), locale.say("Carrying capacity, Mt a year")
    pictures = [
        bar_chart(bars[start : start + size], levels, axis, locale, top)
        for start in range(0, len(bars), size)
    ]
    title = locale.say(
        "The tightest stretch limits the whole line to {mt} Mt a year",
        mt=mt(capacity.carrying_mt, locale),
    )
    return _in_parts(title, pictures, levels_caption(standing, locale))


def _in_parts(title: str, pictures: Sequence[str], caption: str) -> list[Block]:
    last = len(pictures) - 1
    return [
        Chart("" if index else title, svg, caption if index == last else "")
        for index, svg in enumerate(pictures)
    ]


def _table(
    capacity: SectionCapacityRow, stretches: Sequence[StretchCapacityRow], locale: Locale
) -> Table:
    columns = [
        TableColumn(locale.say("Length"), "km", 1),
        TableColumn(locale.say("Even run"), "min", 1),
        TableColumn(locale.say("Odd run"), "min", 1),
        TableColumn(locale.say("Period"), "min", 1),
        TableColumn(locale.say("Throughput"), "pairs/day", 1),
        TableColumn(locale.say("Freight"), "pairs/day", 0),
        TableColumn(locale.say("Capacity"), MT, 1),
    ]
    caption = locale.say(
        "The period is the time that one pair of trains takes up; on double track, the headway. "
        "The day has {usable:.0f} usable minutes. On the bottleneck, passenger and special trains "
        "take {removed:.1f} paths, and the whole pairs that are left carry freight.",
        usable=capacity.usable_min,
        removed=capacity.removed_pairs,
    )
    return Table(
        [TableColumn(locale.say("Stretch")), *columns],
        [
            [
                stretch_name(row),
                row.length_km,
                row.running_even_min,
                row.running_odd_min,
                row.period_min,
                row.pairs,
                row.freight_pairs,
                row.carrying_mt,
            ]
            for row in stretches
        ],
        locale.say("From running time to tonnes, stretch by stretch"),
        caption,
        {index for index, row in enumerate(stretches) if row.limiting},
    )
