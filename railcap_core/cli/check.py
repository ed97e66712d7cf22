"""``railcap check``: every check of a run, with nothing stored."""

import argparse

from railcap_core.cli.common import add_json_flag, print_json
from railcap_core.common.errors import RefusedInputError
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.warehouse.problems import problem_row
    from railcap_core.workflows.check import check

    new_files: list[str] = []
    try:
        loaded = check(Workspace(args.workspace))
        problems, new_files = [*loaded.left_out, *loaded.warnings], loaded.new_files
    except RefusedInputError as refused:
        problems = list(refused.problems)
    errors = sum(each.is_error for each in problems)
    if args.json:
        rows = [{k: v for k, v in problem_row(p).items() if k != "message_parts"} for p in problems]
        print_json({"ok": not errors, "new_files": new_files, "problems": rows})
    else:
        for each in problems:
            say(each if each.is_error else f"Warning: {each}")
        verdict = "A run would be refused" if errors else f"Files to load: {len(new_files)}"
        print(f"{verdict}. Errors: {errors}. Warnings: {len(problems) - errors}.")
    return 1 if errors else 0
