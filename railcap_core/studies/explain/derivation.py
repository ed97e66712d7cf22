"""A figure's formula with its numbers, down to the rows and defaults behind them.

Every number here is read from the published results; nothing is worked out again.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from railcap_core.common.errors import MissingInputError, Place
from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction, by_direction
from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    ServiceRemovalRow,
    StretchCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.infrastructure import (
    FREIGHT,
    PASSENGER_CLASSES,
    RunningTimeRow,
    SectionRow,
    ServiceRow,
    StretchRow,
)
from railcap_core.model.tables.notes import InputUsedRow, NoteRow
from railcap_core.model.tables.rows import AnyResultRow, InputRow, column_name
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.studies.study import item_name

FIGURES = ("capacity", "utilisation", "reserve")


@dataclass(frozen=True)
class Step:
    """``text`` states a value and its formula. An input has a ``place`` or a ``default_source``."""

    text: Message
    value: float | None = None
    parts: tuple[Step, ...] = ()
    place: Place | None = None
    default_source: str | None = None

    @property
    def origin(self) -> Message | None:
        place = self.place
        if place and place.sheet:
            return Message(
                '{file}, sheet "{sheet}", row {row}',
                file=place.file,
                sheet=place.sheet,
                row=str(place.row),
            )
        if place:
            return Message("{file}, row {row}", file=place.file, row=str(place.row))
        if self.default_source:
            return Message("default: {source}", source=self.default_source)
        return None


def derive(
    results: Results,
    figure: str,
    scenario: str = CURRENT,
    *,
    forecast: ForecastReserveRow | None = None,
    stretch: StretchCapacityRow | None = None,
) -> Step:
    """Raises MissingInputError where the results have no such figure.

    ``forecast``, a row of forecast_reserve, asks for the reserve against it and not against
    today's traffic. ``stretch``, a row of stretch_capacity, asks for that stretch's capacity.
    """
    deriver = _Deriver(results, forecast.scenario if forecast else scenario)
    if figure == "capacity":
        return deriver.capacity(stretch)
    if figure == "utilisation":
        return deriver.utilisation()
    return deriver.forecast_reserve(forecast) if forecast else deriver.reserve()


def _step(text: Message, *parts: Step | None) -> Step:
    value = text.values.get("value")
    return Step(text, value if isinstance(value, int | float) else None, tuple(filter(None, parts)))


class _Deriver:
    def __init__(self, results: Results, scenario: str) -> None:
        self.results, self.scenario = results, scenario
        self.used = {
            (row.input_table, row.item, row.input_column): row
            for row in results.rows(InputUsedRow)
            if row.scenario in (None, scenario)
        }

    def capacity(self, stretch: StretchCapacityRow | None = None) -> Step:
        section = self._rows(SectionCapacityRow, "capacity")[0]
        stretches = self._rows(StretchCapacityRow, "capacity")
        stretch = stretch or next(row for row in stretches if row.limiting)
        text = Message(
            "Carrying capacity = 365 × {pairs} × ({even:g} + {odd:g}) t × {ratio:g} / "
            "{unevenness:g} = {value:.2f} Mt a year",
            pairs=stretch.freight_pairs,
            even=stretch.weight_even_t,
            odd=stretch.weight_odd_t,
            ratio=section.net_gross_ratio,
            unevenness=section.unevenness,
            value=stretch.carrying_mt,
        )
        return _step(
            text,
            self._freight_pairs(section, stretch),
            self._weight(stretch, "even"),
            self._weight(stretch, "odd"),
            self._norm(SectionRow.net_gross_ratio),
            self._norm(SectionRow.unevenness),
        )

    def utilisation(self) -> Step:
        row = self._rows(UtilisationRow, "utilisation")[0]
        text = Message(
            "Utilisation = {carried:.2f} / {capacity:.2f} = {value:.1f} %",
            carried=row.carried_mt,
            capacity=self._known(row.carrying_mt),
            value=self._known(row.utilisation_pct),
        )
        return _step(text, self._carried(), self.capacity())

    def reserve(self) -> Step:
        row = self._rows(UtilisationRow, "utilisation")[0]
        text = _reserve_text(
            self._known(row.carrying_mt), row.carried_mt, self._known(row.reserve_mt)
        )
        return _step(text, self.capacity(), self._carried())

    def forecast_reserve(self, row: ForecastReserveRow) -> Step:
        key = (row.forecast, row.issued_on, row.year, row.variant)
        stated = [
            self._input(ForecastRow, item_name(*key, direction), ForecastRow.net_t)
            for direction in (None, "even", "odd")
        ]
        if row.basis == "total":
            text = Message("Forecast traffic = {value:.2f} Mt a year", value=row.demand_mt)
            demand = _step(text, *stated)
        else:
            carried = self._carried()
            text = Message(
                "Forecast traffic = {carried:.2f} + {added:.2f} = {value:.2f} Mt a year",
                carried=carried.value or 0,
                added=row.forecast_mt,
                value=row.demand_mt,
            )
            demand = _step(text, carried, *stated)
        return _step(
            _reserve_text(row.carrying_mt, row.demand_mt, row.reserve_mt), self.capacity(), demand
        )

    def _carried(self) -> Step:
        row = self._rows(UtilisationRow, "utilisation")[0]
        text = Message("Carried in the last 12 months = {value:.2f} Mt", value=row.carried_mt)
        if row.annualised:
            text = Message(
                "Carried in a year = the whole months' tonnes × 12 / {months} = {value:.2f} Mt",
                months=row.months,
                value=row.carried_mt,
            )
        months = [
            _input_step(row)
            for key, row in sorted(self.used.items())
            if key[0] == FreightStatRow.TABLE.name
        ]
        return _step(text, *months)

    def _freight_pairs(self, section: SectionCapacityRow, stretch: StretchCapacityRow) -> Step:
        text = Message(
            "Freight pairs = {pairs:.2f} − {removed:.2f}, rounded down = {value} a day",
            pairs=stretch.pairs,
            removed=stretch.removed_pairs,
            value=stretch.freight_pairs,
        )
        throughput = Message(
            "Throughput of {start} – {end} = {usable:.1f} / {period:g} = {value:.2f} pairs a day",
            start=stretch.from_station,
            end=stretch.to_station,
            usable=section.usable_min,
            period=stretch.mean_period_min,
            value=stretch.pairs,
        )
        usable = Message(
            "Usable time = (1440 − {window:g}) × {reliability:g} = {value:.1f} min a day",
            window=self._value(SectionRow.window_min),
            reliability=self._value(SectionRow.reliability),
            value=section.usable_min,
        )
        return _step(
            text,
            _step(
                throughput,
                _step(
                    usable, self._norm(SectionRow.window_min), self._norm(SectionRow.reliability)
                ),
                self._mean_period(stretch),
            ),
            *self._removals(stretch),
        )

    def _mean_period(self, stretch: StretchCapacityRow) -> Step:
        if stretch.tracks > 1:
            text = Message(
                "Period on double track = the longer headway = {value:g} min",
                value=stretch.period_min,
            )
            return _step(text, *self._headways(stretch))
        text = Message(
            "Period = {even:g} + {odd:g} + {intervals:g} = {value:g} min",
            even=self._known(stretch.running_even_min),
            odd=self._known(stretch.running_odd_min),
            intervals=self._known(stretch.intervals_min),
            value=stretch.period_min,
        )
        period = _step(
            text, self._running(stretch, "even"), self._running(stretch, "odd"), self._ends(stretch)
        )
        if not stretch.packet_share:
            return period
        text = Message(
            "Period with packets = ((2 − {share:g}) × {period:g} + {share:g} × "
            "({even:g} + {odd:g})) / 2 = {value:g} min",
            share=stretch.packet_share,
            period=stretch.period_min,
            even=self._known(stretch.headway_even_min),
            odd=self._known(stretch.headway_odd_min),
            value=stretch.mean_period_min,
        )
        share = self._stretch_input(stretch, StretchRow.packet_share)
        return _step(text, period, share, *self._headways(stretch))

    def _ends(self, stretch: StretchCapacityRow) -> Step:
        scheme = self._value(SectionRow.scheme)
        stops, starts = (
            (SectionRow.non_simultaneous_min, SectionRow.deceleration_min),
            (SectionRow.crossing_min, SectionRow.acceleration_min),
        )
        names = {"1": stops, "2": starts}.get(str(scheme), (*starts, *stops))
        text = Message(
            "Station intervals, starts and stops at both ends = {value:g} min",
            value=self._known(stretch.intervals_min),
        )
        return _step(text, *(self._norm(name) for name in (SectionRow.scheme, *names)))

    def _headways(self, stretch: StretchCapacityRow) -> list[Step | None]:
        if self._value(SectionRow.signalling) == "automatic":
            return [self._norm(SectionRow.signalling), self._norm(SectionRow.headway_min)]
        return [
            _step(
                Message(
                    "Headway ({direction}) = {running:g} / {blocks} + {following:g} = "
                    "{value:g} min",
                    direction=direction,
                    running=self._known(
                        by_direction(stretch.running_even_min, stretch.running_odd_min)[direction]
                    ),
                    blocks=stretch.blocks,
                    following=self._value(SectionRow.following_min),
                    value=self._known(
                        by_direction(stretch.headway_even_min, stretch.headway_odd_min)[direction]
                    ),
                ),
                self._running(stretch, direction),
                self._stretch_input(stretch, StretchRow.blocks),
                self._norm(SectionRow.following_min),
            )
            for direction in DIRECTIONS
        ]

    def _removals(self, stretch: StretchCapacityRow) -> list[Step]:
        steps = []
        for row in self._services():
            name = row.train_class
            inputs = [
                self._input(ServiceRow, name, column)
                for column in (ServiceRow.pairs, ServiceRow.removal)
            ]
            values: dict[str, str | float] = {
                "train_class": name,
                "pairs": row.pairs,
                "removal": row.removal,
            }
            if inputs[1] is None and not stretch.limiting:
                text = Message("Paths taken ({train_class}) follow from the headway", **values)
            elif name in PASSENGER_CLASSES:
                text = Message(
                    "Paths taken ({train_class}) = {pairs:g} × {removal:g} = {value:.2f}",
                    value=row.removed_pairs,
                    **values,
                )
            else:
                text = Message(
                    "Paths taken ({train_class}) = {pairs:g} × ({removal:g} − 1) = {value:.2f}",
                    value=row.removed_pairs,
                    **values,
                )
            steps.append(
                _step(text, *inputs, self._input(ServiceRow, name, ServiceRow.headway_min))
            )
        return steps

    def _weight(self, stretch: StretchCapacityRow, direction: Direction) -> Step | None:
        norm = by_direction(SectionRow.weight_even_t, SectionRow.weight_odd_t)[direction]
        column = by_direction(ServiceRow.weight_even_t, ServiceRow.weight_odd_t)[direction]
        special = [
            (self._input(ServiceRow, row.train_class, ServiceRow.pairs), weight)
            for row in self._services()
            if row.train_class not in PASSENGER_CLASSES
            and (weight := self._input(ServiceRow, row.train_class, column))
        ]
        if not special:
            return self._norm(norm)
        text = Message(
            "Mean weight of the {pairs} freight trains ({direction}) = {value:g} t",
            pairs=stretch.freight_pairs,
            direction=direction,
            value=by_direction(stretch.weight_even_t, stretch.weight_odd_t)[direction],
        )
        return _step(text, self._norm(norm), *(step for pair in special for step in pair))

    def _services(self) -> list[ServiceRemovalRow]:
        return self.results.rows(ServiceRemovalRow, self.scenario)

    def _running(self, stretch: StretchCapacityRow, direction: Direction) -> Step | None:
        ends = [stretch.from_station, stretch.to_station][:: 1 if direction == "even" else -1]
        return self._input(RunningTimeRow, item_name(*ends, FREIGHT), RunningTimeRow.minutes)

    def _stretch_input(self, stretch: StretchCapacityRow, column: object) -> Step | None:
        ends = (stretch.from_station, stretch.to_station)
        found = (self._input(StretchRow, item_name(*way), column) for way in (ends, ends[::-1]))
        return next(filter(None, found), None)

    def _norm(self, column: object) -> Step | None:
        return self._input(SectionRow, "", column)

    def _value(self, column: object) -> float | str:
        """Of one of the section's norms."""
        row = self.used[SectionRow.TABLE.name, "", column_name(column)]
        return str(row.text) if row.number is None else row.number

    def _input(self, table: type[InputRow], item: str, column: object) -> Step | None:
        row = self.used.get((table.TABLE.name, item, column_name(column)))
        return _input_step(row) if row else None

    def _known(self, figure: float | None) -> float:
        if figure is None:
            self._rows(SectionCapacityRow, "capacity")
            raise MissingInputError(Message("The line has no freight capacity to compare with."))
        return figure

    def _rows(self, table: type[AnyResultRow], topic: str) -> list[AnyResultRow]:
        if rows := self.results.rows(table, self.scenario if table.TABLE.key else None):
            return rows
        reasons = (
            note.message
            for note in self.results.rows(NoteRow)
            if note.severity == "missing"
            and note.topic in ("line", topic)
            and note.scenario in (None, self.scenario)
        )
        raise MissingInputError(next(reasons, Message("The run has no such figure.")))


def _input_step(row: InputUsedRow) -> Step:
    name = f"{row.input_column} ({row.item})" if row.item else row.input_column
    text = Message("{name} = {value}", name=name, value=str(row.text))
    if row.number is not None:
        text = Message("{name} = {value:.10g}", name=name, value=row.number)
    place = replace(row.place, column=row.input_column) if row.place else None
    return Step(text, row.number, (), place, row.default_source)


def _reserve_text(carrying_mt: float, traffic_mt: float, reserve_mt: float) -> Message:
    return Message(
        "Reserve = {capacity:.2f} − {traffic:.2f} = {value:.2f} Mt a year",
        capacity=carrying_mt,
        traffic=traffic_mt,
        value=reserve_mt,
    )
