"""A slow, plain calculation of the railtoolkit model, which shares no code with railcap."""

from itertools import pairwise
from math import sqrt

G = 9.80665


def reference_seconds(vehicles, sections, step_m=0.5):
    """Euler steps in distance, from the vehicles and [m, km/h, per mille] rows as in the files."""
    units = [v for v in vehicles if v["vehicle_type"] in ("traction unit", "multiple unit")]
    cars = [v for v in vehicles if v not in units]
    passenger = any(v["vehicle_type"] in ("passenger", "multiple unit") for v in vehicles)
    mass_kg = 1000 * sum(v["mass"] + v.get("load_limit", 0) for v in vehicles)
    turning = sum(
        v["mass"] * v.get("rotation_mass", 1.09 if v in units else 1.06) for v in vehicles
    )
    inertia_kg = mass_kg * turning / sum(v["mass"] for v in vehicles)
    braking = -units[0].get("a_braking", -0.375 if passenger else -0.225)
    length_m = sum(v["length"] for v in vehicles)
    top_kmh = min(v.get("speed_limit", 504) for v in vehicles)
    cars_t = sum(v["mass"] + v.get("load_limit", 0) for v in cars)
    base, rolling, air = (
        sum(v.get(f"{name}_resistance", 0) for v in cars) / max(1, len(cars))
        for name in ("base", "rolling", "air")
    )

    def cars_n(kmh):
        if passenger:
            return cars_t * G * (base + rolling * kmh / 100 + air * ((kmh + 15) / 100) ** 2)
        return cars_t * G * (base + air * (kmh / 100) ** 2)

    spans = [(a[0], b[0], a[1], a[2]) for a, b in pairwise(sections)]
    start_m, end_m = sections[0][0], sections[-1][0]
    speed, seconds = 0.0, 0.0
    for index in range(round((end_m - start_m) / step_m)):
        here_m, next_m = start_m + index * step_m, start_m + (index + 1) * step_m
        permille = next(slope for a, b, _, slope in spans if a <= here_m < b)
        allowed = min(top_kmh / 3.6, sqrt(2 * braking * max(0, end_m - next_m)))
        for a, b, limit_kmh, _ in spans:
            if next_m - length_m <= b:
                allowed = min(
                    allowed, sqrt((limit_kmh / 3.6) ** 2 + 2 * braking * max(0, a - next_m))
                )
        force_n = sum(_unit_n(unit, speed * 3.6) for unit in units) - cars_n(speed * 3.6)
        force_n -= mass_kg * G * permille / 1000
        reached = min(allowed, sqrt(speed**2 + 2 * step_m * force_n / inertia_kg))
        seconds += 2 * step_m / (speed + reached)
        speed = reached
    return seconds


def _unit_n(unit, kmh):
    """Tractive effort less the unit's own resistance."""
    driven_t = unit.get("mass_traction", unit["mass"])
    points = unit.get("tractive_effort", [[0, 200 * G * driven_t]])
    effort_n = points[-1][1]
    for (low, low_n), (high, high_n) in pairwise(points):
        if low <= kmh < high:
            effort_n = low_n + (high_n - low_n) * (kmh - low) / (high - low)
    return effort_n - G * (
        unit.get("base_resistance", 0) * driven_t
        + unit.get("rolling_resistance", 0) * (unit["mass"] - driven_t)
        + unit.get("air_resistance", 0) * unit["mass"] * ((kmh + 15) / 100) ** 2
    )
