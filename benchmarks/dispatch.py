"""The four policies on seeded months of arrivals: ``python -m benchmarks.dispatch [SEEDS]``.

The yard is that of the paper's case. Each month has the month before it as its history.
"""

import itertools
import statistics
import sys
import time

import numpy as np

from railcap_core.model.build_line import build_line
from railcap_core.model.tables.dispatch import YardRow
from railcap_core.studies.dispatch.consists import Sidings
from railcap_core.studies.dispatch.costs import Costs
from railcap_core.studies.dispatch.section import simulate_policies
from railcap_core.studies.dispatch.wagons import Wagons, wagons_of
from railcap_core.studies.dispatch.yard import Yard, build_yard, rates_for
from tests.support import case_inputs

MONTH_H = 30 * 24
PATTERNS = list(itertools.product((10, 30, 70, 150, 400), (0.05, 0.3, 0.8), ("steady", "bunched")))


def arrivals(yard: Yard, per_day: float, pickup_share: float, manner: str, seed: int) -> Wagons:
    """Steady wagons come singly. Bunched ones come in trains of about 15, mostly by day."""
    draw = np.random.default_rng([seed, per_day, round(100 * pickup_share), manner == "steady"])
    size = 1 if manner == "steady" else 15
    times = draw.uniform(-MONTH_H, MONTH_H, draw.poisson(60 * per_day / size))
    if manner == "bunched":
        times = times // 24 * 24 + draw.triangular(0, 13, 24, len(times))
        times = np.repeat(times, draw.geometric(1 / size, len(times)))
    stations = np.where(
        draw.random(len(times)) < pickup_share, draw.integers(0, yard.stops, len(times)), yard.stops
    )
    return wagons_of(yard, times, stations, np.ones(len(times)), draw.uniform(50, 88, len(times)))


def main(seeds: range, with_history: bool = True) -> None:
    inputs = case_inputs("mixed-train")
    yard = build_yard(inputs.resolve(YardRow)[0], build_line(inputs))
    costs = Costs(yard, rates_for(yard, inputs))
    ratios: dict[str, list[float]] = {
        "separate": [],
        "rule": [],
        "the better of them": [],
        "hindsight": [],
    }
    slowest_s = 0.0
    for pattern, seed in itertools.product(PATTERNS, seeds):
        wagons = arrivals(yard, *pattern, seed)
        month = wagons.between(0, MONTH_H)
        started = time.process_time()
        results = simulate_policies(
            Sidings(yard, month), costs, wagons if with_history else month, MONTH_H
        )
        slowest_s = max(slowest_s, time.process_time() - started)
        cost = {policy: result.cost for policy, result in results.items()}
        cost["the better of them"] = min(cost["separate"], cost["rule"])
        for name, found in ratios.items():
            found.append(100 * (cost["advised"] / cost[name] - 1))
    print(f"{len(PATTERNS) * len(seeds)} months, history: {with_history}. advised against")
    for name, found in ratios.items():
        print(
            f"  {name:<20} mean {statistics.fmean(found):+6.2f} %, "
            f"from {min(found):+6.2f} to {max(found):+6.2f} %"
        )
    print(f"  The slowest month took {slowest_s:.1f} s for all four policies.")


if __name__ == "__main__":
    for history in (True, False):
        main(range(int(sys.argv[1]) if len(sys.argv) > 1 else 3), history)
