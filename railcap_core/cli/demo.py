"""``railcap demo``: the example workspace, written and run."""

import argparse
import filecmp
import shutil
from pathlib import Path

from railcap_core.cli import run
from railcap_core.cli.common import add_json_flag
from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.resources import resource

EXAMPLE_MONTH = "2025-12"
# The tables of the first example that describe Angren-Pop in the network example too.
_SHARED = (
    "fixed_stretches",
    "haulage",
    "locomotives",
    "measures_illustrative",
    "running_times",
    "scenarios",
    "sections",
    "services",
    "stretches",
    "wagon_mix",
    "wagon_types",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", metavar="DIR", help="where to write it; default: demo")
    parser.add_argument(
        "--network", action="store_true", help="a made-up network around Angren-Pop, with flows"
    )
    parser.add_argument("--no-report", action="store_true", help="publish, but render nothing")
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    folder = Path(args.folder or ("demo" if args.workspace == "." else args.workspace))
    write_example(folder, args.network)
    parser = argparse.ArgumentParser()
    run.add_arguments(parser)
    args.workspace = folder
    return run.main(parser.parse_args(["--month", EXAMPLE_MONTH], args))


def write_example(folder: Path, network: bool = False) -> None:
    """Overwrites nothing, and never adds made-up files to a workspace of other files."""
    files = _files(network)
    present = [name for name in files if (folder / name).exists()]
    others = _files(not network)
    ours = any(
        "illustrative" in name.name
        and others.get(name) != files[name]
        and filecmp.cmp(files[name], folder / name, shallow=False)
        for name in present
    )
    in_use = present or (folder / "archive").exists() or any((folder / "inbox").glob("*"))
    if in_use and not ours:
        raise RailcapError(
            Message(
                "{folder} already holds other files. Name a new folder: `railcap demo DIR`.",
                folder=str(folder),
            )
        )
    for name, source in files.items():
        if name not in present:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, folder / name)


def _files(network: bool) -> dict[Path, Path]:
    """An example's files, by their places in the workspace."""
    example = resource("data", "network_example" if network else "example")
    files = {path.relative_to(example): path for path in example.rglob("*") if path.is_file()}
    for name in _SHARED if network else ():
        files[Path("inbox", f"{name}.csv")] = resource("data", "example", "inbox", f"{name}.csv")
    return dict(sorted(files.items()))
