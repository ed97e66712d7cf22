"""A national network beside bare DuckDB: ``python -m benchmarks.scale [--only PART ...]``.

Every figure is the wall time of a whole process, the best of ``--repeats``. B is DuckDB's
``read_csv`` of the same wagon file into a table on disk. It needs about 5 GB of disk.
The workbook is set beside a bare read by calamine, through fastexcel.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from benchmarks import network

RAILCAP = [sys.executable, "-m", "railcap_core"]
RUN = [*RAILCAP, "run", "--month", "2025-12"]
QUERY = "SELECT section, utilisation_pct FROM utilisation ORDER BY 2 DESC LIMIT 10"
BARE_LOAD = (
    "import duckdb, sys; con = duckdb.connect(sys.argv[2]); "
    "con.execute('CREATE TABLE wagons AS FROM read_csv(?)', [sys.argv[1]]); con.close()"
)
BARE_READ = "import fastexcel, sys; fastexcel.read_excel(sys.argv[1]).load_sheet(0).to_arrow()"
BARE_QUERY = (
    "import duckdb, sys; "
    "print(duckdb.connect(sys.argv[1], read_only=True).execute(sys.argv[2]).fetchall())"
)
LOAD = (
    "import sys; from railcap_core.common.workspace import Workspace; "
    "from railcap_core.workflows.run import load_inputs; "
    "from railcap_core.common.memory import collect_garbage_seldom; collect_garbage_seldom(); "
    "load_inputs(Workspace(sys.argv[1]))"
)
PARTS = ("load", "xlsx", "sections", "rerun", "yards", "reports", "correction", "timetables", "sql")


class Cost(NamedTuple):
    seconds: float
    cpu_s: float
    peak_gb: float


def timed(command: list[object], repeats: int, before: Callable[[], object]) -> Cost:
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
        seconds, cpu_s = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
        measured.append(Cost(seconds, cpu_s, usage.ru_maxrss * 1024 / 1e9))
    return min(measured)._replace(peak_gb=max(each.peak_gb for each in measured))


def write(call: str, path: Path) -> None:
    """In a process of its own: a child's peak memory counts from its parent's."""
    code = "import sys, pathlib; from benchmarks import network; path = pathlib.Path(sys.argv[1])"
    subprocess.run([sys.executable, "-c", f"{code}; network.{call}", path], check=True)


def forget(workspace: Path) -> None:
    for name in ("archive", "reports", ".railcap"):
        shutil.rmtree(workspace / name, ignore_errors=True)
    (workspace / "railcap.duckdb").unlink(missing_ok=True)


class Benchmark:
    """A part prepares what it needs, so any may be left out; the others keep their order."""

    def __init__(self, folder: Path, sizes: argparse.Namespace) -> None:
        self.folder, self.sizes, self.repeats = folder, sizes, sizes.repeats

    def show(self, label: str, cost: Cost, remark: str = "", in_b: bool = True) -> None:
        ratio = f"{cost.seconds / self.bare.seconds:7.2f} B" if in_b else ""
        figures = f"{cost.seconds:8.2f} s{ratio:9}{cost.cpu_s:8.2f} s CPU{cost.peak_gb:6.2f} GB"
        print(f"{label:<48}{figures}  {remark}", flush=True)

    def workspace(self, name: str, sections: int, rows: int = 0, russian: bool = False) -> Path:
        workspace = self.folder / name
        network.write_network(workspace / "inbox", sections)
        if rows:
            call = f"write_wagons(path, {rows}, {sections}, russian={russian})"
            write(call, workspace / "inbox" / "wagon_flows.csv")
        return workspace

    @cached_property
    def whole(self) -> Path:
        return self.workspace("whole", self.sizes.sections, self.sizes.rows)

    @cached_property
    def bare(self) -> Cost:
        wagons, bare = self.whole / "inbox" / "wagon_flows.csv", self.folder / "bare.duckdb"
        command: list[object] = [sys.executable, "-c", BARE_LOAD, wagons, bare]
        cost = timed(command, self.repeats, lambda: bare.unlink(missing_ok=True))
        size = f"{wagons.stat().st_size / 1e6:.0f} MB"
        self.show(f"Bare DuckDB, {self.sizes.rows:,} rows, {size}", cost, "this is B", in_b=False)
        return cost

    @cached_property
    def first_run(self) -> Cost:
        return self.run(self.whole, "--no-report")

    @cached_property
    def yards_run(self) -> Cost:
        _ = self.first_run
        network.write_yards(self.whole / "inbox", self.sizes.sections)
        return self.run_once("--no-report")

    @cached_property
    def reports_run(self) -> Cost:
        _ = self.yards_run
        return self.run_once()

    def load_wagons(self, workspace: Path) -> Cost:
        """The wagon file arrives in a workspace that holds the network already."""
        (wagons,), aside = (workspace / "inbox").glob("wagon_flows.*"), workspace / "wagons"
        command: list[object] = [sys.executable, "-c", LOAD, workspace]

        def load_the_network() -> None:
            forget(workspace)
            wagons.rename(aside)
            timed(command, 1, list)
            aside.rename(wagons)

        return timed(command, self.repeats, load_the_network)

    def run(self, workspace: Path, *options: str, fresh: bool = True) -> Cost:
        command = [*RUN, "-w", workspace, *options]
        return timed(command, self.repeats, lambda: fresh and forget(workspace))

    def run_once(self, *options: str) -> Cost:
        """A second time there is nothing left to do."""
        return timed([*RUN, "-w", self.whole, *options], 1, list)

    def load(self) -> None:
        sections, rows = self.sizes.sections, self.sizes.rows
        self.show("Check, archive and load the wagon file", whole := self.load_wagons(self.whole))
        russian = self.workspace("russian", sections, rows, russian=True)
        self.show("The same in CP1251, as Excel saves it", self.load_wagons(russian))
        shutil.rmtree(russian)
        tenth = self.load_wagons(self.workspace("tenth", sections, rows // 10))
        self.show("A tenth of the rows", tenth, _growth(whole, tenth))

    def xlsx(self) -> None:
        rows = self.sizes.xlsx_rows
        workspace = self.workspace("xlsx", min(network.YARDS, self.sizes.sections), rows)
        write("save_as_workbook(path)", workspace / "inbox" / "wagon_flows.csv")
        book = workspace / "inbox" / "wagon_flows.xlsx"
        bare = timed([sys.executable, "-c", BARE_READ, book], self.repeats, list)
        self.show(f"Bare calamine, {rows:,} rows of xlsx", bare, in_b=False)
        cost = self.load_wagons(workspace)
        remark = f"{cost.seconds / bare.seconds:.1f} times calamine"
        self.show("Check, archive and load the workbook", cost, remark, in_b=False)

    def sections(self) -> None:
        count = self.sizes.sections
        lines = self.workspace("lines", count)
        self.show(f"Load and calculate {count} sections", whole := self.run(lines, "--no-report"))
        self.show("The same on one process", self.run(lines, "--no-report", "--jobs", "1"))
        tenth = self.run(self.workspace("few", count // 10), "--no-report")
        self.show("A tenth of the sections", tenth, _growth(whole, tenth))

    def rerun(self) -> None:
        self.show("First run, with the wagon file", self.first_run)
        again = self.run(self.whole, "--no-report", fresh=False)
        share = again.seconds / self.first_run.seconds
        self.show("Rerun with nothing changed", again, f"{share:.0%} of the first")

    def yards(self) -> None:
        count = min(network.YARDS, self.sizes.sections)
        self.show(f"Add {count} yards and replay them", self.yards_run)

    def reports(self) -> None:
        share = self.reports_run.seconds / self.first_run.seconds
        self.show(
            "Render the network's reports", self.reports_run, f"{share:.1f} times the first run"
        )

    def correction(self) -> None:
        """Against all that came before it: the first run, the yards and the reports."""
        first_s = self.first_run.seconds + self.yards_run.seconds + self.reports_run.seconds
        network.correct_one_cell(self.whole / "inbox")
        cost = self.run_once()
        self.show(
            "One corrected cell, with reports", cost, f"{cost.seconds / first_s:.0%} of the first"
        )

    def timetables(self) -> None:
        count = self.sizes.sections // 10
        workspace = self.workspace("timetables", count)
        network.write_timetables(workspace / "inbox")
        self.show(f"{count} sections with timetables", self.run(workspace, "--no-report"))

    def sql(self) -> None:
        _ = self.first_run
        warehouse = self.whole / "railcap.duckdb"
        python = timed([sys.executable, "-c", BARE_QUERY, warehouse, QUERY], 10, list)
        cost = timed([*RAILCAP, "sql", "-w", self.whole, QUERY], 10, list)
        remark = f"{cost.seconds / python.seconds:.2f} times Python with duckdb"
        self.show("railcap sql", cost, remark, in_b=False)


def _growth(whole: Cost, tenth: Cost) -> str:
    return f"all take {whole.seconds / tenth.seconds:.1f} times as long"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=300)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--xlsx-rows", type=int, default=500_000)
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="railcap-benchmark-") as scratch:
        benchmark = Benchmark(Path(scratch), args)
        for part in (each for each in PARTS if each in args.only):
            getattr(benchmark, part)()
