"""``railcap send``: mail a month's report to those who have not got its latest revision."""

import argparse
import time

from railcap_core.cli.common import add_json_flag, month_argument, print_json
from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.progress import say, show
from railcap_core.common.workspace import Workspace

# Someone is waiting at the terminal, so the pauses are shorter than the schedule's.
_LONGEST_PAUSE_S = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--month", type=month_argument, metavar="YYYY-MM", help="default: the latest that was run"
    )
    parser.add_argument("--again", action="store_true", help="also to those who have got it")
    parser.add_argument(
        "--out-of-date", action="store_true", help="even if the month's inputs have since changed"
    )
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.common.parallel import map_on_processes
    from railcap_core.model.settings import parse_settings
    from railcap_core.report.folders import folder_of_run
    from railcap_core.scheduling.mail import delivery, notices
    from railcap_core.warehouse.connection import open_published
    from railcap_core.warehouse.runs import find_run
    from railcap_core.workflows.run import write_reports
    from railcap_core.workflows.summary import run_title

    workspace = Workspace(args.workspace).require()
    settings = parse_settings(workspace.settings_text())
    if settings.mail is None or not settings.mail.readers:
        raise RailcapError(
            Message("railcap.toml names no recipient. Add [mail] with host, sender and to.")
        )
    with open_published(workspace) as con:
        run = find_run(con, args.month)
    month = f"{run.month:%Y-%m}"
    if delivery.lacks_statistics(workspace, run):
        raise RailcapError(
            Message(
                "{month} was run without statistics for that month, so its report is not sent. "
                "Put them in the inbox, and run `railcap run --month {month}`.",
                month=month,
            )
        )
    if not args.out_of_date and (stale := delivery.out_of_date_error(workspace, run)):
        raise stale
    if folder_of_run(workspace, run) is None:
        write_reports(workspace, run, settings.language, mapper=map_on_processes)
    delivery.subscribe(workspace, settings.mail, [run.month], again=args.again)
    sent = []
    for retries_left in range(settings.schedule.retries, -1, -1):
        attempt = delivery.deliver(workspace, settings, run.month, out_of_date=args.out_of_date)
        sent += attempt.sent
        if not (attempt.may_pass and retries_left):
            break
        time.sleep(min(settings.schedule.retry_delay_s, _LONGEST_PAUSE_S))
    for line in [each.as_message() for each in attempt.failed] or notices.tell_operator(
        workspace, settings.mail
    ):
        say(line)
    if args.json:
        failed = {each.address: str(each.error) for each in attempt.failed}
        addresses = [each.address for each in sent]
        print_json({"month": month, "revision": run.revision, "sent": addresses, "failed": failed})
    elif sent:
        show(*(each.as_message() for each in sent))
    elif not attempt.failed:
        show(Message("{run} is owed to nobody. --again sends it once more.", run=run_title(run)))
    return 1 if attempt.failed else 0
