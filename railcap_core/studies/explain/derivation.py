"""A figure's formula with its numbers, down to the rows and defaults behind them.

Every number here is read from the published results; nothing is worked out again.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from railcap_core.common.errors import MissingInputError, Place
from railcap_core.common.messages import Message
from railcap_core.model.results import Results
from railcap_core.model.tables.infrastructure import FREIGHT, PASSENGER_CLASSES
from railcap_core.model.tables.spec import CURRENT, Row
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
    forecast: Row | None = None,
    stretch: Row | None = None,
) -> Step:
    """Raises MissingInputError where the results have no such figure.

    ``forecast``, a row of forecast_reserve, asks for the reserve against it and not against
    today's traffic. ``stretch``, a row of stretch_capacity, asks for that stretch's capacity.
    """
    deriver = _Deriver(results, forecast["scenario"] if forecast else scenario)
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
            (row["input_table"], row["item"], row["input_column"]): row
            for row in results["inputs_used"]
            if row["scenario"] in (None, scenario)
        }

    def capacity(self, stretch: Row | None = None) -> Step:
        section = self._rows("section_capacity", "capacity")[0]
        stretches = self._rows("stretch_capacity", "capacity")
        stretch = stretch or next(row for row in stretches if row["limiting"])
        text = Message(
            "Carrying capacity = 365 × {pairs} × ({even:g} + {odd:g}) t × {ratio:g} / "
            "{unevenness:g} = {value:.2f} Mt a year",
            pairs=stretch["freight_pairs"],
            even=stretch["weight_even_t"],
            odd=stretch["weight_odd_t"],
            ratio=section["net_gross_ratio"],
            unevenness=section["unevenness"],
            value=stretch["carrying_mt"],
        )
        return _step(
            text,
            self._freight_pairs(section, stretch),
            self._weight(stretch, "even"),
            self._weight(stretch, "odd"),
            self._norm("net_gross_ratio"),
            self._norm("unevenness"),
        )

    def utilisation(self) -> Step:
        row = self._utilisation_row("utilisation_pct")
        text = Message(
            "Utilisation = {carried:.2f} / {capacity:.2f} = {value:.1f} %",
            carried=row["carried_mt"],
            capacity=row["carrying_mt"],
            value=row["utilisation_pct"],
        )
        return _step(text, self._carried(), self.capacity())

    def reserve(self) -> Step:
        row = self._utilisation_row("reserve_mt")
        return _step(_reserve_text(row, row["carried_mt"]), self.capacity(), self._carried())

    def forecast_reserve(self, row: Row) -> Step:
        key = (row["forecast"], row["issued_on"], row["year"], row["variant"])
        stated = [
            self._input("forecasts", item_name(*key, direction), "net_t")
            for direction in (None, "even", "odd")
        ]
        if row["basis"] == "total":
            text = Message("Forecast traffic = {value:.2f} Mt a year", value=row["demand_mt"])
            demand = _step(text, *stated)
        else:
            carried = self._carried()
            text = Message(
                "Forecast traffic = {carried:.2f} + {added:.2f} = {value:.2f} Mt a year",
                carried=carried.value or 0,
                added=row["forecast_mt"],
                value=row["demand_mt"],
            )
            demand = _step(text, carried, *stated)
        return _step(_reserve_text(row, row["demand_mt"]), self.capacity(), demand)

    def _carried(self) -> Step:
        row = self._rows("utilisation", "utilisation")[0]
        text = Message("Carried in the last 12 months = {value:.2f} Mt", value=row["carried_mt"])
        if row["annualised"]:
            text = Message(
                "Carried in a year = the whole months' tonnes × 12 / {months} = {value:.2f} Mt",
                months=row["months"],
                value=row["carried_mt"],
            )
        months = [self._input(*key) for key in sorted(self.used) if key[0] == "freight_stats"]
        return _step(text, *months)

    def _freight_pairs(self, section: Row, stretch: Row) -> Step:
        text = Message(
            "Freight pairs = {pairs:.2f} − {removed:.2f}, rounded down = {value} a day",
            pairs=stretch["pairs"],
            removed=stretch["removed_pairs"],
            value=stretch["freight_pairs"],
        )
        throughput = Message(
            "Throughput of {start} – {end} = {usable:.1f} / {period:g} = {value:.2f} pairs a day",
            start=stretch["from_station"],
            end=stretch["to_station"],
            usable=section["usable_min"],
            period=stretch["mean_period_min"],
            value=stretch["pairs"],
        )
        usable = Message(
            "Usable time = (1440 − {window:g}) × {reliability:g} = {value:.1f} min a day",
            window=self._value("sections", "", "window_min"),
            reliability=self._value("sections", "", "reliability"),
            value=section["usable_min"],
        )
        return _step(
            text,
            _step(
                throughput,
                _step(usable, self._norm("window_min"), self._norm("reliability")),
                self._mean_period(stretch),
            ),
            *self._removals(stretch),
        )

    def _mean_period(self, stretch: Row) -> Step:
        if stretch["tracks"] > 1:
            text = Message(
                "Period on double track = the longer headway = {value:g} min",
                value=stretch["period_min"],
            )
            return _step(text, *self._headways(stretch))
        text = Message(
            "Period = {even:g} + {odd:g} + {intervals:g} = {value:g} min",
            even=stretch["running_even_min"],
            odd=stretch["running_odd_min"],
            intervals=stretch["intervals_min"],
            value=stretch["period_min"],
        )
        period = _step(
            text, self._running(stretch, "even"), self._running(stretch, "odd"), self._ends(stretch)
        )
        if not stretch["packet_share"]:
            return period
        text = Message(
            "Period with packets = ((2 − {share:g}) × {period:g} + {share:g} × "
            "({even:g} + {odd:g})) / 2 = {value:g} min",
            share=stretch["packet_share"],
            period=stretch["period_min"],
            even=stretch["headway_even_min"],
            odd=stretch["headway_odd_min"],
            value=stretch["mean_period_min"],
        )
        share = self._stretch_input(stretch, "packet_share")
        return _step(text, period, share, *self._headways(stretch))

    def _ends(self, stretch: Row) -> Step:
        scheme = self._value("sections", "", "scheme")
        stops, starts = (
            ("non_simultaneous_min", "deceleration_min"),
            ("crossing_min", "acceleration_min"),
        )
        names = {"1": stops, "2": starts}.get(scheme, (*starts, *stops))
        text = Message(
            "Station intervals, starts and stops at both ends = {value:g} min",
            value=stretch["intervals_min"],
        )
        return _step(text, *(self._norm(name) for name in ("scheme", *names)))

    def _headways(self, stretch: Row) -> list[Step | None]:
        if self._value("sections", "", "signalling") == "automatic":
            return [self._norm("signalling"), self._norm("headway_min")]
        return [
            _step(
                Message(
                    "Headway ({direction}) = {running:g} / {blocks} + {following:g} = "
                    "{value:g} min",
                    direction=direction,
                    running=stretch[f"running_{direction}_min"],
                    blocks=stretch["blocks"],
                    following=self._value("sections", "", "following_min"),
                    value=stretch[f"headway_{direction}_min"],
                ),
                self._running(stretch, direction),
                self._stretch_input(stretch, "blocks"),
                self._norm("following_min"),
            )
            for direction in ("even", "odd")
        ]

    def _removals(self, stretch: Row) -> list[Step]:
        steps = []
        for row in self._services():
            name = row["train_class"]
            inputs = [self._input("services", name, column) for column in ("pairs", "removal")]
            values = {"train_class": name, "pairs": row["pairs"], "removal": row["removal"]}
            if inputs[1] is None and not stretch["limiting"]:
                text = Message("Paths taken ({train_class}) follow from the headway", **values)
            elif name in PASSENGER_CLASSES:
                text = Message(
                    "Paths taken ({train_class}) = {pairs:g} × {removal:g} = {value:.2f}",
                    value=row["removed_pairs"],
                    **values,
                )
            else:
                text = Message(
                    "Paths taken ({train_class}) = {pairs:g} × ({removal:g} − 1) = {value:.2f}",
                    value=row["removed_pairs"],
                    **values,
                )
            steps.append(_step(text, *inputs, self._input("services", name, "headway_min")))
        return steps

    def _weight(self, stretch: Row, direction: str) -> Step | None:
        column = f"weight_{direction}_t"
        special = [
            (self._input("services", row["train_class"], "pairs"), weight)
            for row in self._services()
            if row["train_class"] not in PASSENGER_CLASSES
            and (weight := self._input("services", row["train_class"], column))
        ]
        if not special:
            return self._norm(column)
        text = Message(
            "Mean weight of the {pairs} freight trains ({direction}) = {value:g} t",
            pairs=stretch["freight_pairs"],
            direction=direction,
            value=stretch[column],
        )
        return _step(text, self._norm(column), *(step for pair in special for step in pair))

    def _services(self) -> list[Row]:
        return [row for row in self.results["service_removal"] if row["scenario"] == self.scenario]

    def _running(self, stretch: Row, direction: str) -> Step | None:
        ends = [stretch["from_station"], stretch["to_station"]][:: 1 if direction == "even" else -1]
        return self._input("running_times", item_name(*ends, FREIGHT), "minutes")

    def _stretch_input(self, stretch: Row, column: str) -> Step | None:
        ends = (stretch["from_station"], stretch["to_station"])
        found = (self._input("stretches", item_name(*way), column) for way in (ends, ends[::-1]))
        return next(filter(None, found), None)

    def _norm(self, column: str) -> Step | None:
        return self._input("sections", "", column)

    def _value(self, table: str, item: str, column: str) -> Any:
        row = self.used[table, item, column]
        return row["text"] if row["number"] is None else row["number"]

    def _input(self, table: str, item: str, column: str) -> Step | None:
        row = self.used.get((table, item, column))
        if row is None:
            return None
        name = f"{column} ({item})" if item else column
        text = Message("{name} = {value}", name=name, value=row["text"])
        if row["number"] is not None:
            text = Message("{name} = {value:.10g}", name=name, value=row["number"])
        place = Place.of(row, column) if row["source_file"] else None
        return Step(text, row["number"], (), place, row["default_source"])

    def _utilisation_row(self, column: str) -> Row:
        row = self._rows("utilisation", "utilisation")[0]
        if row[column] is None:
            self._rows("section_capacity", "capacity")
            raise MissingInputError(Message("The line has no freight capacity to compare with."))
        return row

    def _rows(self, table: str, topic: str) -> list[Row]:
        rows = [r for r in self.results[table] if r.get("scenario", self.scenario) == self.scenario]
        if rows:
            return rows
        reasons = (
            Message.from_json(note["message_parts"])
            for note in self.results["notes"]
            if note["severity"] == "missing"
            and note["topic"] in ("line", topic)
            and note["scenario"] in (None, self.scenario)
        )
        raise MissingInputError(next(reasons, Message("The run has no such figure.")))


def _reserve_text(row: Row, traffic_mt: float) -> Message:
    return Message(
        "Reserve = {capacity:.2f} − {traffic:.2f} = {value:.2f} Mt a year",
        capacity=row["carrying_mt"],
        traffic=traffic_mt,
        value=row["reserve_mt"],
    )
