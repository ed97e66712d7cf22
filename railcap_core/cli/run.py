"""``railcap run``: load, calculate, publish and render."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from railcap_core.cli.common import (
    add_json_flag,
    add_read_again_option,
    month_argument,
    print_json,
)
from railcap_core.common.choosing import choose
from railcap_core.common.errors import Problem, UsageError
from railcap_core.common.messages import Message, indented, joined
from railcap_core.common.months import month_range
from railcap_core.common.progress import say, show, warn
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from datetime import date

    from railcap_core.common.parallel import Mapper
    from railcap_core.warehouse.runs import Run

_MOST_LINES = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--month",
        "--from",
        type=month_argument,
        metavar="YYYY-MM",
        help="the month to report; default: the latest with statistics",
    )
    parser.add_argument(
        "--to", type=month_argument, metavar="YYYY-MM", help="also every later month up to this one"
    )
    parser.add_argument(
        "--section",
        action="append",
        default=[],
        help="calculate only this section, and keep the others' results; may be repeated",
    )
    parser.add_argument(
        "--pdf",
        action="append",
        default=[],
        metavar="SECTION",
        help="in a large network, make this section's PDF too; may be repeated",
    )
    parser.add_argument("--no-report", action="store_true", help="publish, but render nothing")
    parser.add_argument(
        "--skip-refused", action="store_true", help="go on without the files that have errors"
    )
    parser.add_argument("--jobs", type=int, help="processes for many sections; default: all cores")
    parser.add_argument(
        "--dask",
        metavar="ADDRESS",
        help="work on the Dask scheduler at this address, or on a local cluster of this many "
        "workers; needs railcap[dask]",
    )
    add_read_again_option(parser)
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    months = [args.month] if args.month else []
    if args.to:
        if not args.month or args.to < args.month:
            raise UsageError(Message("--to needs a --month that is not after it."))
        months = month_range(args.month, args.to)
    if args.jobs is not None and args.jobs < 1:
        raise UsageError(Message("--jobs must be 1 or more."))
    if args.dask:
        from railcap_core.model.settings import parse_settings
        from railcap_core.scheduling.dask_cluster import dask_mapper

        settings = parse_settings(Workspace(args.workspace).settings_text())
        with dask_mapper(args.dask, settings.schedule.dask_wait_s) as mapper:
            return _run(args, months, mapper)
    from railcap_core.common.parallel import map_on_processes

    return _run(args, months, partial(map_on_processes, jobs=args.jobs))


def say_problems(problems: Iterable[Problem]) -> None:
    in_order = sorted(problems, key=lambda each: each.place.row is not None)  # whole files first
    for each in in_order[:_MOST_LINES]:
        if each.is_error:
            say(Message("Skipped: {cause}", cause=each.as_message()))
        else:
            warn(each.as_message())
    _say_more(len(in_order), "warnings")


def _say_more(count: int, view: str) -> None:
    if (more := count - _MOST_LINES) > 0:
        say(Message("... and {count} more; the view {view} has them all.", count=more, view=view))


def _run(args: argparse.Namespace, months: Sequence[date], mapper: Mapper) -> int:
    from railcap_core.model.settings import parse_settings
    from railcap_core.report.words.filling_in import gaps_said
    from railcap_core.warehouse.connection import open_published
    from railcap_core.warehouse.statistics import read_statistics
    from railcap_core.workflows.gaps import gaps_in, later_forecasts
    from railcap_core.workflows.run import publish_months, write_reports
    from railcap_core.workflows.stale_reports import stale_reports
    from railcap_core.workflows.summary import headline_figures, network_figures, network_notes

    workspace = Workspace(args.workspace)
    published = publish_months(
        workspace,
        months,
        sections=args.section,
        skip_refused=args.skip_refused,
        read_again=args.read_again,
        mapper=mapper,
    )
    loaded = published.loaded
    say(Message("Files loaded: {count} new or changed.", count=len(loaded.new_files)))
    for fault in loaded.faults:
        warn(fault.as_message())
    say_problems([*loaded.left_out, *loaded.warnings])
    own_language = parse_settings(loaded.settings_text).language
    language = args.lang or own_language
    outcomes = []
    for run in published.runs:
        with open_published(workspace) as con:
            sections = headline_figures(con, run)
            network = network_figures(con, run)
            notes = network_notes(con, run) if network else []
            awaited = read_statistics(con, run.load_id).are_awaited(run.month)
        if awaited:
            warn(
                Message(
                    "the statistics of {month} have not come, so its figures are provisional and "
                    "are not mailed. Run the month again when they are in the inbox.",
                    month=f"{run.month:%Y-%m}",
                )
            )
        for note in notes[:_MOST_LINES]:
            warn(note)
        _say_more(len(notes), "network_notes")
        outcome: dict[str, Any] = {
            "month": f"{run.month:%Y-%m}",
            "run_id": run.run_id,
            "revision": run.revision,
            "changed": run.run_id in published.new_run_ids,
            "awaits_statistics": awaited,
            "skipped_files": run.skipped_files,
            "sections": sections,
            **({"network": network} if network else {}),
            "reports": [],
        }
        if not args.no_report:
            known = [row["section"] for row in sections]
            asked = {choose("section", name, known) for name in (*args.pdf, *args.section)}
            rendered = write_reports(
                workspace, run, language, pdf_sections=sorted(asked), mapper=mapper
            )
            for warning in rendered.warnings:
                say(warning)
            names = [name for name in rendered.files if name.startswith("report.")]
            outcome["reports"] = [rendered.folder / name for name in names]
            outcome["summary"] = rendered.summary
            outcome["report_folders"] = rendered.folders
        outcomes.append(outcome)
        if not args.json:
            _print_outcome(run, outcome)
    for notice in stale_reports(workspace):
        warn(notice)
    with open_published(workspace) as con:
        for notice in later_forecasts(con):
            warn(notice)
        if lacking := gaps_said(gaps_in(con, loaded.load_id), own_language):
            say(lacking)
    if args.json:
        print_json({"new_files": loaded.new_files, "runs": outcomes})
    return 0


def _print_outcome(run: Run, outcome: dict[str, Any]) -> None:
    from railcap_core.workflows.summary import headline, network_headline, run_title

    unchanged = None if outcome["changed"] else Message("unchanged")
    waiting = Message("waiting for its statistics") if outcome["awaits_statistics"] else None
    show(joined(", ", [run_title(run), unchanged, waiting]))
    lines = list(map(headline, outcome["sections"][:_MOST_LINES]))
    if (more := len(outcome["sections"]) - _MOST_LINES) > 0:
        lines.append(Message("... and {count} more sections", count=more))
    lines += map(network_headline, outcome.get("network", [])[:_MOST_LINES])
    show(
        *(indented(2, line) for line in lines),
        *(indented(2, str(each)) for each in [*outcome["reports"], outcome.get("summary")] if each),
    )
