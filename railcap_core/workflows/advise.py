"""Advice for a yard at one moment, from what a workspace holds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

import polars as pl

from railcap_core.common.choosing import choose, with_hint
from railcap_core.common.errors import MissingInputError, RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key, nearest
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.settings import Settings
from railcap_core.model.tables.dispatch import CostRateRow, YardRow
from railcap_core.studies.dispatch.advice import Advice, Option, advise
from railcap_core.studies.dispatch.arrivals import Arrivals, estimate_arrivals
from railcap_core.studies.dispatch.costs import Costs
from railcap_core.studies.dispatch.section import advice_warnings, yard_of
from railcap_core.studies.dispatch.wagons import Wagons, hours_of, on_hand, wagons_in, wagons_of
from railcap_core.studies.dispatch.yard import Yard, halt_warnings, rates_for
from railcap_core.studies.section import start_study
from railcap_core.warehouse.connection import Connection, fetch, scalar
from railcap_core.warehouse.section_inputs import read_section_inputs

Group = tuple[str, int, float | None]  # a destination as typed, its wagons, and their weight
_NO_HISTORY_YET = datetime(9000, 1, 1)


@dataclass(frozen=True)
class YardAdvice:
    section: str
    yard: Yard
    at: datetime | None
    advice: Advice
    currency: str | None
    arrivals: Arrivals | None
    warnings: list[Message]
    is_illustrative: bool

    def consist(self, option: Option) -> list[tuple[str, int, float]]:
        """Each destination, with its wagons and their gross weight."""
        wagons = option.wagons
        return [
            (name, int(bound.sum()), float(wagons.gross_t[bound].sum()))
            for index, name in enumerate(self.yard.stations)
            if wagons and (bound := wagons.station == index).any()
        ]


def advise_yard(
    con: Connection,
    settings: Settings,
    station: str | None,
    section: str | None,
    waiting: Sequence[Group] | None,
    at: datetime | None,
) -> YardAdvice:
    """For the wagons typed in or else those on hand. Without a time, it is the last arrival's."""
    names = _StationNames(con, settings)
    station, section = _find_yard(con, names, station, section)
    last = "SELECT max(arrived_at) FROM wagon_flows WHERE section = ? AND station = ?"
    at = at or scalar(con, last, [section, station])
    now = at or _NO_HISTORY_YET
    found = read_section_inputs(con, date(now.year, now.month, 1), [section], settings=settings)
    inputs = found[0]
    row = next(each for each in inputs.resolve(YardRow) if each.station == station)
    yard = yard_of(start_study(inputs), row)
    frame = inputs.frames.get("wagon_flows")
    flows = None if frame is None else frame.filter(frame["station"] == station)
    arrivals = (
        None if flows is None else estimate_arrivals(yard, wagons_in(flows, yard), hours_of(now))
    )
    warnings: list[Message] = []
    costs = _costs(yard, inputs, now, warnings)
    if waiting is None:
        wagons = _on_hand(con, section, yard, flows, now, warnings)
    else:
        stations = [names.destination(name, yard, section) for name, _, _ in waiting]
        typed = {name_key(names.meant(name)) for name, _, _ in waiting}
        warnings += halt_warnings(yard, [name for name, _ in yard.halts if name_key(name) in typed])
        weights_t = [gross_t or math.nan for *_, gross_t in waiting]
        wagons = wagons_of(
            yard,
            [hours_of(now)] * len(waiting),
            stations,
            [group[1] for group in waiting],
            weights_t,
        )
    advice = advise(yard, wagons, hours_of(now), costs, arrivals)
    warnings += advice_warnings(yard, costs, arrivals)
    made_up = any(each.provenance.illustrative for each in (row, *inputs.rows(CostRateRow)))
    made_up = made_up or (flows is not None and bool(flows["illustrative"].any()))
    return YardAdvice(
        section,
        yard,
        at,
        advice,
        costs.rates.currency if costs else None,
        arrivals,
        warnings,
        made_up,
    )


class _StationNames:
    def __init__(self, con: Connection, settings: Settings) -> None:
        self._con = con
        self._aliases = {
            name_key(written): meant for written, meant in settings.aliases.stations.items()
        }
        rows = fetch(con, "SELECT DISTINCT station, code FROM stations ORDER BY ALL")
        self._coded = {row["code"]: row["station"] for row in rows if row["code"]}
        self._known = {name_key(row["station"]) for row in rows}

    def meant(self, written: str) -> str:
        meant = self._aliases.get(name_key(written), written)
        return str(self._coded.get(meant, meant))

    def destination(self, written: str, yard: Yard, section: str) -> int:
        """Its index among the yard's stations. One known elsewhere lies beyond the far end."""
        key = name_key(self.meant(written))
        if key in (keys := {name_key(name): at for name, at in yard.destinations.items()}):
            return keys[key]
        if key == name_key(yard.name):
            raise RailcapError(
                Message(
                    '"{written}" is the yard itself, so its wagons take no train.', written=written
                )
            )
        if key not in self._known:
            seen = fetch(
                self._con,
                "SELECT DISTINCT destination FROM wagon_flows WHERE station = ?",
                [yard.name],
            )
            if key not in {name_key(row["destination"]) for row in seen}:
                close = nearest(written, yard.stations)
                cause = Message(
                    'The destination "{name}" is unknown: it is no station of {section} '
                    "or of another section.",
                    name=written,
                    section=section,
                )
                listed = Message("There is: {names}", names=", ".join(yard.stations) + ".")
                raise RailcapError(with_hint(cause, close, listed))
        return yard.stops


def _find_yard(
    con: Connection, names: _StationNames, station: str | None, section: str | None
) -> tuple[str, str]:
    yards = fetch(con, "SELECT station, section FROM yards")
    if not yards:
        raise RailcapError(
            Message("No yard is loaded. Add a file with the table {@yards}, and calculate.")
        )
    station = choose("station", station and names.meant(station), (row["station"] for row in yards))
    return station, choose(
        "section", section, (row["section"] for row in yards if row["station"] == station)
    )


def _costs(
    yard: Yard, inputs: SectionInputs, now: datetime, warnings: list[Message]
) -> Costs | None:
    try:
        return Costs(yard, rates_for(yard, inputs, now.date()))
    except MissingInputError as missing:
        warnings.append(missing.message)
        return None


def _on_hand(
    con: Connection,
    section: str,
    yard: Yard,
    flows: pl.DataFrame | None,
    now: datetime,
    warnings: list[Message],
) -> Wagons:
    if flows is None or not (flows["arrived_at"] <= now).any():
        raise RailcapError(
            Message(
                "wagon_flows has no wagons at {yard} in the months up to {time}. "
                "Type them in with --waiting.",
                yard=yard.name,
                time=f"{now:%Y-%m-%d %H:%M}",
            )
        )
    waiting = on_hand(flows, now)
    warnings += halt_warnings(yard, set(waiting["destination"]))
    wagons = wagons_in(waiting, yard)
    recorded = "SELECT count(departed_at) FROM wagon_flows WHERE section = ? AND station = ?"
    if not scalar(con, recorded, [section, yard.name]):
        if len(wagons) > yard.most_wagons:
            raise RailcapError(
                Message(
                    "wagon_flows records no departures from {yard}, so it cannot tell which "
                    "wagons are on hand. Fill in departed_at, or type them in with --waiting.",
                    yard=yard.name,
                )
            )
        warnings.append(
            Message(
                "{@wagon_flows} records no departures ({@wagon_flows.departed_at}) from {yard}. "
                "All {count} wagons that had arrived are taken to be on hand.",
                yard=yard.name,
                count=len(wagons),
            )
        )
    return wagons
