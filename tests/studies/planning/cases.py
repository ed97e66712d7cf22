"""Seeded sections with measures on offer."""

import itertools
import random
from datetime import date

from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.lines import stated_line
from tests.studies.random_lines import random_line
from tests.studies.timetable.lines import inputs_of, plain_line
from tests.support import section_inputs


def random_offer(seed, years=3, most_stretches=3):
    """A small line with random limits, a few measures, and demand that outgrows it."""
    draw = random.Random(f"offer {seed}")
    tables = random_line(seed, most_stretches=most_stretches)
    today = ResultingCapacity(stated_line(section_inputs(**tables)))
    norms = tables["sections"][0]
    heavier = {name: norms[name] + 500 for name in ("weight_even_t", "weight_odd_t")}
    everywhere = [{"kind": kind} for kind in ("block_post", "passing_loop", "second_track")]
    everywhere += [{"kind": "station_track"}]
    once = [
        {"kind": "heavier_norms", **heavier},
        {"kind": "longer_tracks", "track_length_m": 1400.0},
        {"kind": "automatic_block", "headway_min": 8.0},
    ]
    facilities = [
        {"kind": "facility", "facility": row["facility"]}
        | ({"units": row["units"] * 2} if "units" in row else {"minutes_per_pair": 20.0})
        for row in tables.get("facilities", [])
    ]
    offered = draw.sample(everywhere, 2) + draw.sample(once, 2) + facilities
    tables["measures"] = [
        {"measure": f"M{number}", "cost": float(draw.randint(1, 30)), "currency": "X", **cells}
        | {"lead_years": draw.choice([0, 0, 1])}
        for number, cells in enumerate(offered)
    ]
    growth = draw.uniform(0.1, 0.6)
    tables["forecasts"] = [
        {"forecast": "F", "issued_on": date(2025, 1, 1), "year": 2026 + year}
        | {"net_t": today.capacity.carrying_mt * 1e6 * (0.95 + growth * year / (years - 1))}
        for year in range(years)
    ]
    return tables


def seeded_case(seed, stretches, years, growth=1.7, tracks=(3,)):
    draw = random.Random(seed)
    line = plain_line(
        [(draw.randint(15, 35), draw.randint(15, 35)) for _ in range(stretches)],
        window_min=60,
        reliability=0.93,
        scheme=draw.choice(["3", "best"]),
        station_tracks=[draw.choice(tracks) for _ in range(stretches + 1)],
    )
    kinds = {
        "heavier_norms": {"weight_even_t": 3400, "weight_odd_t": 3400},
        "locomotives": {"weight_even_t": 4600, "weight_odd_t": 4600},
        "longer_tracks": {"track_length_m": 1050},
        "automatic_block": {"headway_min": 10},
        "block_post": {},
        "passing_loop": {},
        "second_track": {},
    }
    measures = [
        {
            "measure": kind,
            "kind": kind,
            "cost": draw.randint(1, 30) * (5 if kind in ("locomotives", "automatic_block") else 1),
            "currency": "X",
            "lead_years": draw.randint(0, 2),
            **cells,
        }
        for kind, cells in kinds.items()
    ]
    today_t = (
        365
        * int(1283.4 / (max(sum(each["times"]) for each in line["stretches"]) + 11))
        * 6000
        * 0.68
        / 1.1
    )
    forecasts = [
        {
            "forecast": "F",
            "issued_on": date(2025, 1, 1),
            "year": 2026 + year,
            "net_t": today_t * (0.95 + (growth - 0.95) * (year + draw.random()) / years),
        }
        for year in range(years)
    ]
    fixed = [{"from_station": a, "to_station": b} for a, b in itertools.pairwise(line["stations"])][
        :1
    ]
    return inputs_of(line, measures=measures, forecasts=forecasts, fixed_stretches=fixed)


def two_steps():
    """A case small enough to plan by hand.

    The day has (1440 - 60) x 0.93 = 1283.4 min. The 10 km stretches have periods of 71 and 51 min,
    so they pass 18 and 25 pairs. A pair carries 365 x 6000 x 0.68 / 1.1 t = 1.3538 Mt a year.
    Today that is 24.37 Mt. The 30 Mt of 2029 need the second track (25 pairs, 33.85 Mt), and the
    38 Mt of 2031 need trains of 3600 t as well (40.61 Mt).
    """
    line = plain_line([(30, 30), (20, 20)], window_min=60, reliability=0.93, scheme="3")
    track = {"measure": "Track", "kind": "second_track", "from_station": "S0", "to_station": "S1"}
    norms = {
        "measure": "Norms",
        "kind": "heavier_norms",
        "weight_even_t": 3600,
        "weight_odd_t": 3600,
    }
    return inputs_of(
        line,
        measures=[
            {**track, "cost_per_km": 2e6, "currency": "USD", "lead_years": 1.5},
            {**norms, "cost": 5e6, "currency": "USD", "lead_years": 5},
        ],
        forecasts=[
            {"forecast": "F", "issued_on": date(2025, 1, 1), "year": year, "net_t": net_t}
            for year, net_t in ((2026, 20e6), (2029, 30e6), (2031, 38e6))
        ],
        plan_options=[{"demand_growth": "step"}],
    )
