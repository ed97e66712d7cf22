"""The capacity formulas, each with its source and a worked example."""

import math

DAY_MIN = 1440
YEAR_DAYS = 365
TONNES_PER_MT = 1e6

# Keeps 13.999999999999998 pairs, which is 14 on paper, from rounding down to 13.
ROUNDING_SLACK = 1e-9


def usable_min(window_min: float, reliability: float) -> float:
    """Minutes of a day that trains can use (A1).

    >>> round(usable_min(60, 0.93), 1)
    1283.4
    """
    return (DAY_MIN - window_min) * reliability


def period_min(running_even_min: float, running_odd_min: float, intervals_min: float) -> float:
    """Minutes for which one pair of trains holds a single-track stretch (A1).

    >>> period_min(30, 31, 11)
    72
    """
    return running_even_min + running_odd_min + intervals_min


def block_headway_min(running_min: float, blocks: int, following_min: float) -> float:
    """Headway under semi-automatic block, with blocks of equal time (teaching material).

    >>> block_headway_min(35, 2, 4)
    21.5
    """
    return running_min / blocks + following_min


def packet_period_min(
    period_min: float, packet_share: float, headway_even_min: float, headway_odd_min: float
) -> float:
    """Mean minutes a pair when a share of the trains runs in twos (derived here).

    Two pairs in a packet take one period and a headway each way.

    >>> round(packet_period_min(77, 0.7, 21.5, 19.5), 1)
    64.4
    """
    headways_min = headway_even_min + headway_odd_min
    return ((2 - packet_share) * period_min + packet_share * headways_min) / 2


def pairs(usable_min: float, period_min: float) -> float:
    """Train pairs a day on a parallel graph (A1, C7).

    >>> round(pairs(1283.4, 64), 2)
    20.05
    """
    return usable_min / period_min


def heavy_train_removal(heavy_headway_min: float, headway_min: float) -> float:
    """Freight paths that one heavy train takes up (D).

    >>> heavy_train_removal(15, 10)
    2.0
    """
    return max(1.0, 2 * heavy_headway_min / headway_min - 1)


def freight_pairs(pairs: float, removed_pairs: float) -> int:
    """Whole freight pairs that the other trains leave (A5).

    >>> freight_pairs(17.83, 6.4)
    11
    """
    return max(0, math.floor(pairs - removed_pairs + ROUNDING_SLACK))


def daily_net_t(trains: float, gross_t: float, net_gross_ratio: float) -> float:
    """Net tonnes that a day's trains carry one way.

    >>> daily_net_t(11, 2400, 0.75)
    19800.0
    """
    return trains * gross_t * net_gross_ratio


def carrying_mt(trains: float, gross_t: float, net_gross_ratio: float, unevenness: float) -> float:
    """Million net tonnes a year in one direction (A7).

    >>> round(carrying_mt(11, 2400, 0.76, 1.1) + carrying_mt(11, 2200, 0.76, 1.1), 1)
    12.8
    """
    return YEAR_DAYS * daily_net_t(trains, gross_t, net_gross_ratio) / unevenness / TONNES_PER_MT


def required_pairs(freight_pairs: float, removed_pairs: float, fill_limit: float) -> int:
    """Throughput that a section needs to stay within its fill limit (teaching material).

    >>> required_pairs(16, 6.4, 0.85)
    27
    """
    return math.ceil((freight_pairs + removed_pairs) / fill_limit - ROUNDING_SLACK)


def utilisation_pct(carried: float | None, capacity: float | None) -> float | None:
    """Traffic as a share of capacity; None where either is unknown or there is no capacity.

    >>> utilisation_pct(8, 12.5), utilisation_pct(8, 0)
    (64.0, None)
    """
    return 100 * carried / capacity if carried is not None and capacity else None
