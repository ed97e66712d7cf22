"""Ways to set up inputs and to use railcap as its users do."""

import csv
import importlib
import io
import os
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import duckdb
import pytest

from railcap_core.cli import main
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import Kind

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
DECEMBER = date(2025, 12, 1)

_PARSERS = {
    Kind.INTEGER: int,
    Kind.NUMBER: float,
    Kind.CLOCK: lambda text: 60.0 * int(text[:-3]) + int(text[-2:]) if ":" in text else float(text),
    Kind.BOOLEAN: lambda text: text in ("yes", "true"),
    Kind.DATE: date.fromisoformat,
    Kind.MONTH: lambda text: date.fromisoformat(text + "-01"),
    Kind.TIMESTAMP: datetime.fromisoformat,
}


def public_data(*parts):
    """A file of third-party data, which is not part of the project."""
    path = ROOT.parent.joinpath("shared", "public-data", *parts)
    if not path.exists():
        lacking(f"third-party data is not here: ../shared/public-data/{'/'.join(parts)}")
    return path


def lacking(reason):
    """Skips a test whose data or tool is absent. In CI that would hide a fault, so it fails."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def optional_module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        return lacking(f"{name} is not installed")


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def section_inputs(section="Line", month=DECEMBER, **tables):
    """Inputs for a pure calculation, from lists of dicts. Left-out cells are blank."""

    def whole(name, number, cells):
        row = {column.name: column.blank_means for column in INPUT_TABLES[name].columns}
        if "section" in row:
            row["section"] = section
        place = {"source_file": f"{name}.csv", "source_sheet": None, "source_row": number}
        return {**row, **cells, **place}

    return SectionInputs(
        section,
        month,
        {
            name: [whole(name, number, cells) for number, cells in enumerate(rows, 2)]
            for name, rows in tables.items()
        },
    )


def case_inputs(case):
    """A reference case as inputs, read without the intake or the warehouse."""
    tables = {}
    for path in (CASES / case / "inbox").iterdir():
        name = path.stem.removesuffix("_illustrative")
        columns = INPUT_TABLES[name].by_name
        tables[name] = [
            {k: _PARSERS.get(columns[k].kind, str)(text) for k, text in row.items() if text}
            for row in read_csv(path)
        ]
    return section_inputs(tables["sections"][0]["section"], **tables)


def make_workspace(folder, case=None, **files):
    """A workspace with a case's inbox, and each further keyword as the text of <name>.csv."""
    inbox = Path(folder) / "inbox"
    inbox.mkdir(parents=True, exist_ok=True)
    if case:
        shutil.copytree(CASES / case / "inbox", inbox, dirs_exist_ok=True)
    for name, text in files.items():
        (inbox / f"{name}.csv").write_text(text, encoding="utf-8")
    return Path(folder)


def make_like_sections(folder, tonnes):
    """A workspace of sections that differ only in their names and their tonnes of December."""
    return make_workspace(
        folder,
        sections="section,tracks,weight_even_t,weight_odd_t\n"
        + "".join(f"{name},1,2000,2000\n" for name in tonnes),
        stations="section,station,km\n" + "".join(f"{n},A,0\n{n},B,20\n" for n in tonnes),
        running_times="section,from_station,to_station,minutes\n"
        + "".join(f"{n},A,B,30\n{n},B,A,31\n" for n in tonnes),
        freight_stats="section,month,net_t\n"
        + "".join(f"{name},2025-12,{net_t}\n" for name, net_t in tonnes.items()),
    )


@dataclass
class Outcome:
    code: int
    out: str
    err: str


def railcap(*arguments):
    """Runs a command in this process."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            code = main([str(each) for each in arguments])
        except SystemExit as stop:
            code = stop.code
    return Outcome(code, out.getvalue(), err.getvalue())


def railcap_process(*arguments, **options):
    """Runs a command in a process of its own."""
    command = [sys.executable, "-m", "railcap_core", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    return Outcome(done.returncode, done.stdout, done.stderr)


def run(workspace, *options, month="2025-12"):
    """A run without reports, which must succeed."""
    outcome = railcap("run", "-w", workspace, "--month", month, "--no-report", *options)
    assert outcome.code == 0, outcome.err
    return outcome


def query(workspace, sql, *parameters):
    """The rows of a query as dicts, through DuckDB alone."""
    with duckdb.connect(str(Path(workspace) / "railcap.duckdb"), read_only=True) as connection:
        cursor = connection.execute(sql, parameters)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def edit(workspace, name, old, new):
    """Changes the first such text in an inbox file."""
    path = Path(workspace) / "inbox" / name
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def carried_mt(workspace, month="2025-12"):
    (row,) = query(workspace, "SELECT carried_mt FROM utilisation WHERE month = ?", month + "-01")
    return round(row["carried_mt"], 6)


def stored_bytes(workspace):
    """Every file of a workspace but its lock and scratch folder."""
    paths = (path for path in Path(workspace).rglob("*") if ".railcap" not in path.parts)
    return {path.relative_to(workspace): path.read_bytes() for path in paths if path.is_file()}
