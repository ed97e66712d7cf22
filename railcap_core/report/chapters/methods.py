"""The spread of the analytical methods, and whether heavy trains pay."""

from collections import defaultdict
from typing import NamedTuple

from railcap_core.common.messages import Message
from railcap_core.model.tables.methods import (
    HeavyTrainCurveRow,
    HeavyTrainRow,
    MethodCapacityRow,
    MethodNormsRow,
)
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Chapter,
    Chart,
    Heading,
    Paragraph,
    Table,
    TableColumn,
)
from railcap_core.report.charts import palette
from railcap_core.report.charts.bar_chart import Bar, Level, bar_chart
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale

_NAMES = {
    "cis_period": Message("CIS, by period"),
    "cis_speed": Message("CIS, by speed"),
    "cis_unpaired": Message("CIS, unpaired"),
    "poole": Message("Poole"),
    "burdett_kozan": Message("Burdett-Kozan"),
    "bianchi": Message("Bianchi"),
    "bianchi_overtaking": Message("Bianchi, with overtakes"),
    "fs_theoretical": Message("FS, unreduced"),
    "fs": Message("FS"),
    "db": Message("DB"),
    "db_simplified": Message("DB, simplified"),
    "uic_405r": Message("UIC 405R"),
    "uic_405_2": Message("UIC 405-2"),
    "uic_406": Message("UIC 406"),
    "cui": Message("CUI"),
    "saturation": Message("Saturated timetable"),
}


class _Figure(NamedTuple):
    """Of a method that gives one."""

    method: str
    kind: str
    trains_per_day: float
    bound: float | None


def build(view: SectionView, locale: Locale) -> Chapter | None:
    rows = view.rows(MethodCapacityRow, CURRENT)
    found = sorted(
        (
            _Figure(row.method, row.kind, row.trains_per_day, row.bound_trains_per_day)
            for row in rows
            if row.trains_per_day is not None
        ),
        key=lambda each: (each.bound is None, each.kind == "practical", -each.trains_per_day),
    )
    if not found:
        return None
    blocks: list[Block] = [Paragraph(_spread(found, locale), lead=True), _chart(found, locale)]
    blocks += _peak(rows, locale)
    by_reason: dict[str, list[str]] = defaultdict(list)
    for row in rows:
        if row.reason:
            by_reason[locale.text(row.reason)].append(locale.text(_NAMES[row.method]))
    if by_reason:
        remarks = [f"{'; '.join(names)}. {reason}" for reason, names in by_reason.items()]
        blocks.append(
            Bullets(remarks, locale.say("Methods that give no figure, or assume something"))
        )
    for heavy in view.rows(HeavyTrainRow):
        if heavy.scenario in view.scenarios:
            blocks += _heavy(view, heavy, locale)
    return Chapter(
        locale.say("Capacity by other methods"),
        blocks,
        illustrative=view.is_illustrative(TimetableRow, MethodNormsRow),
    )


def _spread(rows: list[_Figure], locale: Locale) -> str:
    theoretical, practical = (
        [row.trains_per_day for row in rows if row.kind == kind and row.bound is None]
        for kind in ("theoretical", "practical")
    )
    sentences = []
    laid = [row.trains_per_day for row in rows if row.method == "saturation"]
    if laid and theoretical == laid:
        # What a search found is no ceiling, so it is not called the theoretical capacity.
        sentences.append(
            locale.say("The best timetable found holds {trains:.0f} trains a day.", trains=laid[0])
        )
    elif len({round(each) for each in theoretical}) == 1:
        sentences.append(
            locale.say(
                "The theoretical capacity is {trains:.0f} trains a day.", trains=theoretical[0]
            )
        )
    elif theoretical:
        sentences.append(
            locale.say(
                "The theoretical methods give {least:.0f} to {most:.0f} trains a day.",
                least=min(theoretical),
                most=max(theoretical),
            )
        )
    if len({round(each) for each in practical}) == 1:
        sentences.append(
            locale.say("The practical capacity is {trains:.0f} trains a day.", trains=practical[0])
        )
    elif practical:
        sentences.append(
            locale.say(
                "The practical methods, which leave room for delays, give {least:.0f} to "
                "{most:.0f} trains a day.",
                least=min(practical),
                most=max(practical),
            )
        )
    if laid and round(max(practical, default=0)) > laid[0]:
        sentences.append(
            locale.say(
                "No timetable was found that bears out a figure above {trains:.0f}.", trains=laid[0]
            )
        )
    if above := [row for row in rows if row.bound is not None]:
        sentences.append(
            locale.say(
                "With this section's trains, no timetable can hold more than {bound:.0f} trains a "
                "day. A higher figure cannot be reached and is not counted: {methods}. Such a "
                "method assumes other trains, or leaves out limits that a timetable must keep.",
                bound=above[0].bound,
                methods="; ".join(locale.text(_NAMES[row.method]) for row in above),
            )
        )
    return " ".join(sentences)


def _peak(rows: list[MethodCapacityRow], locale: Locale) -> list[Block]:
    return [
        Paragraph(
            locale.say(
                "In the peak hour UIC 405R allows a smaller buffer, and {peak:.1f} trains an hour "
                "against {mean:.1f} over the whole day. That rate cannot be kept up all day.",
                peak=row.peak_trains_per_hour,
                mean=row.trains_per_day / 24,
            )
        )
        for row in rows
        if row.peak_trains_per_hour and row.trains_per_day and row.bound_trains_per_day is None
    ]


def _basis(row: HeavyTrainRow, locale: Locale) -> list[str]:
    """What the two figures rest on, where that is not plain."""
    sentences = []
    if row.times_from:
        sentences.append(
            locale.say(
                "Without them, trains keep the running times of {scenario}. The net share and all "
                "else stay the same, so that scenario's own capacity may differ.",
                scenario=row.times_from,
            )
        )
    formula = (row.formula_mt or 0, row.formula_without_mt or 0)
    if [round(mt, 1) for mt in formula] != [
        round(mt, 1) for mt in (row.carrying_mt, row.without_mt)
    ]:
        sentences.append(
            locale.say(
                "Both figures are resulting capacities. The formula, which leaves out the other "
                "limits, gives {with_mt:.1f} Mt against {without_mt:.1f} Mt.",
                with_mt=formula[0],
                without_mt=formula[1],
            )
        )
    return sentences


def _chart(rows: list[_Figure], locale: Locale) -> Chart:
    bars = [
        Bar(
            locale.text(_NAMES[row.method]),
            row.trains_per_day,
            locale.number(row.trains_per_day, 0)
            if row.bound is None
            else f"({locale.number(row.trains_per_day, 0)})",
            palette.NAVY if row.kind == "practical" and row.bound is None else "",
        )
        for row in rows
    ]
    trains = [row.trains_per_day for row in rows if row.bound is None]
    bounds = {row.bound for row in rows if row.bound is not None}
    levels = [Level(locale.say("Proven maximum"), bound) for bound in bounds]
    return Chart(
        locale.say(
            "The methods range from {least:.0f} to {most:.0f} trains a day",
            least=min(trains),
            most=max(trains),
        ),
        bar_chart(bars, levels, locale.say("All trains a day, both directions together"), locale),
        locale.say(
            "Light bars are theoretical capacity and dark ones practical. The bars count passenger "
            "trains too, and leave out the facilities. The resulting capacity starts from the CIS "
            "formula by period, between the points where trains can cross."
        )
        + (" " + locale.say("Figures in brackets cannot be reached.") if bounds else ""),
    )


def _heavy(view: SectionView, row: HeavyTrainRow, locale: Locale) -> list[Block]:
    values = {
        "pairs": row.heavy_pairs,
        "with_mt": row.carrying_mt,
        "without_mt": row.without_mt,
    }
    if row.pays:
        text = locale.say(
            "Heavy trains pay: with {pairs:g} pairs a day the section carries {with_mt:.1f} Mt a "
            "year, against {without_mt:.1f} Mt without them.",
            **values,
        )
    else:
        text = locale.say(
            "Heavy trains do not pay: with {pairs:g} pairs a day the section carries "
            "{with_mt:.1f} Mt a year, against {without_mt:.1f} Mt without them.",
            **values,
        )
    blocks: list[Block] = [
        Heading(locale.say("Heavy trains in {scenario}", scenario=row.scenario)),
        Paragraph(" ".join([text, *_basis(row, locale)])),
    ]
    curve = view.rows(HeavyTrainCurveRow, row.scenario)
    if not curve or row.headway_min is None or row.break_even_headway_min is None:
        return blocks
    by_headway: dict[float, list[HeavyTrainCurveRow]] = defaultdict(list)
    for each in curve:
        by_headway[each.heavy_headway_min].append(each)
    columns = [
        TableColumn(locale.say("Their headway"), "min", 1),
        TableColumn(locale.say("Removal"), digits=2),
        TableColumn(locale.say("Half as many as fit"), "pairs/day", 0),
        TableColumn(locale.say("Resulting capacity"), "Mt/year", 1),
        TableColumn(locale.say("As many as fit"), "pairs/day", 0),
        TableColumn(locale.say("Resulting capacity"), "Mt/year", 1),
    ]
    cells = [
        [
            minutes,
            own[0].removal,
            *(
                value
                for each in (own[(len(own) - 1) // 2], own[-1])
                for value in (each.heavy_pairs, each.carrying_mt)
            ),
        ]
        for minutes, own in by_headway.items()
    ]
    spacing = (
        Message(
            "Trains alternate on single track, so those of one direction are {ordinary:.1f} min "
            "apart.",
            ordinary=row.headway_min,
        )
        if row.alternating
        else Message("Ordinary trains follow at {ordinary:.1f} min.", ordinary=row.headway_min)
    )
    caption = locale.say(
        "{spacing} A heavy train's extra weight is cancelled at a headway of {even:.1f} min, a "
        "removal of {removal:.2f}.",
        spacing=spacing,
        even=row.break_even_headway_min,
        removal=row.break_even_removal,
    )
    if row.times_from:
        caption += " " + locale.say("The table also counts what their running times cost or gain.")
    return [*blocks, Table(columns, cells, caption=caption)]
