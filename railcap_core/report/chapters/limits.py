"""The limits behind the resulting capacity, and the checks behind the verdict."""

from collections.abc import Iterator

from railcap_core.model.tables.capacity import MT
from railcap_core.model.tables.facilities import (
    LOCOMOTIVES,
    STATION_TRACKS,
    FacilityCapacityRow,
    FacilityNeedRow,
)
from railcap_core.model.tables.resulting import FreightTrainRow, ResultingCapacityRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Chapter,
    Paragraph,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.documents.answers import CHECKS, case_name
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.verdicts import limit_name
from railcap_core.report.words.wording import forecast_name, mt, sentences
from railcap_core.studies.verdict.standing import Standing


def build(view: SectionView, locale: Locale) -> Chapter | None:
    standing = Standing(view.results)
    resulting = standing.resulting()
    if resulting is None:
        return None
    # The chapter on the line has told of the tightest stretch.
    cause = "" if resulting.limit_kind == "stretch" else locale.text(resulting.reason)
    blocks: list[Block] = [
        Paragraph(sentences(outcome(resulting, locale) + ".", cause), lead=True),
        _limits(standing, locale),
        _trains(view, locale),
        *_facilities(view, locale),
        *_checks(standing, locale),
        *_unjudged(standing, locale),
    ]
    title = locale.say("The limits and the checks")
    return Chapter(title, blocks, illustrative=standing.is_illustrative)


def outcome(row: ResultingCapacityRow, locale: Locale) -> str:
    """The formula's figure against the resulting one, as a title."""
    formula, resulting = mt(row.formula_mt, locale), mt(row.carrying_mt, locale)
    if formula == resulting:
        return locale.say(
            "No limit that was judged lowers the formula's {mt} Mt a year in both directions",
            mt=formula,
        )
    return locale.say(
        "The limits leave {mt} of the formula's {formula} Mt a year in both directions",
        mt=resulting,
        formula=formula,
    )


def _limits(standing: Standing, locale: Locale) -> Table:
    limits = standing.limits()
    return Table(
        [
            TableColumn(locale.say("Limit")),
            TableColumn(locale.say("Finding")),
            TableColumn(locale.say("Freight"), "pairs/day", 0),
            TableColumn(locale.say("Alone"), MT, 1),
            TableColumn(locale.say("With those above"), MT, 1),
        ],
        [
            [
                limit_name(row.limit_kind, locale),
                row.reason,
                row.freight_pairs,
                row.carrying_mt,
                row.remaining_mt,
            ]
            for row in limits
        ],
        locale.say("What each limit allows"),
        locale.say(
            "The marked limit binds. The first row is the formula's figure. Tonnes are those of "
            "both directions, and a facility's are counted with the trains as stated."
        ),
        {index for index, row in enumerate(limits) if row.binding},
    )


def _trains(view: SectionView, locale: Locale) -> Table:
    trains = view.rows(FreightTrainRow, CURRENT)
    assumed = locale.say("assumed")
    return Table(
        [
            TableColumn(locale.say("Train")),
            TableColumn(locale.say("Stated weight"), "t", 0),
            TableColumn(locale.say("Weight that can run"), "t", 0),
            TableColumn(locale.say("Cut by")),
            TableColumn(locale.say("Length"), "m", 0),
            TableColumn(locale.say("Net share"), digits=2),
        ],
        [
            [
                Cell(
                    locale.label("train_class", row.train_class),
                    remark=locale.say("{direction} direction", direction=row.direction),
                ),
                row.stated_gross_t,
                Cell(row.gross_t, "warning" if row.cut_by else "plain"),
                limit_name(row.cut_by, locale) if row.cut_by else None,
                Cell(row.length_m, remark=assumed * row.length_assumed),
                row.net_gross_ratio,
            ]
            for row in trains
        ],
        locale.say("The trains that can run"),
        locale.say("Weights are gross. The length is that of the train that can run."),
    )


def _facilities(view: SectionView, locale: Locale) -> Iterator[Table]:
    facilities = view.rows(FacilityCapacityRow, CURRENT)
    if not facilities:
        return
    needs = view.rows(FacilityNeedRow, CURRENT)
    rows: list[list[Value | Cell]] = []
    for each in facilities:
        own = [row for row in needs if row.facility == each.facility]
        today = next((row for row in own if row.year is None), None)
        coming = (row for row in own if row.year is not None)
        most = max(coming, key=lambda row: (row.freight_pairs, -(row.year or 0)), default=None)
        rows.append(
            [
                Cell(each.facility, remark=limit_name(each.kind, locale).lower()),
                each.minutes_per_pair,
                each.freight_pairs,
                each.units,
                _need(today, locale),
                _need(most, locale),
            ]
        )
    highest = max(
        (row for row in needs if row.year is not None),
        key=lambda row: (row.freight_pairs, -(row.year or 0)),
        default=None,
    )
    caption = locale.say(
        "Needs are numbers of tracks or locomotives. For other facilities they are the share of "
        "the usable time."
    )
    if highest:
        named = locale.say(
            "The highest forecast is {name}, {year}.",
            name=forecast_name(highest, locale),
            year=highest.year,
        )
        caption = sentences(caption, named)
    columns = [
        TableColumn(locale.say("Facility")),
        TableColumn(locale.say("One pair takes"), "min", 1),
        TableColumn(locale.say("Freight"), "pairs/day", 0),
        TableColumn(locale.say("In place")),
        TableColumn(locale.say("Needed today")),
        TableColumn(locale.say("Needed in the forecast")),
    ]
    yield Table(columns, rows, locale.say("Facilities, and what the traffic needs"), caption)


def _need(row: FacilityNeedRow | None, locale: Locale) -> Cell:
    if row is None:
        return Cell(None)
    counted = row.kind in (STATION_TRACKS, LOCOMOTIVES)
    value = row.units_needed if counted else locale.percent(row.load_pct, 0)
    return Cell(value, "bad" if row.units_needed > row.units else "plain")


def _checks(standing: Standing, locale: Locale) -> Iterator[Table]:
    results = {
        True: Cell(locale.say("holds"), "good"),
        False: Cell(locale.say("fails"), "bad"),
        None: Cell(locale.say("not made")),
    }
    heads = (locale.say("Check"), locale.say("Result"), locale.say("Finding"))
    for verdict in filter(None, (standing.today(), standing.ahead())):
        yield Table(
            [TableColumn(head) for head in heads],
            [
                [CHECKS[row.check_name], results[row.holds], row.reason]
                for row in standing.checks(verdict.horizon)
            ],
            locale.say("The verdict's checks: {case}", case=case_name(verdict, locale)),
        )


def _unjudged(standing: Standing, locale: Locale) -> Iterator[Bullets]:
    titles = {False: locale.say("Not judged"), True: locale.say("Judged on an assumption")}
    for assumed, title in titles.items():
        items = [
            f"{limit_name(row.limit_kind, locale)}. {locale.text(row.reason)}"
            for row in standing.unjudged()
            if row.assumed == assumed
        ]
        if items:
            yield Bullets(items, title)
