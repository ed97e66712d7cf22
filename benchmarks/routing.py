"""A national network routed, beside bare DuckDB: ``python -m benchmarks.routing``.

B is that of ``benchmarks.scale``: DuckDB's ``read_csv`` of ten million wagon rows into a table on
disk. Work is held against it by CPU time, and by the clock beside that. The made-up sections form a
grid, and the flows are scaled so that the network has the stated headroom: below 1, some tonnes are
lost. The first case then goes through the commands.
"""

import argparse
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count, islice, pairwise
from pathlib import Path
from typing import NamedTuple

import duckdb
import numpy as np
import polars as pl

from benchmarks.network import STATIONS, section_name, write_wagons
from benchmarks.scale import RAILCAP
from railcap_core.model.network import Link, Network, NetworkStation, OdFlow
from railcap_core.studies.network.router import Router

ROUTING_B = 5
CLOSURES_B = 15
WAGON_ROWS = 10_000_000
LOADING_STATIONS = 500
MONTH = "2025-12"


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


def made_up_flows(network: Network, flows: int) -> list[OdFlow]:
    draw = np.random.default_rng(0)
    ends = draw.permutation(len(network.stations))[:LOADING_STATIONS].tolist()
    pairs = [(start, end) for start in ends for end in ends if start != end]
    chosen = sorted(draw.permutation(len(pairs))[:flows])
    return [OdFlow(*pairs[at], float(draw.lognormal(-4, 1))) for at in chosen]


def write_inbox(inbox: Path, network: Network) -> None:
    """Sections whose calculated capacities are near those of ``grid``."""
    names = [f"Station {each.name}" for each in network.stations]
    sections, stations, times, km = [], [], [], 0.0
    for link in network.links:
        start, end = names[link.start], names[link.end]
        times.append((link.section, start, end, round(1.2 * link.km)))
        if link.direction == "even":
            if link.position == 1:
                double, km = len(sections) % 4 == 3, 0.0
                sections.append((link.section, 1 + double, 13 if double else None, 4000, 3750))
                stations.append((link.section, start, km))
            stations.append((link.section, end, km := km + link.km))
    _write(
        inbox / "sections.csv", "section tracks headway_min weight_even_t weight_odd_t", sections
    )
    _write(inbox / "stations.csv", "section station km", stations)
    _write(inbox / "running_times.csv", "section from_station to_station minutes", times)


def write_flows(inbox: Path, network: Network, flows: Sequence[OdFlow]) -> None:
    names = [f"Station {each.name}" for each in network.stations]
    rows = [(names[f.origin], names[f.destination], MONTH, f.net_mt * 1e6 // 12) for f in flows]
    _write(inbox / "od_flows.csv", "origin destination month net_t", rows)


def _write(path: Path, columns: str, rows: Sequence[tuple[object, ...]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    frame = pl.DataFrame(rows, columns.split(), orient="row", infer_schema_length=None)
    frame.with_columns(illustrative=pl.lit("yes")).write_csv(path)


class Time(NamedTuple):
    cpu_s: float
    clock_s: float


def timed(work: Callable[..., object], *args: object) -> Time:
    """The CPU time is with that of the processes that it starts."""
    cpu_s, clock_s = sum(os.times()[:4]), time.perf_counter()
    work(*args)
    return Time(sum(os.times()[:4]) - cpu_s, time.perf_counter() - clock_s)


def bare_load(wagons: Path, database: Path) -> None:
    with duckdb.connect(database) as con:
        con.execute("SET enable_progress_bar = false")
        con.execute("CREATE TABLE wagons AS FROM read_csv(?)", [str(wagons)])


def command(*words: object) -> None:
    subprocess.run([*RAILCAP, *map(str, words)], check=True, capture_output=True)


def measure(
    bare: Time, folder: Path, sections: int, flows: int, headrooms: Sequence[float]
) -> bool:
    """Whether every case keeps to its targets."""

    def show(label: str, took: Time, remark: str = "") -> float:
        both = (f"{own:8.2f} s{own / b:6.2f} B" for own, b in zip(took, bare, strict=True))
        print(f"{label:<36}{''.join(both)}  {remark}", flush=True)
        return took.cpu_s / bare.cpu_s

    def route(demand: Sequence[OdFlow]) -> None:
        routers.append(Router(network, demand))
        routers[-1].routing, routers[-1].bottlenecks()

    print(f"{'CPU':>46}{'Clock':>18}")
    show("Bare DuckDB", bare)
    network, routers, demands = grid(sections), [], []
    drawn = made_up_flows(network, flows)
    factor, is_quick = Router(network, drawn).headroom, True
    for headroom in headrooms:
        demands.append([replace(each, net_mt=each.net_mt * factor / headroom) for each in drawn])
        took = timed(route, demands[-1])
        share = routers[-1].routing.carried_mt / math.fsum(each.net_mt for each in demands[-1])
        label = f"Route at a headroom of {routers[-1].headroom:.2f}"
        is_quick &= show(label, took, f"{share:.1%} carried") <= ROUTING_B
        is_quick &= show("  and close each section", timed(routers[-1].closures)) <= CLOSURES_B
    run = ("run", "-w", folder, "--month", MONTH, "--no-report")
    write_inbox(folder / "inbox", network)
    show("railcap run, without flows", timed(command, *run))
    write_flows(folder / "inbox", network, demands[0])
    show("railcap run, with flows and closures", timed(command, *run))
    ends = (f"Station {network.stations[at].name}" for at in (0, -1))
    show("railcap route", timed(command, "route", "-w", folder, *ends))
    return is_quick


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=300)
    parser.add_argument("--flows", type=int, default=5000)
    parser.add_argument("--headroom", type=float, nargs="+", default=[2.5, 1.25, 0.8])
    parser.add_argument("--wagons", type=Path, help="keeps the wagon file for the next time")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="railcap-benchmark-") as scratch:
        if not (wagons := args.wagons or Path(scratch) / "wagons.csv").exists():
            write_wagons(wagons, WAGON_ROWS, args.sections)
        bare = timed(bare_load, wagons, Path(scratch) / "bare.duckdb")
        if not measure(bare, Path(scratch) / "grid", args.sections, args.flows, args.headroom):
            raise SystemExit(f"Routing may take {ROUTING_B} B, and the closures {CLOSURES_B} B.")
