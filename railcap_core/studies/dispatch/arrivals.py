"""Coming arrivals, estimated from a yard's past."""

from dataclasses import dataclass

import numpy as np

from railcap_core.studies.dispatch.costs import Floats
from railcap_core.studies.dispatch.wagons import Wagons
from railcap_core.studies.dispatch.yard import Yard

HISTORY_H = 28 * 24
ENOUGH_H, ENOUGH_ARRIVALS = 7 * 24, 20


@dataclass(frozen=True)
class Arrivals:
    """Wagons come in batches, at random times. A batch is all that has one time of arrival."""

    batches_per_h: float
    batches: Floats  # the pickup and the district wagons of each past batch
    station_shares: Floats  # of the pickup wagons
    group_wagons: float  # the mean number that a batch has for one intermediate station
    wagon_gross_t: float
    history_h: float

    @property
    def per_h(self) -> Floats:
        """Pickup and district wagons an hour."""
        per_h: Floats = self.batches_per_h * self.batches.mean(axis=0)
        return per_h

    @property
    def is_sure(self) -> bool:
        return self.history_h >= ENOUGH_H and len(self.batches) >= ENOUGH_ARRIVALS


def estimate_arrivals(yard: Yard, wagons: Wagons, now_h: float) -> Arrivals | None:
    """From the four weeks up to now, and nothing later. None with fewer than two arrivals."""
    past = wagons.between(now_h - HISTORY_H, np.nextafter(now_h, np.inf))
    times, batch = np.unique(past.arrived_h, return_inverse=True)
    if len(times) < 2:
        return None
    is_pickup = past.station < yard.stops
    batches = np.stack([np.bincount(batch, is_pickup), np.bincount(batch, ~is_pickup)], axis=1)
    pickups = np.bincount(past.station[is_pickup], minlength=yard.stops)[: yard.stops]
    groups = len(np.unique(batch[is_pickup] * yard.stops + past.station[is_pickup]))
    history_h = now_h - float(times[0])
    return Arrivals(
        batches_per_h=(len(times) - 1) / history_h,
        batches=batches.astype(float),
        station_shares=pickups / max(1, pickups.sum()),
        group_wagons=float(pickups.sum() / groups) if groups else 1.0,
        wagon_gross_t=float(past.gross_t.mean()),
        history_h=history_h,
    )
