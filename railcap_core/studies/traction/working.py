"""How a scenario's freight trains are worked in one direction."""

from __future__ import annotations

from dataclasses import dataclass

from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.model.tables.traction import HaulageRow, ProfileRow
from railcap_core.studies.traction.catalogue import find_rolling_stock
from railcap_core.studies.traction.course import (
    Ends,
    Leg,
    Stall,
    Timing,
    covered_legs,
    run_stopping,
    run_through,
    stations_in_order,
)
from railcap_core.studies.traction.formulas import with_margin
from railcap_core.studies.traction.profile import profile_spans
from railcap_core.studies.traction.stock import RollingStock
from railcap_core.studies.traction.train import TrainDynamics


@dataclass(frozen=True)
class FreightTrain:
    """The trains of one class."""

    train_class: str
    stock: RollingStock
    gross_t: float

    @property
    def dynamics(self) -> TrainDynamics:
        return self.stock.train(self.gross_t)


@dataclass(frozen=True)
class Working:
    """``loads`` has the ordinary freight trains first, then the classes that differ from them."""

    line: Line
    direction: Direction
    haulage: HaulageRow
    loads: tuple[FreightTrain, ...]
    legs: tuple[Leg, ...]

    @property
    def freight(self) -> FreightTrain:
        return self.loads[0]

    def timings(self, load: FreightTrain) -> dict[Ends, Timing] | Stall:
        """With the margin. A train must also be able to leave the section's first station."""
        train = load.dynamics
        through = run_through(train, self.legs)
        if isinstance(through, Stall):
            return through
        origin = stations_in_order(self.line, self.direction)[0].name
        starts = (run_stopping(train, leg) for leg in self.legs[:1] if leg.ends[0] == origin)
        stall = next((each for each in starts if isinstance(each, Stall)), None)
        return stall or {ends: self.with_margin(timing) for ends, timing in through.items()}

    def with_margin(self, timing: Timing) -> Timing:
        return timing._replace(minutes=with_margin(timing.minutes, self.haulage.margin_pct))

    def stall_message(self, load: FreightTrain, stall: Stall) -> Message:
        return Message(
            "A train of {weight:,.0f} t behind {count} × {locomotive} stalls at {place}.",
            weight=load.gross_t,
            count=load.stock.locomotive_count,
            locomotive=load.stock.locomotive.name,
            place=stall.place,
        )


def find_workings(inputs: SectionInputs, line: Line) -> list[Working]:
    """Even, then odd. Raises MissingInputError without a locomotive or wagons."""
    loads = [_loads(inputs, line, direction) for direction in DIRECTIONS]
    haulage = inputs.resolve(HaulageRow, line.scenario)[0]
    spans = profile_spans(inputs.resolve(ProfileRow, line.scenario))
    return [
        Working(line, direction, haulage, each, covered_legs(line, direction, spans))
        for direction, each in zip(DIRECTIONS, loads, strict=True)
    ]


def _loads(inputs: SectionInputs, line: Line, direction: Direction) -> tuple[FreightTrain, ...]:
    def load(train_class: str, gross_t: float | None) -> FreightTrain:
        stock = find_rolling_stock(inputs, line.scenario, direction, train_class)
        return FreightTrain(train_class, stock, gross_t or line.norms.weight_t(direction))

    freight = load(FREIGHT, None)
    special = [
        load(service.train_class, service.weight_t(direction)) for service in line.freight_services
    ]
    usual = (freight.stock, freight.gross_t)
    return (freight, *(each for each in special if (each.stock, each.gross_t) != usual))
