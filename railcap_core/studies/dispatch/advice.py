"""The cheapest action for the wagons waiting, with its reasons."""

from dataclasses import dataclass

import numpy as np

from railcap_core.common.messages import Message
from railcap_core.studies.dispatch.arrivals import Arrivals
from railcap_core.studies.dispatch.consists import Consist, Sidings, Stock
from railcap_core.studies.dispatch.costs import Costs, TrainCost
from railcap_core.studies.dispatch.rule import action_by_rule, rule_for
from railcap_core.studies.dispatch.value_function import ValueFunction
from railcap_core.studies.dispatch.wagons import Wagons
from railcap_core.studies.dispatch.yard import DISTRICT, MIXED, PICKUP, WAIT, Yard


@dataclass(frozen=True)
class Option:
    """``cost`` is that of all the waiting wagons from now on, with the effect on later ones."""

    action: str
    cost: float | None
    wagons: Wagons | None = None
    gross_t: float | None = None
    train: TrainCost | None = None


@dataclass(frozen=True)
class Advice:
    pickup_wagons: int
    district_wagons: int
    rule: list[str]
    action: str
    reason: Message
    saving: float | None
    options: list[Option]
    value_function: ValueFunction | None


class Adviser:
    """Prices each action as the train's handling plus the value of the wagons that it leaves."""

    def __init__(self, sidings: Sidings, costs: Costs) -> None:
        self._sidings, self._costs = sidings, costs
        self._handling: dict[Consist, float] = {}

    def prices(
        self,
        stock: Stock,
        trains: dict[str, Consist],
        value_function: ValueFunction,
        may_wait: bool,
    ) -> dict[str, float]:
        prices = (
            {WAIT: value_function.value_of_waiting(stock.pickup, stock.district)}
            if may_wait
            else {}
        )
        for kind, consist in trains.items():
            if consist not in self._handling:
                set_down = self._sidings.set_down(
                    consist.pickups_before, consist.pickups_before + consist.pickup
                )
                self._handling[consist] = float(self._costs.handling(set_down, consist.district))
            prices[kind] = self._handling[consist] + value_function.value(
                stock.pickup - consist.pickup, stock.district - consist.district
            )
        if may_wait and (mixed := trains.get(MIXED)):
            # Waiting is valued with the usual number of stops, but it rids the wagons of none.
            usual = value_function.usual_handling(mixed.pickup, mixed.district)
            prices[WAIT] += max(0.0, self._handling[mixed] - usual)
        return prices


def choices(
    sidings: Sidings, stock: Stock, now_h: float, consists: dict[str, Consist]
) -> tuple[dict[str, Consist], bool]:
    """The trains that may leave now, and whether waiting is allowed.

    A short train leaves only with wagons that are due. Waiting is pointless once a train of one
    class can take no more.
    """
    if due := _due_class(sidings, stock, now_h):
        return {kind: each for kind, each in consists.items() if kind in (due, MIXED)}, False
    limited = False
    for kind, wagons in ((PICKUP, stock.pickup), (DISTRICT, stock.district)):
        if train := consists.get(kind):
            limited |= wagons > train.pickup + train.district or wagons >= sidings.yard.most_wagons
    return {kind: each for kind, each in consists.items() if each.full}, not limited


def deadline_h(sidings: Sidings, stock: Stock) -> dict[str, float]:
    """When the oldest waiting wagon of each class must leave, where the yard sets a time."""
    yard, arrived_h = sidings.yard, sidings.wagons.arrived_h
    oldest = {}
    if stock.pickup:
        oldest[PICKUP] = float(arrived_h[sidings.pickups[stock.pickups_sent]])
    if stock.district:
        oldest[DISTRICT] = float(arrived_h[sidings.districts[stock.districts_sent]])
    deadlines = {
        kind: hours + (yard.norms.longest_wait_h or np.inf) for kind, hours in oldest.items()
    }
    if PICKUP in oldest:
        fixed = (
            oldest[PICKUP] + (time - oldest[PICKUP] + 1e-7) % 24 - 1e-7
            for time in yard.pickup_times_h
        )
        deadlines[PICKUP] = min(deadlines[PICKUP], *fixed, np.inf)
    return deadlines


def _due_class(sidings: Sidings, stock: Stock, now_h: float) -> str | None:
    if not sidings.yard.sends_short_trains:
        return None
    return next(
        (kind for kind, hours in deadline_h(sidings, stock).items() if hours <= now_h + 1e-6), None
    )


def by_rule(
    yard: Yard, consists: dict[str, Consist], trains: dict[str, Consist], may_wait: bool
) -> str:
    action = action_by_rule(
        rule_for(yard, consists), [kind for kind in trains if trains[kind].full]
    )
    return next(iter(trains)) if action == WAIT and not may_wait else action


def advise(
    yard: Yard, waiting: Wagons, now_h: float, costs: Costs | None, arrivals: Arrivals | None
) -> Advice:
    """Without rates or a history, the advice is the rule's."""
    sidings = Sidings(yard, waiting)
    stock = sidings.stock(0, 0, len(waiting))
    consists = sidings.consists(stock)
    trains, may_wait = choices(sidings, stock, now_h, consists)
    prices: dict[str, float] = {}
    value_function = ValueFunction(costs, arrivals) if costs and arrivals else None
    if costs and value_function:
        carriage = float(costs.carriage(waiting.station, waiting.gross_t).sum())
        prices = Adviser(sidings, costs).prices(stock, trains, value_function, may_wait=True)
        prices = {action: price + carriage for action, price in prices.items()}
    options = [Option(WAIT, prices.get(WAIT))] if may_wait else []
    for kind, consist in trains.items():
        wagons = sidings.members(consist)
        waited_h = now_h - wagons.arrived_h
        train = costs.of_train(wagons.station, wagons.gross_t, waited_h) if costs else None
        options.append(Option(kind, prices.get(kind), wagons, consist.gross_t, train))
    saving = None
    if prices:
        options.sort(key=lambda option: prices[option.action])
        action = options[0].action
        saving = prices[options[1].action] - prices[action] if options[1:] else None
    else:
        action = by_rule(yard, consists, trains, may_wait)
    reason = _reason(action, trains, priced=bool(prices))
    return Advice(
        stock.pickup,
        stock.district,
        rule_for(yard, consists),
        action,
        reason,
        saving,
        options,
        value_function,
    )


def _reason(action: str, trains: dict[str, Consist], *, priced: bool) -> Message:
    if not trains:
        return Message("The wagons together do not make a full train.")
    if action != WAIT and not trains[action].full:
        return Message("Wagons are due to leave, by the longest wait or a fixed departure.")
    if not priced:
        return Message("This follows the rule, for costs cannot be compared.")
    if action == MIXED:
        return Message("The wait that a mixed train saves is worth more than its stops cost.")
    if action != WAIT:
        return Message("The train is full, and mixing it would cost more than it saves.")
    if MIXED in trains and len(trains) == 1:
        return Message("A mixed train would cost more now than the wait that it saves.")
    return Message("The train has room, and the next wagons are expected soon.")
