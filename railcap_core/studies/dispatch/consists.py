"""The trains that can be made up from the wagons waiting, within the norms."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap_core.studies.dispatch.costs import Floats
from railcap_core.studies.dispatch.wagons import Wagons
from railcap_core.studies.dispatch.yard import DISTRICT, MIXED, PICKUP, TRAIN_KINDS, Yard

# Sums of weights are not exact.
SLACK_T = 1e-6


class Stock(NamedTuple):
    """Of each class, how many wagons have left and how many have arrived."""

    pickups_sent: int
    districts_sent: int
    pickups_arrived: int
    districts_arrived: int

    @property
    def pickup(self) -> int:
        return self.pickups_arrived - self.pickups_sent

    @property
    def district(self) -> int:
        return self.districts_arrived - self.districts_sent


class Consist(NamedTuple):
    """The next so many wagons of each class. ``gross_t`` is that on the heaviest stretch."""

    pickups_before: int
    districts_before: int
    pickup: int
    district: int
    gross_t: float
    full: bool

    @property
    def kind(self) -> str:
        return MIXED if self.pickup and self.district else PICKUP if self.pickup else DISTRICT


class Sidings:
    """A yard's wagons as two queues, with running totals that make any consist quick to weigh."""

    def __init__(self, yard: Yard, wagons: Wagons) -> None:
        self.yard, self.wagons = yard, wagons
        is_pickup = wagons.station < yard.stops
        self.pickups, self.districts = np.flatnonzero(is_pickup), np.flatnonzero(~is_pickup)
        self.pickups_among_first: list[int] = running_total(is_pickup).astype(int).tolist()
        bound_for = wagons.station[self.pickups, None] == np.arange(yard.stops)
        self._set_down = running_total(bound_for)
        self.pickup_t = running_total(wagons.gross_t[self.pickups])
        self.district_t = running_total(wagons.gross_t[self.districts])
        # What swapping each wagon for one picked up adds to the train, by station.
        added_t = (
            yard.norms.picked_up_share * yard.norms.picked_up_gross_t - wagons.gross_t[self.pickups]
        )
        self._added_t = (
            running_total(bound_for * added_t[:, None]).cumsum(axis=1)
            if (added_t > 0).any()
            else None
        )
        self._full_t = yard.most_gross_t - yard.norms.short_t - SLACK_T
        # A replay asks at every arrival, and a list gives single numbers far sooner than an array.
        self._pickup_t: list[float] = self.pickup_t.tolist()
        self._district_t: list[float] = self.district_t.tolist()
        # What ``consists`` has found since the last train left.
        self._sent: tuple[int, int] | None = None
        self._longest: list[int] = []
        self._formed: dict[tuple[str, int, bool], Consist | None] = {}

    def stock(self, pickups_sent: int, districts_sent: int, arrived: int) -> Stock:
        pickups = self.pickups_among_first[arrived]
        return Stock(pickups_sent, districts_sent, pickups, arrived - pickups)

    def set_down(self, first: NDArray[np.int64] | int, last: NDArray[np.int64] | int) -> Floats:
        counts: Floats = self._set_down[last] - self._set_down[first]
        return counts

    def heaviest_t(self, first: NDArray[np.int64] | int, last: NDArray[np.int64] | int) -> Floats:
        """The pickup wagons' weight on the stretch where they, and those picked up, weigh most."""
        gross_t: Floats = self.pickup_t[last] - self.pickup_t[first]
        if self._added_t is None:
            return gross_t
        added_t: Floats = (self._added_t[last] - self._added_t[first]).max(axis=-1, initial=0)
        return gross_t + added_t

    def members(self, consist: Consist) -> Wagons:
        """In the order of the train: by station."""
        pickups = self.pickups[consist.pickups_before :][: consist.pickup]
        chosen = np.concatenate(
            [pickups, self.districts[consist.districts_before :][: consist.district]]
        )
        return self.wagons[chosen[np.argsort(self.wagons.station[chosen], kind="stable")]]

    def may_be_full(self, stock: Stock, may_mix: bool) -> bool:
        """Whether the waiting wagons are near enough to a train to look closer."""
        pickup, district = stock.pickup, stock.district
        return any(
            sum(wagons) >= self.yard.fewest_wagons or self._gross_t(stock, *wagons) >= self._full_t
            for wagons in ([(pickup, district)] if may_mix else [(pickup, 0), (0, district)])
        )

    def consists(self, stock: Stock) -> dict[str, Consist]:
        """The longest train of each kind. A mixed one takes the oldest wagons of both classes.

        Where those are all of one class, it is no mixed train, and is left out.
        """
        if stock[:2] != self._sent:
            self._sent, self._formed = stock[:2], {}
            self._longest = [self._most_that_fit(kind, stock) for kind in TRAIN_KINDS]
        pickup, district = stock.pickup, stock.district
        found = {}
        for kind, waiting, longest in zip(
            TRAIN_KINDS, (district, pickup, pickup + district), self._longest, strict=True
        ):
            leaves_some = waiting > longest
            wagons = longest if leaves_some else waiting
            key = (kind, wagons, leaves_some)
            if key not in self._formed:
                self._formed[key] = self._consist(kind, stock, wagons, leaves_some)
            if consist := self._formed[key]:
                found[kind] = consist
        return found

    def _consist(self, kind: str, stock: Stock, wagons: int, leaves_some: bool) -> Consist | None:
        pickup, district = self._split(kind, stock, wagons)
        gross_t = self._gross_t(stock, pickup, district)
        full = wagons >= self.yard.fewest_wagons or leaves_some or gross_t >= self._full_t
        consist = Consist(stock.pickups_sent, stock.districts_sent, pickup, district, gross_t, full)
        return consist if wagons and consist.kind == kind else None

    def _split(self, kind: str, stock: Stock, wagons: int) -> tuple[int, int]:
        if kind != MIXED:
            return (wagons, 0) if kind == PICKUP else (0, wagons)
        first = stock.pickups_sent + stock.districts_sent + wagons
        pickup = min(wagons, max(0, self.pickups_among_first[first] - stock.pickups_sent))
        return pickup, wagons - pickup

    def _gross_t(self, stock: Stock, pickup: int, district: int) -> float:
        first = stock.pickups_sent
        if self._added_t is None:
            pickups_t = self._pickup_t[first + pickup] - self._pickup_t[first]
        else:
            pickups_t = float(self.heaviest_t(first, first + pickup)) if pickup else 0
        first = stock.districts_sent
        return pickups_t + self._district_t[first + district] - self._district_t[first]

    def _most_that_fit(self, kind: str, stock: Stock) -> int:
        """It looks past the wagons that have arrived, but only those are ever taken."""
        pickups = len(self.pickups) - stock.pickups_sent
        districts = len(self.districts) - stock.districts_sent
        left = {PICKUP: pickups, DISTRICT: districts, MIXED: pickups + districts}[kind]
        return bisect_right(
            range(1, min(left, self.yard.most_wagons) + 1),
            self.yard.most_gross_t + SLACK_T,
            key=lambda wagons: self._gross_t(stock, *self._split(kind, stock, wagons)),
        )


def running_total(values: NDArray[np.bool_] | Floats) -> Floats:
    """With a row of zeros first, so that entry n is the total of the first n."""
    return np.concatenate(
        [np.zeros((1, *values.shape[1:])), np.cumsum(values, axis=0, dtype=float)]
    )
