"""The formulas of the analytical methods. Each says what it counts: pairs, trains or one way."""

import math
from collections.abc import Sequence

from railcap_core.studies.capacity.formulas import DAY_MIN

UIC_DAY_BUFFER, UIC_PEAK_BUFFER = 0.67, 0.33
UIC_BLOCK_MIN = 0.25
DB_SIMPLIFIED_MIN, DB_SIMPLIFIED_BUFFER_MIN = 435, 2.03


def pairs_by_speed(
    speed_kmh: float, longest_km: float, intervals_min: float, reliability: float
) -> float:
    """Pairs a day on single track, from the mean speed and with no window (A2-4).

    >>> round(pairs_by_speed(44.1, 23.7, 11, 0.93), 2)
    17.74
    """
    return 24 * speed_kmh * reliability / (2 * longest_km + speed_kmh * intervals_min / 60)


def unpaired_trains(
    usable_min: float, period_min: float, headway_min: float, ratio: float
) -> float:
    """Trains both ways when the light direction has ``ratio`` times the heavy one's (derived here).

    Each of 12 pairs takes 60 min, and each of 12 more trains one way 30 min:

    >>> unpaired_trains(1080, 60, 30, 0.5)
    36.0
    """
    return (1 + ratio) * usable_min / (ratio * period_min + (1 - ratio) * headway_min)


def poole_trains(running_min: float, start_and_stop_min: float) -> float:
    """Trains both ways on single track (C1).

    >>> poole_trains(30, 5)
    36.0
    """
    return 2 * DAY_MIN / (2 * running_min + running_min / 2 + start_and_stop_min)


def bianchi_trains(
    use: float, closed_share: float, fast_min: float, slow_to_fast: float, spacing_ratio: float
) -> float:
    """Trains one way on double track, with ``slow_to_fast`` slow ones to each fast one (C2).

    A fast train takes 6 min and two slow ones 9 each, so three take 24 of 0.8 x 0.9 x 1440 min:

    >>> round(bianchi_trains(0.8, 0.1, 6, 2, 1.5), 1)
    129.6
    """
    minutes = use * DAY_MIN * (1 - closed_share)
    return minutes * (1 + slow_to_fast) / (fast_min * (1 + slow_to_fast * spacing_ratio))


def overtaking_delay(fast_trains: float, delay_min: float, spacing_ratio: float) -> float:
    """The share by which being overtaken lengthens a slow train's time (C3, the first).

    >>> overtaking_delay(24, 10, 2)
    0.1
    """
    lost_min = fast_trains * delay_min
    return lost_min * (spacing_ratio - 1) / (spacing_ratio * (DAY_MIN - lost_min))


def fs_trains(factor: float, present: Sequence[tuple[float, float]], freight_min: float) -> float:
    """The trains present, and the freight trains that fill the time left (C3, the second).

    ``present`` has each class's trains and minutes. All minutes include setting the route.

    >>> fs_trains(0.75, [(12, 20)], 30)
    39.0
    """
    free_min = max(0.0, DAY_MIN - math.fsum(trains * minutes for trains, minutes in present))
    return factor * (math.fsum(trains for trains, _ in present) + free_min / freight_min)


def mean_headway_min(trains: Sequence[float], headways_min: Sequence[Sequence[float]]) -> float:
    """Over all successions of two trains, when they come in random order (C5, C13).

    >>> mean_headway_min([1, 3], [[4, 4], [12, 8]])
    7.75
    """
    weighted = (
        first * second * minutes
        for first, row in zip(trains, headways_min, strict=True)
        for second, minutes in zip(trains, row, strict=True)
    )
    return math.fsum(weighted) / math.fsum(trains) ** 2


def db_trains(mean_headway_min: float, buffer_ratio: float) -> float:
    """Trains one way on double track (C4).

    >>> db_trains(8, 0.5)
    120.0
    """
    return DAY_MIN / (mean_headway_min * (1 + buffer_ratio))


def db_simplified_trains(mean_headway_min: float) -> float:
    """Trains one way on double track (C6).

    >>> round(db_simplified_trains(7.97), 1)
    43.5
    """
    return DB_SIMPLIFIED_MIN / (mean_headway_min + DB_SIMPLIFIED_BUFFER_MIN)


def uic_405_trains(mean_headway_min: float, blocks: int = 0) -> float:
    """Trains a day on one track: UIC 405R with the line's blocks (C9-12), 405-2 without (C14).

    >>> round(uic_405_trains(10, 8), 1), round(uic_405_trains(10), 1)
    (77.0, 86.2)
    """
    return DAY_MIN / _uic_405_train_min(mean_headway_min, UIC_DAY_BUFFER, blocks)


def uic_405_peak_trains(mean_headway_min: float, blocks: int) -> float:
    """Trains on one track in the peak hour, by UIC 405R with its smaller buffer (C9, C11-12).

    >>> round(uic_405_peak_trains(10, 8), 2)
    3.92
    """
    return 60 / _uic_405_train_min(mean_headway_min, UIC_PEAK_BUFFER, blocks)


def _uic_405_train_min(mean_headway_min: float, buffer_ratio: float, blocks: int) -> float:
    return mean_headway_min * (1 + buffer_ratio) + UIC_BLOCK_MIN * blocks


def burdett_kozan_trains(mix: Sequence[tuple[float, float]]) -> float:
    """Trains on one track, from each kind's number and minutes there (recalled, not checked).

    >>> burdett_kozan_trains([(1, 10), (3, 30)])
    57.6
    """
    return DAY_MIN * math.fsum(n for n, _ in mix) / math.fsum(n * minutes for n, minutes in mix)


def break_even_headway_min(headway_min: float, heavy_t: float, ordinary_t: float) -> float:
    """The headway at which a heavy train's removal equals its weight in ordinary trains (from D).

    >>> round(break_even_headway_min(10, 8300, 6300), 2), break_even_headway_min(10, 12600, 6300)
    (11.59, 15.0)
    """
    return headway_min * (1 + heavy_t / ordinary_t) / 2


def hourly_net_t(
    headway_min: float,
    heavy_trains: float,
    removal: float,
    weights_t: tuple[float, float],
    net_gross_ratio: float,
) -> float:
    """Net tonnes an hour one way, with so many heavy trains an hour (D); ordinary weight first.

    >>> hourly_net_t(10, 1, 2, (6300, 8300), 0.75)
    25125.0
    """
    paths = 60 / headway_min
    heavy_trains = min(heavy_trains, paths / removal)
    return (
        (paths - heavy_trains * removal) * weights_t[0] + heavy_trains * weights_t[1]
    ) * net_gross_ratio
