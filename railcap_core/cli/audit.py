"""``railcap audit``: recompute a past run from the archive, and compare."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from railcap_core.cli.common import add_json_flag, add_run_options, print_json
from railcap_core.cli.outputs import check_output
from railcap_core.common.errors import UsageError
from railcap_core.common.messages import Message
from railcap_core.common.progress import say, show, warn
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.workflows.audit.steps import Audited


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_options(parser)
    parser.add_argument(
        "--export", type=Path, metavar="ZIP", help="also write the run as a bundle, if it passes"
    )
    parser.add_argument(
        "--bundle", type=Path, metavar="ZIP", help="audit an exported bundle, not a workspace"
    )
    parser.add_argument(
        "--output", type=Path, metavar="DIR", help="where to write the audit report instead"
    )
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.report.documents.audit import CHECK_NAMES, outcome_of

    audited = _audit(args)
    audit = audited.audit
    for warning in audited.warnings:
        say(warning)
    for check in audit.checks:
        for line in (*check.faults, *check.remarks):
            say(line)
    for name, (then, now) in audit.other_software.items():
        say(
            Message(
                "The software differs: the run used {name} {then}, this audit {now}.",
                name=name,
                then=str(then),
                now=now,
            )
        )
    bundle = args.export if audit.passed else None
    if args.json:
        checks = [
            {"check": each.name, "examined": each.count, "outcome": outcome_of(each)}
            | {"faults": each.faults, "remarks": each.remarks}
            for each in audit.checks
        ]
        print_json(
            {"passed": audit.passed, "run_id": audit.run and audit.run.run_id, "checks": checks}
            | {"only_corrected": audit.only_corrected}
            | {"other_software": audit.other_software, "reports": audited.reports, "bundle": bundle}
        )
    else:
        for check in audit.checks:
            show(
                Message(
                    "{check}: {outcome} ({count:,.0f} examined)",
                    check=CHECK_NAMES[check.name],
                    outcome=outcome_of(check),
                    count=check.count,
                )
            )
        show(Message("The audit passed.") if audit.passed else Message("The audit FAILED."))
        if audit.only_corrected:
            show(
                Message(
                    "A later release has corrected the figures listed above; the archive and the "
                    "inputs are intact. Run the month again to publish the corrected figures."
                )
            )
        print(*audited.reports, *([bundle] if bundle else []), sep="\n")
    return 0 if audit.passed else 1


def _audit(args: argparse.Namespace) -> Audited:
    from railcap_core.common.parallel import map_on_processes
    from railcap_core.model.settings import parse_settings
    from railcap_core.warehouse.connection import open_published
    from railcap_core.warehouse.runs import find_run
    from railcap_core.workflows.audit.steps import audit_bundle, audit_run
    from railcap_core.workflows.stale_reports import stale_reports

    for path in (args.export, args.output):
        if path:
            check_output(path, Workspace(args.workspace))
    if args.bundle:
        if args.export or args.month or args.run or args.revision:
            raise UsageError(
                Message("A bundle holds one run: --bundle takes no run and no --export.")
            )
        return audit_bundle(args.bundle, args.language, args.output, map_on_processes)
    workspace = Workspace(args.workspace)
    with open_published(workspace) as con:
        run = find_run(con, args.month, args.run, args.revision)
    for notice in stale_reports(workspace):
        warn(notice)
    language = args.lang or parse_settings(workspace.settings_text()).language
    return audit_run(
        workspace, run, language, folder=args.output, export=args.export, mapper=map_on_processes
    )
