"""The weight limits of every scenario, and the trains that break them."""

from railcap_core.common.messages import Message
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traction_results import WeightLimitsRow
from railcap_core.report.blocks import Block, Cell, Heading, SmallPrint, Table, TableColumn, Value
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale

_CAUSES = {
    "ruling_gradient": Message("ruling gradient"),
    "restarting": Message("restarting"),
    "track_length": Message("track length"),
}


def limit_finding(view: SectionView, locale: Locale) -> str:
    """A breach on today's line comes first, then one in a scenario, then the room to spare."""
    rows = _rows(view)
    broken = next((row for row in rows if row.fits is False), None)
    if broken and broken.binding:
        breach = (broken.gross_t, broken.limit_t, broken.binding)
        alike = [r.scenario for r in rows if (r.gross_t, r.limit_t, r.binding) == breach]
        return locale.say(
            "Trains of {weight:.0f} t are over the limit of {limit:.0f} t set by {cause} "
            "({scenarios}).",
            weight=broken.gross_t,
            limit=_whole_t(broken.limit_t),
            cause=_CAUSES[broken.binding],
            scenarios=locale.join([locale.label("scenario", s) for s in dict.fromkeys(alike)]),
        )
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
            TableColumn(locale.say("Weight"), "t", 0),
            TableColumn(locale.say("Ruling gradient"), "t", 0),
            TableColumn(locale.say("Restarting"), "t", 0),
            TableColumn(locale.say("Track length"), "t", 0),
            TableColumn(locale.say("Limited by")),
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
    return [*blocks, SmallPrint(small_print)] if small_print else blocks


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
    ]


def _whole_t(limit_t: float | None) -> float | None:
    """A limit is never shown rounded up."""
    return None if limit_t is None else limit_t // 1
