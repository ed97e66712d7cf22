"""``railcap init``: an empty workspace."""

import argparse

from railcap_core.common.errors import RailcapError
from railcap_core.common.workspace import Workspace

_SETTINGS = """\
# Every setting is optional. Remove the # before a line to use it.

# language = "ru"               # of the reports: en, ru or uz
# time_zone = "Asia/Tashkent"

[intake]                        # only for what a file leaves ambiguous
# decimal = ","                 # then 1,234 is a little over one
# date_order = "dmy"            # then 03/04/2025 is in April

[aliases.headers]
# "Объём за месяц" = "net_t"

[aliases.stations]
# "Пап" = "Pop"

[schedule]                      # minute hour day month weekday
# load = "0 6 * * *"
# report = "0 7 5 * *"
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", metavar="DIR", help="default: the current folder")


def main(args: argparse.Namespace) -> int:
    from railcap_core.intake.templates import user_tables, write_workbook

    workspace = Workspace(args.folder or args.workspace)
    workbook = workspace.inbox / "railcap_inputs.xlsx"
    if workbook.exists() or workspace.warehouse.exists():
        raise RailcapError(f"{workspace.root} is a workspace already. Nothing was changed.")
    blanks = workspace.root / "templates"
    for folder in (workspace.inbox, blanks):
        folder.mkdir(parents=True, exist_ok=True)
    write_workbook(workbook)
    texts = {blanks / f"{each.name}.csv": ",".join(each.by_name) + "\n" for each in user_tables()}
    for path, text in {workspace.settings_file: _SETTINGS, **texts}.items():
        if not path.exists():
            path.write_text(text, encoding="utf-8")
    print(f"Fill in {workbook}, or put your own files beside it.")
    print(f"Then: railcap run -w {workspace.root}")
    return 0
