"""Seeded sections with measures on offer."""

import itertools
import random
from datetime import date

from tests.studies.timetable.lines import inputs_of, plain_line


def seeded_case(seed, stretches, years, growth=1.7):
    draw = random.Random(seed)
    line = plain_line(
        [(draw.randint(15, 35), draw.randint(15, 35)) for _ in range(stretches)],
        window_min=60,
        reliability=0.93,
        scheme=draw.choice(["3", "best"]),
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
