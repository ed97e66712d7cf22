"""The fastest run of a train over a route: full power, unless a limit or a stop is ahead.

Speed is carried as kinetic energy per kilogram, v²/2, whose change per metre is the acceleration.
Limits and braking curves are then straight lines, which the run meets exactly. Between them the
midpoint rule is used, whose error falls with the square of the step.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import nextafter, sqrt
from typing import NamedTuple

from railcap_core.studies.traction.formulas import KMH_PER_M_S, weight_kn
from railcap_core.studies.traction.route import Route
from railcap_core.studies.traction.train import TrainDynamics

STEP_M = 50.0
# A train that cannot hold this speed has stalled.
CREEP_KMH = 0.5

_CREEP_M_S = CREEP_KMH / KMH_PER_M_S
# At low speed a step in distance is too coarse, so its time and its gain in speed are capped too.
_STEP_SECONDS_PER_M = 0.08
_STEP_GAIN_PER_M = 0.01
_STEP_DRIFT_PER_M = 0.0001
_HALVINGS = 6
_SLACK = 1e-9
_JOULES_PER_KWH = 3.6e6


class StallError(Exception):
    """The train comes to a stand with its head at ``distance_m``."""

    def __init__(self, distance_m: float, resistance_permille: float) -> None:
        super().__init__(distance_m, resistance_permille)
        self.distance_m = distance_m
        self.resistance_permille = resistance_permille


@dataclass
class SpeedProfile:
    """The head's course, step by step. ``energies_kwh`` is the work done at the wheels so far."""

    distances_m: list[float] = field(default_factory=list)
    speeds_m_s: list[float] = field(default_factory=list)
    times_s: list[float] = field(default_factory=list)
    energies_kwh: list[float] = field(default_factory=list)
    braking_kwh: float = 0.0

    def index(self, mark_m: float) -> int:
        """The step that ends at one of the run's marks."""
        return min(bisect_left(self.distances_m, mark_m), len(self.distances_m) - 1)


class _Piece(NamedTuple):
    """A part of the route over which the permitted v²/2 and the gradient are straight lines."""

    start_m: float
    end_m: float
    end_ceiling: float
    ceiling_slope: float
    start_permille: float
    permille_slope: float

    def ceiling(self, distance_m: float) -> float:
        return self.end_ceiling + self.ceiling_slope * (distance_m - self.end_m)

    def permille(self, distance_m: float) -> float:
        return self.start_permille + self.permille_slope * (distance_m - self.start_m)


def drive(
    train: TrainDynamics,
    route: Route,
    stops_m: Sequence[float],
    *,
    marks_m: Sequence[float] = (),
    flying: bool = False,
    step_m: float = STEP_M,
) -> SpeedProfile:
    """Runs from the first stop to the last, with no wait at those between. Raises StallError.

    A ``flying`` train enters at the speed that it can hold there, and does not stop at the end.
    A step ends at every stop and mark.
    """
    driver = _Driver(train, stops_m[0], step_m)
    for start_m, end_m in pairwise(stops_m):
        pieces = _pieces(train, route, start_m, end_m, marks_m, flying and end_m == stops_m[-1])
        if flying and start_m == stops_m[0]:
            driver.enter(pieces[0])
        for piece in pieces:
            driver.cross(piece)
    return driver.speed_profile


def _pieces(
    train: TrainDynamics,
    route: Route,
    start_m: float,
    end_m: float,
    marks_m: Sequence[float],
    flying: bool,
) -> list[_Piece]:
    """Works back from the end, so that each piece knows the speed at which it may be left."""
    length_m, starts_m = train.length_m, route.starts_m
    near = starts_m[bisect_left(starts_m, start_m - length_m) : bisect_right(starts_m, end_m)]
    inner = (*near, *(each + length_m for each in near), *marks_m)
    edges = sorted({start_m, end_m, *(each for each in inner if start_m < each < end_m)})
    pieces: list[_Piece] = []
    ahead = float("inf") if flying else 0.0
    for to_m, from_m in pairwise(reversed(edges)):
        for piece in _backwards(train, route, from_m, to_m, ahead):
            pieces.append(piece)
            ahead = piece.ceiling(piece.start_m)
    return pieces[::-1]


def _backwards(
    train: TrainDynamics, route: Route, from_m: float, to_m: float, ahead: float
) -> Iterator[_Piece]:
    """The braking part and then the free part of a length with one limit."""
    length_m, middle_m = train.length_m, (from_m + to_m) / 2
    limit_kmh = min(train.max_speed_kmh, route.limit_kmh(middle_m - length_m, middle_m))
    limit = (limit_kmh / KMH_PER_M_S) ** 2 / 2
    if train.spread:
        permille = route.mean_permille(from_m - length_m, from_m)
        slope = (route.mean_permille(to_m - length_m, to_m) - permille) / (to_m - from_m)
    else:
        permille, slope = route.segments[route.index(middle_m)].resistance_permille, 0.0
    brake_m = max(from_m, to_m - max(0.0, limit - ahead) / train.braking_m_s2)
    if brake_m < to_m:
        at_brake = permille + slope * (brake_m - from_m)
        yield _Piece(brake_m, to_m, ahead, -train.braking_m_s2, at_brake, slope)
    if from_m < brake_m:
        yield _Piece(from_m, brake_m, limit, 0.0, permille, slope)


class _Driver:
    def __init__(self, train: TrainDynamics, start_m: float, step_m: float) -> None:
        self.speed_profile = SpeedProfile([start_m], [0.0], [0.0], [0.0])
        self._effort_n = train.effort.at
        self._resistance_n = train.resistance_n.at
        self._weight_kn = weight_kn(train.mass_t)
        self._inertia_kg = 1000 * train.mass_t * train.rotating_mass_factor
        self._step_m = step_m
        self._at_m = start_m
        self._speed = 0.0

    def enter(self, piece: _Piece) -> None:
        """Takes the highest permitted speed that the train can hold, found by bisection."""
        low, high = 0.0, sqrt(2 * piece.ceiling(piece.start_m))
        if self._acceleration(high, piece.start_permille) >= 0:
            low = high
        while high - low > _SLACK:
            middle = (low + high) / 2
            holds = self._acceleration(middle, piece.start_permille) >= 0
            low, high = (middle, high) if holds else (low, middle)
        self._speed = self.speed_profile.speeds_m_s[0] = low

    def cross(self, piece: _Piece) -> None:
        while self._at_m < piece.end_m:
            room = piece.ceiling(self._at_m) - self._speed**2 / 2
            if room < _SLACK and self._cruises(piece):
                self._advance(piece, piece.end_m, self._speed)
            else:
                self._step(piece, room)

    def _cruises(self, piece: _Piece) -> bool:
        """Whether the limit can be held to the piece's end, on power or on the brakes alone."""
        if piece.ceiling_slope:
            return False
        first_n = self._drag_n(self._speed, piece.permille(self._at_m))
        last_n = self._drag_n(self._speed, piece.permille(piece.end_m))
        enough = max(first_n, last_n) <= self._effort_n(self._speed * KMH_PER_M_S)
        return enough and first_n * last_n >= 0

    def _step(self, piece: _Piece, room: float) -> None:
        at_m, speed = self._at_m, self._speed
        permille = piece.permille(at_m)
        if speed < _CREEP_M_S and room >= _SLACK and self._acceleration(_CREEP_M_S, permille) <= 0:
            raise StallError(at_m, permille)
        to_m, middle = self._next_step(piece, self._acceleration(speed, permille))
        length_m, kinetic = to_m - at_m, speed * speed / 2
        reached = kinetic + middle * length_m
        excess = reached - piece.ceiling(to_m)
        if excess >= 0:
            if room >= _SLACK:
                to_m = min(to_m, at_m + length_m * room / (room + excess))
            reached = piece.ceiling(to_m)
        elif reached <= 0:
            raise StallError(at_m + (kinetic / -middle if kinetic else 0.0), permille)
        self._advance(piece, to_m, sqrt(2 * reached))

    def _next_step(self, piece: _Piece, first: float) -> tuple[float, float]:
        """Where the step ends, and the acceleration in its middle.

        It is halved while that differs much from the first, as at a jump in the tractive effort.
        """
        at_m, speed, kinetic = self._at_m, self._speed, self._speed**2 / 2
        to_m = min(piece.end_m, at_m + self._step_length_m(speed, first))
        for halvings_left in range(_HALVINGS, -1, -1):
            length_m = to_m - at_m
            guess = max(0.0, kinetic + first * length_m)
            permille = piece.permille(at_m + length_m / 2)
            middle = self._acceleration((speed + sqrt(2 * guess)) / 2, permille)
            allowed = _STEP_DRIFT_PER_M * self._step_m * max(kinetic, guess)
            if not halvings_left or abs(middle - first) * length_m <= allowed:
                break
            to_m = max(at_m + length_m / 2, nextafter(at_m, to_m))
        return to_m, middle

    def _step_length_m(self, speed: float, acceleration: float) -> float:
        seconds = _STEP_SECONDS_PER_M * self._step_m
        # While slowing, a step loses at most half the speed, so that a crawl is not a stall.
        gain = _STEP_GAIN_PER_M * self._step_m
        if acceleration < 0:
            gain = min(gain, max(speed, _CREEP_M_S) / 2)
        if abs(acceleration) * seconds > gain:
            seconds = gain / abs(acceleration)
        length_m = (max(speed, _CREEP_M_S) + acceleration * seconds / 2) * seconds
        return min(self._step_m, length_m)

    def _advance(self, piece: _Piece, to_m: float, speed: float) -> None:
        speed_profile, length_m, mean_speed = (
            self.speed_profile,
            to_m - self._at_m,
            (self._speed + speed) / 2,
        )
        drag_n = self._drag_n(mean_speed, piece.permille(to_m - length_m / 2))
        gained_j = self._inertia_kg * (speed - self._speed) * mean_speed
        work_kwh = (gained_j + drag_n * length_m) / _JOULES_PER_KWH
        if work_kwh < 0:
            speed_profile.braking_kwh -= work_kwh
            work_kwh = 0.0
        speed_profile.distances_m.append(to_m)
        speed_profile.speeds_m_s.append(speed)
        speed_profile.times_s.append(
            speed_profile.times_s[-1] + (length_m / mean_speed if length_m else 0.0)
        )
        speed_profile.energies_kwh.append(speed_profile.energies_kwh[-1] + work_kwh)
        self._at_m, self._speed = to_m, speed

    def _drag_n(self, speed: float, permille: float) -> float:
        return self._resistance_n(speed * KMH_PER_M_S) + self._weight_kn * permille

    def _acceleration(self, speed: float, permille: float) -> float:
        effort_n = self._effort_n(speed * KMH_PER_M_S)
        return (effort_n - self._drag_n(speed, permille)) / self._inertia_kg
