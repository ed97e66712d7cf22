"""``railcap demo``: the example workspace, written and run."""

import argparse
import filecmp
import shutil
from pathlib import Path

from railcap_core.cli import run
from railcap_core.cli.common import add_json_flag, add_language_option
from railcap_core.common.errors import RailcapError
from railcap_core.common.resources import resource

EXAMPLE_MONTH = "2025-12"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", metavar="DIR", help="where to write it; default: demo")
    parser.add_argument("--no-report", action="store_true", help="publish, but render nothing")
    add_language_option(parser)
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    folder = Path(args.folder or ("demo" if args.workspace == "." else args.workspace))
    write_example(folder)
    parser = argparse.ArgumentParser()
    run.add_arguments(parser)
    args.workspace = folder
    return run.main(parser.parse_args(["--month", EXAMPLE_MONTH], args))


def write_example(folder: Path) -> None:
    """Overwrites nothing, and never adds made-up files to someone's own workspace."""
    example = resource("data", "example")
    names = sorted(path.relative_to(example) for path in example.rglob("*") if path.is_file())
    present = [name for name in names if (folder / name).exists()]
    ours = any(
        "illustrative" in name.name and filecmp.cmp(example / name, folder / name, shallow=False)
        for name in present
    )
    in_use = present or (folder / "archive").exists() or any((folder / "inbox").glob("*"))
    if in_use and not ours:
        raise RailcapError(
            f"{folder} already holds other files. Name a new folder: `railcap demo DIR`."
        )
    for name in names:
        if name not in present:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(example / name, folder / name)
