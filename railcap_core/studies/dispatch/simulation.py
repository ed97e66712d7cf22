"""Sends a period's arrivals on under a policy, knowing at each moment only the past."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from railcap_core.studies.dispatch.advice import Adviser, by_rule, choices, deadline_h
from railcap_core.studies.dispatch.arrivals import estimate_arrivals
from railcap_core.studies.dispatch.consists import Consist, Sidings, Stock
from railcap_core.studies.dispatch.costs import Costs
from railcap_core.studies.dispatch.value_function import ValueFunction
from railcap_core.studies.dispatch.wagons import Wagons
from railcap_core.studies.dispatch.yard import MIXED, WAIT

# The estimate is renewed when the history has doubled, and at least weekly.
_RENEW_H = 7 * 24

# From the time, the stock, all consists, those that may leave, and whether waiting is allowed.
Policy = Callable[[float, Stock, dict[str, Consist], dict[str, Consist], bool], str]


@dataclass(frozen=True)
class Departure:
    at_h: float
    consist: Consist


@dataclass(frozen=True)
class PolicyResult:
    departures: list[Departure]
    wagons_left: int
    wagon_hours: float
    cost: float | None


def never_mixing() -> Policy:
    return lambda _now, _stock, _all, trains, _may_wait: next(
        (kind for kind in trains if kind != MIXED), WAIT
    )


def following_the_rule(sidings: Sidings) -> Policy:
    return lambda _now, _stock, consists, trains, may_wait: by_rule(
        sidings.yard, consists, trains, may_wait
    )


class Advised:
    """``history`` may run past any moment: an estimate reads only what had arrived by then."""

    def __init__(self, sidings: Sidings, costs: Costs, history: Wagons) -> None:
        self._costs, self._history = costs, history
        self._adviser = Adviser(sidings, costs)
        self._value_function: ValueFunction | None = None
        self._renew_h = -np.inf

    def __call__(
        self,
        now_h: float,
        stock: Stock,
        consists: dict[str, Consist],
        trains: dict[str, Consist],
        may_wait: bool,
    ) -> str:
        yard = self._costs.yard
        if now_h >= self._renew_h and (arrivals := estimate_arrivals(yard, self._history, now_h)):
            self._value_function = ValueFunction(self._costs, arrivals)
            self._renew_h = now_h + min(arrivals.history_h, _RENEW_H)
        if self._value_function is None:
            return by_rule(yard, consists, trains, may_wait)
        prices = self._adviser.prices(stock, trains, self._value_function, may_wait)
        return min(prices, key=prices.__getitem__)


def simulate(
    sidings: Sidings, policy: Policy, end_h: float, *, may_mix: bool = True
) -> list[Departure]:
    """The yard decides at each arrival, and whenever a wagon falls due."""
    times, counts = np.unique(sidings.wagons.arrived_h, return_counts=True)
    times_h, arrived = [*times.tolist(), end_h], counts.cumsum().tolist()
    departures: list[Departure] = []
    pickups_sent = districts_sent = 0
    timed = sidings.yard.sends_short_trains

    def first_choice(start: int) -> int:
        """The first arrival from this one on after which a train may leave."""

        def may_leave(wagons: int) -> bool:
            return sidings.may_be_full(sidings.stock(pickups_sent, districts_sent, wagons), may_mix)

        return start if timed else bisect_left(arrived, True, start, key=may_leave)

    at = first_choice(0)
    now_h = times_h[at]
    while at < len(arrived) and now_h < end_h:
        stock = sidings.stock(pickups_sent, districts_sent, arrived[at])
        consists = sidings.consists(stock)
        trains, may_wait = choices(sidings, stock, now_h, consists)
        action = policy(now_h, stock, consists, trains, may_wait) if trains else WAIT
        if action != WAIT:
            departures.append(Departure(now_h, trains[action]))
            pickups_sent += trains[action].pickup
            districts_sent += trains[action].district
            at = first_choice(at)
            now_h = max(now_h, times_h[at])
            continue
        now_h = min(deadline_h(sidings, stock).values(), default=np.inf) if timed else np.inf
        if now_h >= times_h[at + 1]:
            at += 1
            now_h = times_h[at]
    return departures


def result_of(
    sidings: Sidings, departures: Sequence[Departure], end_h: float, costs: Costs | None
) -> PolicyResult:
    """A wagon that is left waits to the end, and bears its share of a full train of its class."""
    wagons = sidings.wagons
    pickup, district = np.array(
        [(0, 0), *((each.consist.pickup, each.consist.district) for each in departures)]
    )[1:].T
    left = len(sidings.pickups) - int(pickup.sum()), len(sidings.districts) - int(district.sum())
    left_early_h = (pickup + district) * (end_h - np.array([each.at_h for each in departures]))
    wagon_hours = float((end_h - wagons.arrived_h).sum() - left_early_h.sum())
    cost = None
    if costs:
        first = np.array([each.consist.pickups_before for each in departures], dtype=np.int64)
        cost = float(
            costs.handling(sidings.set_down(first, first + pickup), district).sum()
            + costs.carriage(wagons.station, wagons.gross_t).sum()
            + costs.rates.wagon_hour * wagon_hours
            + sum(count * share for count, share in zip(left, costs.shares(), strict=True))
        )
    return PolicyResult(list(departures), sum(left), wagon_hours, cost)
