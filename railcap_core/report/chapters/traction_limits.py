"""The weight limits of every scenario, and the trains that break them."""

from railcap_core.common.messages import Message
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traction_results import WeightLimitsRow
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Heading,
    SmallPrint,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import by_reason

_CAUSES = {
    "ruling_gradient": Message("ruling gradient"),
    "restarting": Message("restarting"),
    "stalling": Message("stalling"),
    "track_length": Message("track length"),
}


def limit_finding(view: SectionView, locale: Locale) -> str:
    """What becomes of today's trains where they break a limit, else the room to spare."""
    rows = _rows(view)
    if broken := _findings([row for row in rows if row.scenario == CURRENT], locale):
        return broken[0]
    today = [r for r in rows if (r.scenario, r.train_class, r.fits) == (CURRENT, FREIGHT, True)]
    if len(today) < 2:
        return ""
    return locale.say(
        "Even trains may weigh up to {even_limit:.0f} t and odd ones {odd_limit:.0f} t; the norms "
        "are {even:.0f} t and {odd:.0f} t.",
        even_limit=_whole_t(today[0].limit_t),
        odd_limit=_whole_t(today[1].limit_t),
        even=today[0].gross_t,
        odd=today[1].gross_t,
    )


def limit_blocks(view: SectionView, locale: Locale) -> list[Block]:
    rows = [row for row in _rows(view) if row.binding]
    if not rows:
        return []
    table = Table(
        [
            TableColumn(locale.say("Scenario")),
            TableColumn(locale.say("Direction")),
            TableColumn(locale.say("Locomotive")),
            TableColumn(locale.say("Stated weight"), "t", 0),
            TableColumn(locale.say("Ruling gradient"), "t", 0),
            TableColumn(locale.say("Restarting"), "t", 0),
            TableColumn(locale.say("Track length"), "t", 0),
            TableColumn(locale.say("Limited by")),
            TableColumn(locale.say("Weight that runs"), "t", 0),
        ],
        [_cells(row, locale) for row in rows],
        caption=locale.say(
            "Each cause allows the gross weight shown; a weight in bold is over the limit. A dash "
            "means that the cause sets no limit, or that its inputs are not given."
        ),
    )
    sources = {row.locomotive: row.locomotive_source for row in rows}
    small_print = [f"{name}: {source}" for name, source in sources.items() if source]
    blocks: list[Block] = [Heading(locale.say("Weight limits")), table]
    if findings := _findings(rows, locale):
        blocks.append(Bullets(findings))
    return [*blocks, SmallPrint(small_print)] if small_print else blocks


def _findings(rows: list[WeightLimitsRow], locale: Locale) -> list[str]:
    found = ((row.scenario, locale.text(row.finding)) for row in rows if row.finding)
    return by_reason(found, locale)


def _rows(view: SectionView) -> list[WeightLimitsRow]:
    """In the report's order of scenarios; those without a capacity come last."""
    order = {name: index for index, name in enumerate(dict.fromkeys([CURRENT, *view.scenarios]))}
    return sorted(
        view.rows(WeightLimitsRow),
        key=lambda row: (
            order.get(row.scenario, len(order)),
            row.scenario,
            row.train_class != FREIGHT,
            row.train_class,
            row.direction,
        ),
    )


def _cells(row: WeightLimitsRow, locale: Locale) -> list[Value | Cell]:
    count, name = row.locomotive_count, row.locomotive
    train_class = locale.label("train_class", row.train_class)
    return [
        Cell(
            locale.label("scenario", row.scenario),
            remark="" if row.train_class == FREIGHT else train_class,
        ),
        locale.label("direction", row.direction),
        f"{count} × {name}" if count > 1 else name,
        row.gross_t if row.fits else Cell(row.gross_t, "bad"),
        *map(_whole_t, (row.gradient_limit_t, row.restart_limit_t, row.length_limit_t)),
        _CAUSES[row.binding] if row.binding else None,
        row.running_t,
    ]


def _whole_t(limit_t: float | None) -> float | None:
    """A limit is never shown rounded up."""
    return None if limit_t is None else limit_t // 1
