"""Single wagons in the order in which they leave: oldest first, and then in station order."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.studies.dispatch.costs import Floats
from railcap_core.studies.dispatch.yard import Yard

if TYPE_CHECKING:
    import polars as pl

_EPOCH = datetime(2000, 1, 1)


def hours_of(moment: datetime) -> float:
    return (moment - _EPOCH).total_seconds() / 3600


def moment_of(hours: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(hours * 3600))


@dataclass(frozen=True)
class Wagons:
    """``station`` indexes the yard's stations; the last, the far end, marks a district wagon."""

    arrived_h: Floats
    station: NDArray[np.int64]
    gross_t: Floats

    def __len__(self) -> int:
        return len(self.station)

    def __getitem__(self, chosen: slice | NDArray[np.int64]) -> Wagons:
        return Wagons(self.arrived_h[chosen], self.station[chosen], self.gross_t[chosen])

    def between(self, start_h: float, end_h: float) -> Wagons:
        """Those that arrived from the start on, and before the end."""
        return self[slice(*np.searchsorted(self.arrived_h, [start_h, end_h]))]


def wagons_of(
    yard: Yard, arrived_h: ArrayLike, station: ArrayLike, count: ArrayLike, group_t: ArrayLike
) -> Wagons:
    """From groups of wagons. A group's weight is NaN where it is not known."""
    counts = np.asarray(count, dtype=np.int64)
    each_t = np.nan_to_num(
        np.asarray(group_t, dtype=float) / np.maximum(counts, 1), nan=yard.norms.wagon_gross_t
    )
    if each_t.size and max(each_t.max(), yard.norms.picked_up_gross_t) > yard.most_gross_t:
        raise MissingInputError(
            Message(
                "A wagon at {yard} is heavier than a whole train may be. Check its "
                "{@wagon_flows.gross_t}.",
                yard=yard.name,
            )
        )
    wagons = Wagons(
        np.repeat(np.asarray(arrived_h, dtype=float), counts),
        np.repeat(np.asarray(station, dtype=np.int64), counts),
        np.repeat(each_t, counts),
    )
    return wagons[np.lexsort((wagons.gross_t, wagons.station, wagons.arrived_h))]


def wagons_in(flows: pl.DataFrame, yard: Yard) -> Wagons:
    """From the yard's rows of wagon_flows. Wagons for the yard itself take no train."""
    flows = flows.filter(flows["destination"] != yard.name)
    return wagons_of(
        yard,
        (flows["arrived_at"] - _EPOCH).dt.total_seconds().to_numpy() / 3600,
        flows["destination"].replace_strict(yard.destinations, default=yard.stops).to_numpy(),
        flows["wagons"].to_numpy(),
        flows["gross_t"].to_numpy(),
    )


def on_hand(flows: pl.DataFrame, moment: datetime) -> pl.DataFrame:
    return flows.filter(
        (flows["arrived_at"] <= moment) & (flows["departed_at"] > moment).fill_null(True)
    )
