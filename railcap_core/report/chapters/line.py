"""The line, its stretches and its bottleneck."""

import math
from collections.abc import Sequence

from railcap_core.model.tables.capacity import MT, SectionStationRow, StretchCapacityRow
from railcap_core.model.tables.infrastructure import LINE_TABLES
from railcap_core.model.tables.resulting import ResultingCapacityRow, ResultingStretchRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import Block, Chapter, Chart, Paragraph, Table, TableColumn
from railcap_core.report.charts import palette
from railcap_core.report.charts.capacity import CapacityScale
from railcap_core.report.charts.line_diagram import line_diagram
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.verdicts import limit_and_place, limit_name
from railcap_core.report.words.wording import mt, sentences, some_of, stretch_name
from railcap_core.studies.verdict.standing import Standing

_MOST_BARS_A_CHART = 26


def build(view: SectionView, locale: Locale) -> Chapter | None:
    standing = Standing(view.results)
    resulting = standing.resulting()
    if resulting is None:
        return None
    stretches = view.rows(ResultingStretchRow, CURRENT)
    limit = next(row for row in stretches if row.limiting)
    blocks: list[Block] = [
        Paragraph(_bottleneck(resulting, limit, stretches, locale), lead=True),
        *_diagram(view, limit, stretches, locale),
        *_bars(CapacityScale(standing, locale), resulting, limit, stretches, locale),
        _table(limit, stretches, locale),
    ]
    title = locale.say("The line and its bottleneck")
    return Chapter(title, blocks, illustrative=view.is_illustrative(*LINE_TABLES))


def _bottleneck(
    resulting: ResultingCapacityRow,
    limit: ResultingStretchRow,
    stretches: Sequence[ResultingStretchRow],
    locale: Locale,
) -> str:
    where = locale.plural(
        "The stretch {stretch} passes {pairs:.1f} train pairs a day, which leaves {count} pair for "
        "freight.",
        "The stretch {stretch} passes {pairs:.1f} train pairs a day, which leaves {count} pairs "
        "for freight.",
        limit.freight_pairs,
        stretch=stretch_name(limit),
        pairs=limit.pairs,
    )
    if resulting.freight_pairs < limit.freight_pairs:
        fewer = locale.say(
            "Another limit allows only {pairs}: {limit}.",
            pairs=resulting.freight_pairs,
            limit=limit_and_place(resulting, locale),
        )
        return sentences(where, fewer)
    others = [row for row in stretches if not row.limiting]
    if not others:
        return where
    if tied := [row for row in others if row.freight_pairs <= limit.freight_pairs]:
        also = locale.plural(
            "{stretches} leaves no more, so relieving one stretch alone gains nothing.",
            "{stretches} leave no more, so relieving one stretch alone gains nothing.",
            len(tied),
            stretches=some_of([stretch_name(row) for row in tied], locale, 2),
        )
        return sentences(where, also)
    following = min(others, key=lambda row: (row.freight_pairs, row.pairs))
    return sentences(
        where,
        locale.say(
            "The next tightest, {stretch}, would allow {mt} Mt a year.",
            stretch=stretch_name(following),
            mt=mt(following.carrying_mt, locale),
        ),
    )


def _diagram(
    view: SectionView,
    limit: ResultingStretchRow,
    stretches: Sequence[ResultingStretchRow],
    locale: Locale,
) -> list[Block]:
    stations, listed = view.rows(SectionStationRow, CURRENT), view.rows(StretchCapacityRow, CURRENT)
    blocks = {row.from_station: row.blocks for row in listed}
    ends = {name for row in stretches for name in (row.from_station, row.to_station)}
    passed = {row.kind for row in stations if row.station not in ends}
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
        locale.say("Ticks are block posts.")
        * (
            any(row.blocks > 1 for row in listed)
            or any(row.kind == "block_post" for row in stations)
        ),
        locale.say("Squares are halts.") * any(row.kind == "halt" for row in stations),
        locale.say("Grey dots are stations where these trains cannot cross.")
        * bool(passed - {"halt", "block_post"}),
    )
    return _in_parts(title, line_diagram(stations, stretches, blocks, locale), caption)


def _bars(
    scale: CapacityScale,
    resulting: ResultingCapacityRow,
    limit: ResultingStretchRow,
    rows: Sequence[ResultingStretchRow],
    locale: Locale,
) -> list[Block]:
    binds = resulting.freight_pairs >= limit.freight_pairs
    bars = [
        scale.bar(stretch_name(row), scale.of(row), palette.RED * (row.limiting and binds))
        for row in rows
    ]
    title = locale.say(
        "The tightest stretch limits the whole line to {mt} Mt a year",
        mt=mt(resulting.carrying_mt, locale),
    )
    if not binds:
        bars.append(
            scale.bar(limit_name(resulting.limit_kind, locale), scale.of(resulting), palette.RED)
        )
        title = locale.say("The stretches would carry more than the line can")
    elif scale.direction:
        title = locale.say(
            "The tightest stretch limits the {direction} direction to {mt} Mt a year",
            direction=scale.direction,
            mt=mt(scale.of(resulting), locale),
        )
    top = max(bar.value for bar in bars)
    if top == 0:
        return []
    size = math.ceil(len(bars) / math.ceil(len(bars) / _MOST_BARS_A_CHART))
    pictures = [scale.draw(bars[start : start + size], top) for start in range(0, len(bars), size)]
    return _in_parts(title, pictures, scale.caption())


def _in_parts(title: str, pictures: Sequence[str], caption: str) -> list[Block]:
    last = len(pictures) - 1
    return [
        Chart("" if index else title, svg, caption if index == last else "")
        for index, svg in enumerate(pictures)
    ]


def _table(
    limit: ResultingStretchRow, stretches: Sequence[ResultingStretchRow], locale: Locale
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
        "A stretch runs between two points where the trains can cross. The period is the time that "
        "one pair takes up; on double track, the headway. On the bottleneck, passenger and special "
        "trains take {removed:.1f} paths, and the whole pairs that are left carry freight. "
        "Capacity is that of both directions.",
        removed=limit.removed_pairs,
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
