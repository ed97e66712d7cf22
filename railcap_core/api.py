"""railcap from Python. This module is the whole public interface; the rest is internal.

Each function takes the workspace's folder, and raises ``RailcapError`` with a message that says
what to mend.
"""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

from railcap_core.common.choosing import choose
from railcap_core.common.errors import RailcapError
from railcap_core.common.months import parse_month
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse import querying

__all__ = ["RailcapError", "query", "route", "run", "view"]


def query(workspace: str | Path, sql: str, parameters: Sequence[object] = ()) -> pl.DataFrame:
    """The rows of a read-only query. ``parameters`` fill its ``?`` marks."""
    with querying.analyst_connection(Workspace(workspace)) as con:
        rows = con.sql(sql, params=parameters)
        if rows is None:
            return pl.DataFrame()
        table = rows.to_arrow_table()
    return pl.DataFrame(table.rename_columns(querying.unique_names(table.column_names)))


def view(
    workspace: str | Path, name: str, *, month: str | date | None = None, section: str | None = None
) -> pl.DataFrame:
    """A view's rows, of one month ("2025-12") and one section (in any spelling) if named."""
    name = choose("view", name, query(workspace, querying.VIEWS_SQL)["view"])
    wanted: dict[str, object] = {}
    if month is not None:
        wanted["month"] = parse_month(month)
    if section is not None:
        known = query(workspace, "SELECT DISTINCT section FROM ledger.run_sections")["section"]
        wanted["section"] = choose("section", section, known)
    where = " AND ".join(["true", *(f"{column} = ?" for column in wanted)])
    return query(workspace, f'SELECT * FROM "{name}" WHERE {where}', list(wanted.values()))


def route(
    workspace: str | Path,
    origin: str,
    destination: str,
    *,
    month: str | date | None = None,
    scenario: str = "current",
) -> dict[str, Any]:
    """What ``railcap route --json`` prints. Stations are given by name or code."""
    from railcap_core.workflows.route import find_route

    chosen = None if month is None else parse_month(month)
    return asdict(find_route(Workspace(workspace), str(origin), str(destination), chosen, scenario))


def run(workspace: str | Path, month: str | date, *, report: bool = True) -> pl.DataFrame:
    """Does what ``railcap run --month`` does, and returns the month's ``section_capacity``."""
    from railcap_core.common.progress import say, speaking
    from railcap_core.model.settings import parse_settings
    from railcap_core.report.words.terminal import wording_in
    from railcap_core.workflows.run import publish_months, write_reports

    published = publish_months(Workspace(workspace), [parse_month(month)])
    if report:
        language = parse_settings(published.loaded.settings_text).language
        with speaking(wording_in(language)):
            for warning in write_reports(
                Workspace(workspace), published.runs[0], language
            ).warnings:
                say(warning)
    return view(workspace, "section_capacity", month=month)
