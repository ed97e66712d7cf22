"""``railcap import-tariff-guide``: a book of Tariff Guide No. 4 as a stations table."""

import argparse
import sys
from pathlib import Path

from railcap_core.cli.outputs import check_output
from railcap_core.common.errors import RailcapError, RefusedInputError
from railcap_core.common.messages import Message
from railcap_core.common.progress import say
from railcap_core.common.replacing import unless_in_use
from railcap_core.common.workspace import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a sheet of book 1, as CSV, xls or xlsx")
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: standard output")


def main(args: argparse.Namespace) -> int:
    import polars as pl

    from railcap_core.intake.reading import read_file
    from railcap_core.intake.tariff_guide import HEADER
    from railcap_core.model.settings import Settings

    if args.output:
        check_output(args.output, Workspace(args.workspace))
    frames: list[pl.DataFrame] = []
    problems = read_file(
        args.file, args.file.name, Settings(), lambda *taken: frames.append(taken[2])
    )
    if any(each.is_error for each in problems):
        raise RefusedInputError(problems)
    if not frames or any(set(HEADER) - set(frame.columns) for frame in frames):
        raise RailcapError(
            Message(
                '{file} has no block that opens like: 1) участок 73-001 "А - Б"',
                file=str(args.file),
            )
        )
    stations = pl.concat(frames).select(HEADER)
    if args.output:
        with unless_in_use(args.output):
            args.output.write_text(stations.write_csv(), encoding="utf-8")
    else:
        sys.stdout.write(stations.write_csv())
    say(
        Message(
            "{stations} stations of {sections} sections.",
            stations=len(stations),
            sections=stations["section"].n_unique(),
        )
    )
    return 0
