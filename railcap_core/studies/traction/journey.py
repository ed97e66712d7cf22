"""One train's run over one path, with its times at stops and points of interest."""

from dataclasses import dataclass
from itertools import pairwise

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.studies.traction.formulas import KMH_PER_M_S, with_margin
from railcap_core.studies.traction.motion import SpeedProfile, StallError, drive
from railcap_core.studies.traction.route import Route
from railcap_core.studies.traction.train import TrainDynamics

# How far behind the head a point of interest is measured, in train lengths.
REFERENCE_POINTS = {"front": 0.0, "middle": 0.5, "rear": 1.0}


@dataclass(frozen=True)
class Point:
    name: str
    distance_m: float
    measure: str

    def head_m(self, train: TrainDynamics) -> float:
        return self.distance_m + REFERENCE_POINTS[self.measure] * train.length_m


@dataclass(frozen=True)
class RunningPath:
    """``stops_m`` holds both ends."""

    name: str
    route: Route
    stops_m: tuple[float, ...]
    points: tuple[Point, ...] = ()


@dataclass(frozen=True)
class StopToStop:
    from_km: float
    to_km: float
    seconds: float
    energy_kwh: float


@dataclass(frozen=True)
class Passing:
    """Time and speed are None at a point that the measured end of the train never passes."""

    name: str
    km: float
    measure: str
    seconds: float | None
    speed_kmh: float | None


@dataclass(frozen=True)
class JourneyFigures:
    """Times include the margin; top speed and energy are those of the fastest run."""

    seconds: float
    minimum_seconds: float
    margin_pct: float
    step_m: float
    distance_km: float
    mean_speed_kmh: float
    top_speed_kmh: float
    energy_kwh: float
    braking_kwh: float
    mass_t: float
    length_m: float
    legs: list[StopToStop]
    points: list[Passing]


def run_path(train: TrainDynamics, path: RunningPath, step_m: float) -> SpeedProfile:
    """Raises RailcapError, naming the place, where the train would stall."""
    marks_m = [point.head_m(train) for point in path.points]
    try:
        return drive(train, path.route, path.stops_m, marks_m=marks_m, step_m=step_m)
    except StallError as stall:
        event = Message("The train stalls at km {km:.3f} of {path}")
        if stall.distance_m in path.stops_m:
            event = Message("The train cannot start at km {km:.3f} of {path}")
        raise RailcapError(
            Message(
                "{event}: its tractive effort cannot move {weight:,.0f} t against "
                "{resistance:.1f} ‰ there. Lighten the train or add a locomotive.",
                event=event.filled(km=path.route.km(stall.distance_m), path=path.name),
                weight=train.mass_t,
                resistance=stall.resistance_permille,
            )
        ) from None


def figures(
    train: TrainDynamics,
    path: RunningPath,
    speed_profile: SpeedProfile,
    margin_pct: float,
    step_m: float,
) -> JourneyFigures:
    route = path.route

    def seconds(mark_m: float) -> float:
        return with_margin(speed_profile.times_s[speed_profile.index(mark_m)], margin_pct)

    def leg(start_m: float, end_m: float) -> StopToStop:
        energy_kwh = (
            speed_profile.energies_kwh[speed_profile.index(end_m)]
            - speed_profile.energies_kwh[speed_profile.index(start_m)]
        )
        return StopToStop(
            route.km(start_m), route.km(end_m), seconds(end_m) - seconds(start_m), energy_kwh
        )

    def passing(point: Point) -> Passing:
        head_m, km = point.head_m(train), route.km(point.distance_m)
        if not path.stops_m[0] <= head_m <= path.stops_m[-1]:
            return Passing(point.name, km, point.measure, None, None)
        speed_kmh = KMH_PER_M_S * speed_profile.speeds_m_s[speed_profile.index(head_m)]
        return Passing(point.name, km, point.measure, seconds(head_m), speed_kmh)

    distance_m = path.stops_m[-1] - path.stops_m[0]
    total_s = with_margin(speed_profile.times_s[-1], margin_pct)
    return JourneyFigures(
        seconds=total_s,
        minimum_seconds=speed_profile.times_s[-1],
        margin_pct=margin_pct,
        step_m=step_m,
        distance_km=distance_m / 1000,
        mean_speed_kmh=KMH_PER_M_S * distance_m / total_s,
        top_speed_kmh=KMH_PER_M_S * max(speed_profile.speeds_m_s),
        energy_kwh=speed_profile.energies_kwh[-1],
        braking_kwh=speed_profile.braking_kwh,
        mass_t=train.mass_t,
        length_m=train.length_m,
        legs=[leg(*ends) for ends in pairwise(path.stops_m)],
        points=[passing(each) for each in sorted(path.points, key=lambda p: p.head_m(train))],
    )
