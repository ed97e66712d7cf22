"""A national network routed, beside DuckDB: ``python -m benchmarks.routing [--folder DIR]``.

Figures are CPU seconds. B is that of ``benchmarks.scale``: DuckDB's ``read_csv`` of ten million
wagon rows into a table on disk. The sections form a grid, and the made-up flows are scaled so that
the network has the stated headroom: below 1, tonnes go round and some are lost.
"""

import argparse
import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import count, islice
from pathlib import Path

import numpy as np

from benchmarks import network
from benchmarks.scale import BARE_LOAD, RAILCAP
from railcap_core.common.workspace import Workspace
from railcap_core.model.network import Flow, Network
from railcap_core.studies.network.building import build_network
from railcap_core.studies.network.router import Router
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import find_run
from railcap_core.workflows.route import read_network_inputs

ROUTING_B = 5
CLOSURES_B = 15
HEADROOMS = (1.25, 0.8, 0.5)
LOADING_STATIONS = 500


def grid_junctions(sections: int) -> dict[network.Place, network.Place]:
    """Each section is the side of a square."""
    width = math.isqrt(sections // 2) + 1
    sides = (
        (corner, other)
        for corner in count()
        for other in (corner + 1, corner + width)
        if other == corner + width or other % width
    )
    first: dict[int, network.Place] = {}
    return {
        (section, position): first.setdefault(corner, (section, position))
        for section, side in enumerate(islice(sides, sections))
        for position, corner in zip((0, network.STATIONS - 1), side, strict=True)
    }


def made_up_flows(lines: Network, flows: int) -> list[Flow]:
    draw = np.random.default_rng(0)
    ends = draw.permutation(len(lines.stations))[:LOADING_STATIONS].tolist()
    pairs = [(start, end) for start in ends for end in ends if start != end]
    chosen = sorted(draw.permutation(len(pairs))[:flows])
    return [Flow(*pairs[at], float(draw.lognormal(-4, 1))) for at in chosen]


def process_s(*command: object) -> tuple[float, float, str]:
    """A process's CPU seconds, its seconds by the clock, and its output."""
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return cpu_s, time.perf_counter() - started, done.stdout


def prepare(folder: Path, sections: int, rows: int) -> None:
    """Makes what an earlier use of the folder has not left there."""
    if not (folder / "grid" / "railcap.duckdb").exists():
        network.write_network(folder / "grid/inbox", sections, junctions=grid_junctions(sections))
        process_s(*RAILCAP, "run", "-w", folder / "grid", "--month", "2025-12", "--no-report")
    if not (folder / "wagons.csv").exists():
        network.write_wagons(folder / "wagons.csv", rows, sections)


def measure(folder: Path, flows: int) -> bool:
    """Whether every case keeps to its targets."""
    bare, grid = folder / "bare.duckdb", folder / "grid"
    bare_s, clock_s, _ = process_s(sys.executable, "-c", BARE_LOAD, folder / "wagons.csv", bare)
    bare.unlink()

    def show(label: str, cpu_s: float, remark: str = "") -> float:
        print(f"{label:<36}{cpu_s:8.2f} s{cpu_s / bare_s:7.2f} B  {remark}", flush=True)
        return cpu_s / bare_s

    show("Bare DuckDB", bare_s, f"{clock_s:.1f} s by the clock")
    with open_published(Workspace(grid)) as con:
        lines = build_network(read_network_inputs(con, find_run(con)))
    ends = lines.stations[0].name, lines.stations[-1].name
    cpu_s, clock_s, out = process_s(*RAILCAP, "route", "-w", grid, *ends, "--json")
    show("railcap route", cpu_s, f"{clock_s:.1f} s by the clock, {json.loads(out)['km']} km")
    drawn = made_up_flows(lines, flows)
    factor, is_quick = Router(lines, drawn, ()).headroom, True
    for headroom in HEADROOMS:
        demand = [replace(each, net_mt=each.net_mt * factor / headroom) for each in drawn]
        started = time.process_time()
        router = Router(lines, demand, ())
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
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--folder", type=Path, help="keeps the made-up data for the next time")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="railcap-benchmark-") as scratch:
        prepare(args.folder or Path(scratch), args.sections, args.rows)
        if not measure(args.folder or Path(scratch), args.flows):
            raise SystemExit(f"Routing may take {ROUTING_B} B, and the closures {CLOSURES_B} B.")
