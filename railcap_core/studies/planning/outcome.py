"""Whether a programme meets its forecast, and if not, where and by how much it falls short."""

from collections.abc import Mapping, Sequence

from railcap_core.common.messages import Message, in_a_row
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.tables.planning import UpgradeYearRow

ENOUGH = ("not_needed", "met")


def find_outcome(
    years: Sequence[UpgradeYearRow], ready: Mapping[int, int | None]
) -> tuple[str, Message]:
    """``ready`` has, for each year that falls short, the first in which its demand could be met."""
    by_year = {row.year: row for row in years}
    if not ready:
        return _met(years)
    # A year is late only if time alone stands in its way.
    beyond = [year for year, first in ready.items() if first is None or first <= year]
    late = {year: first for year, first in ready.items() if first and year not in beyond}
    sentences = []
    if late:
        sentences.append(
            Message(
                "The measures come too late. {shortfall} That much can be carried from {ready} at "
                "the earliest.",
                shortfall=_shortfall(by_year[min(late)]),
                ready=late[min(late)],
            )
        )
    if not beyond:
        return "late", sentences[0]
    never = Message(
        "The measures on offer are not enough. {shortfall}",
        shortfall=in_a_row(_shortfall(by_year[min(beyond)]), by_year[min(beyond)].limit_reason),
    )
    if sentences and min(late) < min(beyond):
        never = in_a_row(never, _shortfall(by_year[min(late)]))
    return "not_enough", never


def _met(years: Sequence[UpgradeYearRow]) -> tuple[str, Message]:
    last = years[-1]
    if all(row.cost is None for row in years):
        return "not_needed", Message(
            "Today's line carries the demand up to {year}, so no measure is needed.",
            year=last.year,
        )
    if last.busiest_stretch_mt:
        return "met", Message(
            "The programme meets demand on every stretch up to {year}.", year=last.year
        )
    return "met", Message(
        "The programme meets demand up to {year}, when the line can carry {carrying_mt:.1f} Mt "
        "against {demand_mt:.1f} Mt.",
        year=last.year,
        carrying_mt=last.carrying_mt,
        demand_mt=_demand_mt(last),
    )


def _shortfall(row: UpgradeYearRow) -> Message:
    shortfalls = [
        (row.carrying_in(way) / demand_mt, way, demand_mt)
        for way in DIRECTIONS
        if (demand_mt := row.demand_in(way)) and row.carrying_in(way) < demand_mt
    ]
    if shortfalls:
        _, way, demand_mt = min(shortfalls)
        return Message(
            "In {year}, the line carries at most {carrying_mt:.2f} Mt in the "
            "{direction} direction, against a demand of {demand_mt:.2f} Mt.",
            direction=way,
            carrying_mt=row.carrying_in(way),
            demand_mt=demand_mt,
            year=row.year,
        )
    return Message(
        "In {year}, the line carries at most {carrying_mt:.2f} Mt, against a demand "
        "of {demand_mt:.2f} Mt.",
        carrying_mt=row.carrying_mt,
        demand_mt=_demand_mt(row),
        year=row.year,
    )


def _demand_mt(row: UpgradeYearRow) -> float:
    if row.demand_mt is None:
        raise ValueError(f"No outcome rests on {row.year}, whose demand is not known")
    return row.demand_mt
