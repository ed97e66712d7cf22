"""CPU time of a 100 km run and of a section with a profile: ``python -m benchmarks.traction``."""

import random
from itertools import count, takewhile

from benchmarks.timing import show
from railcap_core.studies.traction.course import run_stopping, run_through
from railcap_core.studies.traction.motion import drive
from railcap_core.studies.traction.route import Route, Segment
from railcap_core.studies.traction.stock import Locomotive, RollingStock, WagonGroup, WagonMix
from tests.studies.traction.lines import element, hill, results_of

LENGTH_M = 100_000


def rolling_profile() -> list[Segment]:
    """A new gradient every 300 m and a new limit now and then, about as on a real line."""
    chance = random.Random(1)
    return [
        Segment(start_m, chance.choice([80] * 8 + [60, 40]), chance.uniform(-10, 12))
        for start_m in takewhile(lambda m: m < LENGTH_M, count(0, 300))
    ]


def main() -> None:
    segments = rolling_profile()
    locomotive = Locomotive("E8", 184, 33, 451, 46.7, 614)
    train = RollingStock(
        locomotive, 1, WagonMix((WagonGroup(1, 22, 58, 14, 4),)), False, 80, 0.225
    ).train(3000)
    inputs = hill(
        stations=[
            {"station": f"S{km}", "km": km, "track_length_m": 850} for km in range(0, 101, 10)
        ],
        profiles=[
            element(m / 1000, (m + 300) / 1000, permille, speed_limit_kmh=limit)
            for m, limit, permille in segments
        ],
    )

    def section() -> None:
        run_through.cache_clear()
        run_stopping.cache_clear()
        results_of(inputs)

    show("A 100 km run", lambda: drive(train, Route(tuple(segments)), (0, LENGTH_M)), 7)
    show("A 100 km section with its weight curve", section)


if __name__ == "__main__":
    main()
