"""``railcap timetable``: the thorough search for one section, with its upper bound."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from railcap_core.cli.common import add_json_flag, json_cells, month_argument, print_json
from railcap_core.cli.outputs import check_output
from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.messages import Message, in_a_row, joined, labelled
from railcap_core.common.progress import say, worded
from railcap_core.common.replacing import replacing
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.report.words.locale import Locale
    from railcap_core.workflows.timetable import BestTimetable

_FORMATS = ("csv", "json", "xlsx", "parquet", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--section", help="needed where there are several")
    parser.add_argument("--scenario", default="current", help="default: current")
    parser.add_argument(
        "--month",
        type=month_argument,
        metavar="YYYY-MM",
        help="default: the latest month with statistics",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="the timetable as .csv, .json, .xlsx or .parquet, or its graph as .pdf",
    )
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.report.words.locale import Locale
    from railcap_core.report.words.saturation import removal_sentence
    from railcap_core.workflows.timetable import best_timetable

    if args.output and args.output.suffix[1:].lower() not in _FORMATS:
        raise UsageError(
            Message(
                "The file's name must end in one of: {endings}.", endings="." + ", .".join(_FORMATS)
            )
        )
    if args.output and not args.output.parent.is_dir():
        raise RailcapError(Message("There is no folder {folder}.", folder=str(args.output.parent)))
    workspace = Workspace(args.workspace)
    if args.output:
        check_output(args.output, workspace)
    locale = Locale(args.language)

    def progress(pairs: int, upper_bound: int, done: float) -> None:
        say(
            Message(
                "{done:.0%} of the work: {pairs} pairs found, at most {bound} possible.",
                done=done,
                pairs=pairs,
                bound=upper_bound,
            )
        )

    best = best_timetable(workspace, args.section, args.scenario, args.month, progress)
    row = best.saturation
    if args.output:
        _write(best, args.output, locale)
    if args.json:
        cells = json_cells(row)
        about = {"section": best.section, "month": f"{best.month:%Y-%m}"}
        print_json({**about, **cells, "proven": row.added_pairs == row.upper_bound})
    else:
        scenario = labelled("scenario", row.scenario)
        print(worded(joined("", [best.section, ", ", scenario, ": ", locale.text(row.obstacle)])))
        if removal := removal_sentence(row, locale):
            print(removal)
    return 0


def _write(best: BestTimetable, path: Path, locale: Locale) -> None:
    import duckdb
    import pyarrow as pa

    from railcap_core.cli.sql_output import write_file
    from railcap_core.model.tables.timetable import SaturatedTimetableRow

    if (file_format := path.suffix[1:].lower()) == "pdf":
        _write_graph(best, path, locale)
        return
    about = {"month": best.month, "section": best.section}
    rows = [about | row.stored() for row in best.results.rows(SaturatedTimetableRow)]
    columns = {
        name: [row[name] for row in rows] for name in (*about, *SaturatedTimetableRow.TABLE.names)
    }
    with duckdb.connect() as con:
        con.register("timetable", pa.table(columns))
        write_file(con.execute("FROM timetable"), file_format, path)


def _write_graph(best: BestTimetable, path: Path, locale: Locale) -> None:
    from railcap_core.model.tables.capacity import SectionStationRow
    from railcap_core.model.tables.notes import SourceRow
    from railcap_core.model.tables.timetable import (
        MaintenanceWindowRow,
        SaturatedTimetableRow,
        TimetableRow,
    )
    from railcap_core.report.documents.graph_sheet import graph_pdf

    results, scenario = best.results, best.saturation.scenario
    pdf, warnings = graph_pdf(
        best.section,
        results.rows(SectionStationRow, scenario),
        results.rows(SaturatedTimetableRow),
        locale,
        windows=results.rows(MaintenanceWindowRow),
        subtitle=locale.text(best.saturation.obstacle),
        illustrative=any(
            row.illustrative and row.input_table == TimetableRow.TABLE.name
            for row in results.rows(SourceRow)
        ),
    )
    if pdf is None:
        raise RailcapError(in_a_row(*warnings))
    with replacing(path) as partial:
        partial.write_bytes(pdf)
