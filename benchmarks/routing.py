"""A national network routed, beside bare DuckDB: ``python -m benchmarks.routing``.

Figures are CPU seconds. B is that of ``benchmarks.scale``: DuckDB's ``read_csv`` of ten million
wagon rows into a table on disk. The made-up sections form a grid, and the flows are scaled so that
the network has the stated headroom: below 1, some tonnes are lost.
"""

import argparse
import math
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice, pairwise
from pathlib import Path

import duckdb
import numpy as np

from benchmarks.network import STATIONS, section_name, write_wagons
from railcap_core.model.network import Flow, Link, Network, NetworkStation
from railcap_core.studies.network.router import Router

ROUTING_B = 5
CLOSURES_B = 15
WAGON_ROWS = 10_000_000
LOADING_STATIONS = 500


def grid(sections: int) -> Network:
    """Each section is the side of a square, and every fourth has two tracks."""
    draw, width = np.random.default_rng(0), math.isqrt(sections // 2) + 1
    sides = (
        (corner, other)
        for corner in count()
        for other in (corner + 1, corner + width)
        if other == corner + width or other % width
    )
    places: dict[str, int] = {}
    links = []
    for section, (first, last) in enumerate(islice(sides, sections)):
        name = section_name(section)
        names = [f"{first}", *(f"{name} {at}" for at in range(STATIONS - 2)), f"{last}"]
        stops = [places.setdefault(each, len(places)) for each in names]
        for position, (start, end) in enumerate(pairwise(stops), 1):
            km = float(draw.integers(8, 24))
            pairs = 100 if section % 4 == 3 else 1280 // (2.4 * km + 11)
            links.append(Link(name, start, end, km, 0.8 * pairs, 0.8, "even", position))
            links.append(Link(name, end, start, km, 0.75 * pairs, 0.75, "odd", position))
    return Network(tuple(map(NetworkStation, places)), tuple(links))


def made_up_flows(network: Network, flows: int) -> list[Flow]:
    draw = np.random.default_rng(0)
    ends = draw.permutation(len(network.stations))[:LOADING_STATIONS].tolist()
    pairs = [(start, end) for start in ends for end in ends if start != end]
    chosen = sorted(draw.permutation(len(pairs))[:flows])
    return [Flow(*pairs[at], float(draw.lognormal(-4, 1))) for at in chosen]


def bare_load_s(wagons: Path, database: Path) -> float:
    started = time.process_time()
    with duckdb.connect(database) as con:
        con.execute("SET enable_progress_bar = false")
        con.execute("CREATE TABLE wagons AS FROM read_csv(?)", [str(wagons)])
    return time.process_time() - started


def measure(bare_s: float, sections: int, flows: int, headrooms: Sequence[float]) -> bool:
    """Whether every case keeps to its targets."""

    def show(label: str, cpu_s: float, remark: str = "") -> float:
        print(f"{label:<32}{cpu_s:8.2f} s{cpu_s / bare_s:7.2f} B  {remark}", flush=True)
        return cpu_s / bare_s

    show("Bare DuckDB", bare_s)
    network = grid(sections)
    drawn = made_up_flows(network, flows)
    factor, is_quick = Router(network, drawn, ()).headroom, True
    for headroom in headrooms:
        demand = [replace(each, net_mt=each.net_mt * factor / headroom) for each in drawn]
        started = time.process_time()
        router = Router(network, demand, ())
        share = router.routing.carried_mt / math.fsum(each.net_mt for each in demand)
        remark = f"{share:.1%} carried, {len(router.bottlenecks())} bottlenecks"
        label = f"Route at a headroom of {router.headroom:.2f}"
        is_quick &= show(label, time.process_time() - started, remark) <= ROUTING_B
        started = time.process_time()
        label = f"  and close {len(router.closures())} sections"
        is_quick &= show(label, time.process_time() - started) <= CLOSURES_B
    return is_quick


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=300)
    parser.add_argument("--flows", type=int, default=5000)
    parser.add_argument("--headroom", type=float, nargs="+", default=[1.25, 0.8])
    parser.add_argument("--wagons", type=Path, help="keeps the wagon file for the next time")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="railcap-benchmark-") as scratch:
        if not (wagons := args.wagons or Path(scratch) / "wagons.csv").exists():
            write_wagons(wagons, WAGON_ROWS, args.sections)
        bare_s = bare_load_s(wagons, Path(scratch) / "bare.duckdb")
    if not measure(bare_s, args.sections, args.flows, args.headroom):
        raise SystemExit(f"Routing may take {ROUTING_B} B, and the closures {CLOSURES_B} B.")
