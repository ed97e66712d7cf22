"""Seeded random lines with random limits, as the tables of ``section_inputs``."""

import random
from datetime import date
from itertools import pairwise

from railcap_core.common.months import add_months
from tests.support import DECEMBER


def random_line(seed, most_stretches=5):
    """Any mix of halts, short loops, packets, weak locomotives, empties and facilities."""
    rng = random.Random(seed)
    names = [f"S{number}" for number in range(rng.randint(2, most_stretches + 1))]
    automatic = rng.random() < 0.5
    tables = {
        "sections": [
            {
                "tracks": 2 if rng.random() < 0.15 else 1,
                "weight_even_t": rng.randrange(2000, 6500, 100) * 1.0,
                "weight_odd_t": rng.randrange(2000, 6500, 100) * 1.0,
                "net_gross_ratio": 0.7,
                "signalling": "automatic" if automatic else "semi_automatic",
                "headway_min": rng.choice([10.0, 14.0]) if automatic else None,
                "scheme": rng.choice(["1", "3", "3", "best"]),
            }
        ],
        "stations": [
            {
                "station": name,
                "km": 15.0 * index,
                "tracks": rng.choice([None, None, 1, 2, 3]),
                "track_length_m": rng.choice([None, 720.0, 850.0, 850.0, 1050.0]),
                "kind": rng.choice([None, None, None, None, "loop", "halt", "block_post"]),
            }
            for index, name in enumerate(names)
        ],
        "running_times": [
            {"from_station": start, "to_station": end, "minutes": float(rng.randint(12, 32))}
            for near, far in pairwise(names)
            for start, end in ((near, far), (far, near))
        ],
        "stretches": [
            {
                "from_station": start,
                "to_station": end,
                "tracks": rng.choice([None, None, None, 1, 2]),
                "blocks": rng.choice([None, 2]),
                "packet_share": rng.choice([None, None, 0.5, 1.0]),
            }
            for start, end in pairwise(names)
        ],
        "services": [{"train_class": "passenger", "pairs": float(rng.randint(0, 5))}],
    }
    if rng.random() < 0.3:
        weights = {"weight_even_t": 7000.0, "weight_odd_t": 7000.0}
        tables["services"].append({"train_class": "heavy", "pairs": 2.0, "removal": 1.5, **weights})
    if rng.random() < 0.6:
        tables |= _rolling_stock(rng)
    if rng.random() < 0.5:
        tables["facilities"] = [
            {
                "facility": "Park",
                "kind": "station_tracks",
                "units": float(rng.randint(1, 4)),
                "minutes_per_pair": 140.0,
            },
            {"facility": "Fleet", "kind": "locomotives", "units": float(rng.randint(3, 20))},
            {
                "facility": "Substation",
                "kind": "power",
                "minutes_per_pair": float(rng.randint(20, 90)),
            },
        ][: rng.randint(1, 3)]
    return tables


def traffic(today_mt, forecast_mt, basis="total"):
    months = [add_months(DECEMBER, -back) for back in range(11, -1, -1)]
    issue = {"forecast": "Plan", "issued_on": date(2025, 6, 1), "year": 2030, "basis": basis}
    return {
        "freight_stats": [{"month": month, "net_t": today_mt * 1e6 / 12} for month in months],
        "forecasts": [{**issue, "net_t": forecast_mt * 1e6}],
    }


def _rolling_stock(rng):
    empty = rng.choice([0.0, 0.0, 15.0, 40.0])
    gradients = {
        f"ruling_gradient_{way}_permille": float(rng.randint(5, 25)) for way in ("even", "odd")
    }
    return {
        "locomotives": [
            {
                "locomotive": "X",
                "mass_t": 276.0,
                "length_m": 43.5,
                "rated_force_kn": 895.0,
                "rated_speed_kmh": 45.0,
            }
        ],
        "wagon_types": [{"wagon_type": "G", "tare_t": 22.0, "capacity_t": 60.0, "length_m": 14.0}],
        "haulage": [{"locomotive": "X", **gradients}],
        "wagon_mix": [
            {"wagon_type": "G", "direction": "even", "loaded_wagons": 40.0},
            {
                "wagon_type": "G",
                "direction": "odd",
                "loaded_wagons": 40.0 - empty,
                "empty_wagons": empty,
            },
        ],
    }
