"""``railcap run``: load, calculate, publish and render."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from railcap_core.cli.common import (
    add_json_flag,
    add_language_option,
    add_read_again_option,
    month_argument,
    print_json,
)
from railcap_core.common.choosing import choose
from railcap_core.common.errors import Problem, UsageError
from railcap_core.common.months import month_range
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from datetime import date

    from railcap_core.common.parallel import Mapper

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
    add_language_option(parser)
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    months = [args.month] if args.month else []
    if args.to:
        if not args.month or args.to < args.month:
            raise UsageError("--to needs a --month that is not after it.")
        months = month_range(args.month, args.to)
    if args.jobs is not None and args.jobs < 1:
        raise UsageError("--jobs must be 1 or more.")
    if args.dask:
        from railcap_core.model.settings import parse_settings
        from railcap_core.scheduling.dask_cluster import dask_mapper

        settings = parse_settings(Workspace(args.workspace).settings_text())
        with dask_mapper(args.dask, settings.schedule.dask_wait_s) as mapper:
            return _run(args, months, mapper)
    from railcap_core.common.parallel import map_on_processes

    return _run(args, months, partial(map_on_processes, jobs=args.jobs))


def say_problems(problems: Iterable[Problem]) -> None:
    lines = [
        f"{'Skipped' if each.is_error else 'Warning'}: {each}"
        for each in sorted(
            problems, key=lambda each: each.place.row is not None
        )  # whole files first
    ]
    for line in lines[:_MOST_LINES]:
        say(line)
    if len(lines) > _MOST_LINES:
        say(f"... and {len(lines) - _MOST_LINES} more; the view warnings has them all.")


def _run(args: argparse.Namespace, months: Sequence[date], mapper: Mapper) -> int:
    from railcap_core.model.settings import parse_settings
    from railcap_core.warehouse.connection import open_published
    from railcap_core.warehouse.statistics import read_statistics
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
    say(f"Files loaded: {len(loaded.new_files)} new or changed.")
    say_problems([*loaded.left_out, *loaded.warnings])
    language = args.lang or parse_settings(loaded.settings_text).language
    outcomes = []
    for run in published.runs:
        with open_published(workspace) as con:
            sections = headline_figures(con, run)
            network = network_figures(con, run)
            notes = network_notes(con, run) if network else []
            awaited = read_statistics(con, run.load_id).are_awaited(run.month)
        if awaited:
            say(
                f"Warning: the statistics of {run.month:%Y-%m} have not come, so its figures are "
                "provisional and are not mailed. Run the month again when they are in the inbox."
            )
        for note in notes[:_MOST_LINES]:
            say(f"Warning: {note}")
        if len(notes) > _MOST_LINES:
            say(f"... and {len(notes) - _MOST_LINES} more; the view network_notes has them all.")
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
        outcomes.append(outcome)
        if not args.json:
            _print_outcome(outcome)
    for notice in stale_reports(workspace):
        say(f"Warning: {notice}")
    if args.json:
        print_json({"new_files": loaded.new_files, "runs": outcomes})
    return 0


def _print_outcome(outcome: dict[str, Any]) -> None:
    from railcap_core.workflows.summary import headline, network_headline

    state = "" if outcome["changed"] else ", unchanged"
    state += ", waiting for its statistics" * outcome["awaits_statistics"]
    print(f"{outcome['month']}, revision {outcome['revision']}{state}")
    for figures in outcome["sections"][:_MOST_LINES]:
        print(f"  {headline(figures)}")
    if len(outcome["sections"]) > _MOST_LINES:
        print(f"  ... and {len(outcome['sections']) - _MOST_LINES} more sections")
    for figures in outcome.get("network", [])[:_MOST_LINES]:
        print(f"  {network_headline(figures)}")
    for path in outcome["reports"]:
        print(f"  {path}")
