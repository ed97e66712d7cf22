"""A train's cost in the five parts of the mixed-train paper (docs/methods.md, B2-4).

The paper gives the rates but not the measures, so these are built here from time norms. What
every wagon costs on any train, its *carriage*, is kept apart from the train's *handling*, since
only handling and waiting depend on the choice of train.
"""

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from railcap_core.model.tables.dispatch import CostRateRow
from railcap_core.studies.dispatch.performance import daily_km, productivity_tkm
from railcap_core.studies.dispatch.yard import Yard

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
_Amount = TypeVar("_Amount")


class Parts(NamedTuple, Generic[_Amount]):
    forming: _Amount
    stations: _Amount
    running: _Amount
    arrival: _Amount
    sorting: _Amount


@dataclass(frozen=True)
class TrainCost:
    """By part. The cost of forming includes the wagons' wait, and its hours their mean wait."""

    costs: Parts[float]
    hours: Parts[float]
    productivity_tkm: float

    @property
    def total(self) -> float:
        return sum(self.costs)


class Costs:
    def __init__(self, yard: Yard, rates: CostRateRow) -> None:
        self.yard, self.rates = yard, rates
        self._km, self._running_h = np.array(yard.km), np.array(yard.running_h)
        self._stop_h = (yard.norms.stop_min + yard.start_and_stop_min) / 60
        self._through_h = float(self._running_h[-1]) + yard.start_and_stop_min / 60

    def handling(
        self, set_down: Floats, district: Floats | float, stops: Floats | None = None
    ) -> Floats:
        """``set_down`` has the wagons for each intermediate station on its last axis.

        ``stops`` is the chance of each stop, where those are only expected numbers.
        """
        return np.asarray(sum(self._handling_parts(set_down, district, stops)))

    def carriage(self, station: NDArray[np.int64], gross_t: Floats) -> Floats:
        """Of wagons to the given stations, and of those picked up there in their place."""
        norms = self.yard.norms
        hours = self._running_h[station] + norms.picked_up_share * (
            self._running_h[-1] - self._running_h[station]
        )
        tkm = self._tkm(station, gross_t)
        return np.asarray(self.rates.wagon_hour * hours + (self.rates.gross_tkm or 0) * tkm)

    def shares(self) -> tuple[float, float]:
        """A wagon's share of a full pickup train that stops everywhere, and of a district train."""
        wagons, stops = self.yard.most_wagons, self.yard.stops
        pickup = self.handling(np.full(stops, wagons / max(1, stops)), 0)
        return float(pickup) / wagons, float(self.handling(np.zeros(stops), wagons)) / wagons

    def of_train(self, station: NDArray[np.int64], gross_t: Floats, waited_h: Floats) -> TrainCost:
        yard, norms = self.yard, self.yard.norms
        counts = np.bincount(station, minlength=yard.stops + 1).astype(float)
        handling = Parts(*map(float, self._handling_parts(counts[:-1], counts[-1], None)))
        costs = handling._replace(
            forming=handling.forming + self.rates.wagon_hour * float(waited_h.sum()),
            running=handling.running + float(self.carriage(station, gross_t).sum()),
        )
        stops = int(np.count_nonzero(counts[:-1]))
        hours = Parts(
            forming=(norms.forming_min + stops * norms.group_forming_min + norms.departure_min)
            / 60,
            stations=stops * self._stop_h,
            running=self._through_h,
            arrival=norms.arrival_min / 60,
            sorting=norms.sorting_min / 60,
        )
        length_km = yard.km[-1] or 1
        mean_t = float(self._tkm(station, gross_t).sum()) / length_km
        km = daily_km(yard, hours.stations + hours.running)
        hours = hours._replace(forming=hours.forming + float(waited_h.mean()))
        return TrainCost(costs, hours, productivity_tkm(mean_t, km, norms.auxiliary_run_ratio))

    def _tkm(self, station: NDArray[np.int64], gross_t: Floats) -> Floats:
        norms = self.yard.norms
        onward_km = self._km[-1] - self._km[station]
        tkm: Floats = (
            gross_t * self._km[station]
            + norms.picked_up_share * norms.picked_up_gross_t * onward_km
        )
        return tkm

    def _handling_parts(
        self, set_down: Floats, district: Floats | float, stops: Floats | None
    ) -> Parts[Floats]:
        norms, rates = self.yard.norms, self.rates
        stops = (set_down > 0).astype(float) if stops is None else stops
        pickup, stop_count = set_down.sum(axis=-1), stops.sum(axis=-1)
        wagons = pickup + district
        # Each stop holds the whole train, less what earlier stops took off and did not replace.
        gone = (1 - norms.picked_up_share) * (set_down.cumsum(axis=-1) - set_down)
        held_wagon_stops = wagons * stop_count - (gone * stops).sum(axis=-1)
        arriving = district + norms.picked_up_share * pickup
        shunting_h = (norms.forming_min + stop_count * norms.group_forming_min) / 60
        with_train = rates.train_hour + rates.wagon_hour * wagons
        return Parts(
            forming=shunting_h * (rates.shunting_hour + rates.wagon_hour * wagons)
            + norms.departure_min / 60 * with_train,
            stations=self._stop_h
            * (rates.train_hour * stop_count + rates.wagon_hour * held_wagon_stops)
            + stop_count * norms.stop_kwh * (rates.kwh or 0),
            running=self._running_h[-1] * rates.train_hour
            + self.yard.start_and_stop_min / 60 * with_train
            + norms.locomotive_t * self._km[-1] * (rates.gross_tkm or 0),
            arrival=norms.arrival_min / 60 * (rates.train_hour + rates.wagon_hour * arriving),
            sorting=norms.sorting_min / 60 * (rates.shunting_hour + rates.wagon_hour * arriving),
        )
