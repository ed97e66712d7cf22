"""What a workspace holds: the latest results, each month's reports, and the loaded files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.model.first_report import TABLES_LOOKED_AT, Gaps
from railcap_core.model.settings import parse_settings
from railcap_core.report import folders as report_folders
from railcap_core.report.network import Network
from railcap_core.report.render import gather
from railcap_core.warehouse.connection import fetch, open_published
from railcap_core.warehouse.in_force import latest_load
from railcap_core.warehouse.runs import Run, find_run, read_runs
from railcap_core.warehouse.section_rows import read_section_rows
from railcap_core.warehouse.statistics import Statistics, read_statistics
from railcap_core.workflows.corrections import corrected_runs
from railcap_core.workflows.current import open_current
from railcap_core.workflows.gaps import gaps_in, later_forecasts

_TITLES = """
SELECT files.file_id, list(DISTINCT title ORDER BY title)
FROM (
    SELECT file_id, scenario AS title FROM input.scenarios
    UNION SELECT file_id, forecast FROM input.forecasts
) AS titles
JOIN ledger.files AS files ON files.rows_of = titles.file_id
GROUP BY files.file_id
"""


@dataclass(frozen=True)
class Overview:
    """``runs`` has each month's latest, the newest first. ``network`` is of the first.

    ``is_emptied`` says that all its sections were withdrawn, so no new run can replace it.
    """

    runs: list[Run]
    network: Network | None
    has_newer_inputs: bool
    is_emptied: bool = False
    left_out: Sequence[Message] = ()


@dataclass(frozen=True)
class Lacking:
    gaps: Gaps
    statistics: Statistics


@dataclass(frozen=True)
class MonthReports:
    """``files`` has each language's files by name, with their paths in the month's folder."""

    month: date
    revision: int
    files: dict[str, dict[str, str]]
    is_stale: bool


@dataclass(frozen=True)
class LoadedFile:
    name: str
    sha256: str
    tables: list[str]
    loaded_at: datetime
    loaded_by: str | None
    is_withdrawn: bool
    titles: list[str]  # of its scenarios and forecasts


def overview(workspace: Workspace) -> Overview:
    if not workspace.warehouse.exists():
        return Overview([], None, False)
    with open_current(workspace) as con:
        runs = {run.month: run for run in read_runs(con)}
        if not runs:
            return Overview([], None, True)
        latest = [runs[month] for month in sorted(runs, reverse=True)]
        load_id = latest_load(con)
        is_old = latest[0].load_id < load_id
        is_emptied = is_old and not read_section_rows(
            con, load_id, latest[0].month, TABLES_LOOKED_AT
        )
        network = gather(con, find_run(con))
        return Overview(latest, network, is_old, is_emptied, later_forecasts(con))


def read_lacking(workspace: Workspace) -> Lacking:
    with open_current(workspace) as con:
        load_id = latest_load(con)
        return Lacking(gaps_in(con, load_id), read_statistics(con, load_id))


def month_reports(workspace: Workspace, run: Run) -> MonthReports:
    manifest = report_folders.read_manifest(report_folders.month_folder(workspace, run))
    if manifest is None:
        return MonthReports(run.month, run.revision, {}, False)
    files: dict[str, dict[str, str]] = {}
    for name in manifest.files:
        language, _, own = name.rpartition("/")
        files.setdefault(language or manifest.language, {})[own] = name
    is_stale = manifest.revision < run.revision or bool(corrected_runs(workspace, [run]))
    return MonthReports(run.month, manifest.revision, files, is_stale)


def report_path(workspace: Workspace, month: str, name: str) -> Path | None:
    """Only of a file that the month's manifest lists."""
    if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", month):
        return None
    folder = workspace.reports / month
    manifest = report_folders.read_manifest(folder)
    is_listed = manifest is not None and name in manifest.files
    return folder / name if is_listed and (folder / name).is_file() else None


def loaded_files(workspace: Workspace) -> list[LoadedFile]:
    """Those in force or withdrawn, the newest first."""
    if not workspace.warehouse.exists():
        return []
    zone = ZoneInfo(parse_settings(workspace.settings_text()).time_zone)
    with open_published(workspace) as con:
        rows = fetch(con, "FROM files ORDER BY file_id")
        titles = dict(con.execute(_TITLES).fetchall())
    # A changed setting has a file read again, which does not change who brought it.
    first = {(row["name"], row["sha256"]): row for row in reversed(rows)}
    shown = {(row["name"], row["sha256"]): row for row in rows if row["status"] != "replaced"}
    found = [
        LoadedFile(
            *key,
            row["tables"] or [],
            first[key]["loaded_at_utc"].replace(tzinfo=UTC).astimezone(zone),
            first[key].get("loaded_by"),
            row["status"] == "withdrawn",
            titles.get(row["file_id"], []),
        )
        for key, row in shown.items()
    ]
    return sorted(found, key=lambda each: (-each.loaded_at.timestamp(), each.name))
