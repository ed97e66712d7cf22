"""A national network beside bare DuckDB: ``python -m benchmarks.scale [--rows N]``.

Every figure is the wall time of a whole process, the best of ``--repeats``. B is DuckDB's
``read_csv`` of the same wagon file into a table on disk. It needs about 5 GB of disk.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks import network

RAILCAP = [sys.executable, "-m", "railcap_core"]
QUERY = "SELECT section, utilisation_pct FROM utilisation ORDER BY 2 DESC LIMIT 10"
BARE_LOAD = (
    "import duckdb, sys; con = duckdb.connect(sys.argv[2]); "
    "con.execute('CREATE TABLE wagons AS FROM read_csv(?)', [sys.argv[1]]); con.close()"
)
BARE_QUERY = (
    "import duckdb, sys; "
    "print(duckdb.connect(sys.argv[1], read_only=True).execute(sys.argv[2]).fetchall())"
)
LOAD = (
    "import sys; from railcap_core.common.workspace import Workspace; "
    "from railcap_core.workflows.run import load_inputs; "
    "load_inputs(Workspace(sys.argv[1]))"
)


def timed(command: list[object], repeats: int, before: Callable[[], object]) -> tuple[float, float]:
    """Seconds and peak gigabytes."""
    measured = []
    for _ in range(repeats):
        before()
        os.sync()
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"Failed: {command}")
        measured.append((time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e9))
    return min(seconds for seconds, _ in measured), max(peak for _, peak in measured)


def forget(workspace: Path) -> None:
    for name in ("archive", "reports", ".railcap"):
        shutil.rmtree(workspace / name, ignore_errors=True)
    (workspace / "railcap.duckdb").unlink(missing_ok=True)


class Benchmark:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats
        self.bare_s = 1.0

    def show(self, label: str, seconds: float, remark: str = "") -> None:
        print(f"{label:<48}{seconds:8.2f} s{seconds / self.bare_s:7.2f} B  {remark}", flush=True)

    def workspace(self, name: str, sections: int, rows: int = 0, russian: bool = False) -> Path:
        workspace = self.folder / name
        network.write_network(workspace / "inbox", sections)
        if rows:
            # In a process of its own: a child's peak memory counts from its parent's.
            call = f"network.write_wagons(Path(sys.argv[1]), {rows}, {sections}, russian={russian})"
            code = f"import sys; from pathlib import Path; from benchmarks import network; {call}"
            path = workspace / "inbox" / "wagon_flows.csv"
            subprocess.run([sys.executable, "-c", code, path], check=True)
        return workspace

    def load(self, workspace: Path) -> tuple[float, float]:
        """The wagon file arrives in a workspace that holds the network already."""
        wagons, aside = workspace / "inbox" / "wagon_flows.csv", workspace / "wagons"
        command: list[object] = [sys.executable, "-c", LOAD, workspace]

        def load_the_network() -> None:
            forget(workspace)
            wagons.rename(aside)
            timed(command, 1, list)
            aside.rename(wagons)

        return timed(command, self.repeats, load_the_network)

    def run(self, workspace: Path, *options: str, fresh: bool = True) -> float:
        command = [*RAILCAP, "run", "-w", workspace, "--month", "2025-12", *options]
        return timed(command, self.repeats, lambda: fresh and forget(workspace))[0]

    def measure(self, sections: int, rows: int) -> None:
        whole = self.workspace("whole", sections, rows)
        wagons, bare = whole / "inbox" / "wagon_flows.csv", self.folder / "bare.duckdb"
        command: list[object] = [sys.executable, "-c", BARE_LOAD, wagons, bare]
        self.bare_s, peak = timed(command, self.repeats, lambda: bare.unlink(missing_ok=True))
        size = f"{wagons.stat().st_size / 1e6:.0f} MB"
        self.show(f"Bare DuckDB, {rows:,} rows, {size}", self.bare_s, f"{peak:.2f} GB")

        load_s, peak = self.load(whole)
        self.show("Check, archive and load them", load_s, f"{peak:.2f} GB")
        russian = self.workspace("russian", sections, rows, russian=True)
        russian_s, peak = self.load(russian)
        self.show("The same in CP1251, as Excel saves it", russian_s, f"{peak:.2f} GB")
        shutil.rmtree(russian)
        tenth_s, _ = self.load(self.workspace("tenth", sections, rows // 10))
        self.show("A tenth of the rows", tenth_s, f"all take {load_s / tenth_s:.1f} times as long")

        line_s = self.run(self.workspace("lines", sections), "--no-report")
        self.show(f"Load and calculate {sections} sections", line_s)
        self.show(
            "The same on one process", self.run(self.folder / "lines", "--no-report", "--jobs", "1")
        )
        few_s = self.run(self.workspace("few", sections // 10), "--no-report")
        self.show("A tenth of the sections", few_s, f"all take {line_s / few_s:.1f} times as long")

        first_s = self.run(whole, "--no-report")
        self.show("First run, with the wagon file", first_s)
        again_s = self.run(whole, "--no-report", fresh=False)
        self.show("Rerun with nothing changed", again_s, f"{again_s / first_s:.0%} of the first")
        network.write_yards(whole / "inbox", sections)
        self.repeats, repeats = 1, self.repeats  # a second time there is nothing left to do
        self.show(
            f"Add {network.YARDS} yards and replay them",
            self.run(whole, "--no-report", fresh=False),
        )
        self.show("Render the network's reports", self.run(whole, fresh=False))
        self.repeats = repeats

        warehouse = whole / "railcap.duckdb"
        python_s, _ = timed([sys.executable, "-c", BARE_QUERY, warehouse, QUERY], 10, list)
        sql_s, _ = timed([*RAILCAP, "sql", "-w", whole, QUERY], 10, list)
        self.show("railcap sql", sql_s, f"{sql_s / python_s:.2f} times Python with duckdb")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=300)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=2)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="railcap-benchmark-") as scratch:
        Benchmark(Path(scratch), args.repeats).measure(args.sections, args.rows)
