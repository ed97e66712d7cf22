"""``railcap run-time``: one train's running time over one path."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from railcap_core.cli.common import add_json_flag, argument_type, print_json
from railcap_core.cli.outputs import check_output
from railcap_core.common.errors import UsageError
from railcap_core.common.messages import Message, bracketed, joined, labelled
from railcap_core.common.options import parse_number
from railcap_core.common.progress import say, show, worded
from railcap_core.common.workspace import Workspace
from railcap_core.studies.traction.journey import JourneyFigures, figures, run_path
from railcap_core.studies.traction.motion import STEP_M

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("train_file", type=Path, metavar="TRAIN", help="railtoolkit rolling stock")
    parser.add_argument(
        "path_file", type=Path, metavar="PATH", help="a railtoolkit running path or TTOBench track"
    )
    parser.add_argument("--train", metavar="ID", help="which train of the file; default: the first")
    parser.add_argument("--path", metavar="ID", help="which path of the file; default: the first")
    parser.add_argument(
        "--margin",
        type=_number_between(0, 100, "%"),
        default=0.0,
        metavar="PERCENT",
        help="added to the least running time; default: 0",
    )
    parser.add_argument(
        "--step",
        type=_number_between(0.1, 500, "m"),
        default=STEP_M,
        metavar="METRES",
        help="the longest step of the calculation; default: %(default)g",
    )
    parser.add_argument(
        "--plot",
        type=argument_type(_plot_file),
        metavar="FILE",
        help="draw speed against distance as .png, .svg or .pdf",
    )
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.intake.run_files.paths import read_path
    from railcap_core.intake.run_files.trains import read_train

    if args.plot:
        check_output(args.plot, Workspace(args.workspace))
    notes: list[Message] = []
    name, train = read_train(args.train_file, args.train, notes)
    path = read_path(args.path_file, args.path, notes)
    for note in notes:
        say(note)
    speed_profile = run_path(train, path, args.step)
    found = figures(train, path, speed_profile, args.margin, args.step)
    if args.plot:
        from railcap_core.report.charts.speed_plot import speed_plot
        from railcap_core.report.formats.picture import picture_file
        from railcap_core.report.words.locale import Locale

        title = Message(
            "{train} on {path}: {duration}",
            train=name,
            path=path.name,
            duration=_duration(found.seconds),
        )
        svg = speed_plot(worded(title), train, path, speed_profile, Locale(args.language))
        args.plot.write_bytes(picture_file(svg, args.plot.suffix.lower()))
    if args.json:
        print_json({"train": name, "path": path.name, **asdict(found), "notes": notes})
    else:
        show(*_summary(name, path.name, found), *_legs(found), *_points(found))
    return 0


def _summary(train: str, path: str, found: JourneyFigures) -> Iterator[Message]:
    time = Message(
        "{duration} ({seconds:.1f} s)", duration=_duration(found.seconds), seconds=found.seconds
    )
    margin = Message("with a margin of {margin:g} %", margin=found.margin_pct)
    lines = {
        Message("Train"): Message(
            "{name} ({weight:,.0f} t, {length:,.0f} m)",
            name=train,
            weight=found.mass_t,
            length=found.length_m,
        ),
        Message("Path"): Message("{name} ({km:,.1f} km)", name=path, km=found.distance_km),
        Message("Running time"): joined(", ", [time, margin if found.margin_pct else None]),
        Message("Speed"): Message(
            "{mean:.1f} km/h mean, {top:.1f} km/h top",
            mean=found.mean_speed_kmh,
            top=found.top_speed_kmh,
        ),
        Message("Energy"): Message(
            "{used:,.1f} kWh at the wheels, {braked:,.1f} kWh taken by the brakes",
            used=found.energy_kwh,
            braked=found.braking_kwh,
        ),
    }
    width = max(len(worded(title)) for title in lines) + 2
    return (joined("", [worded(title).ljust(width), text]) for title, text in lines.items())


def _legs(found: JourneyFigures) -> Iterator[Message]:
    if len(found.legs) > 1:
        yield _header(Message("From km"), Message("To km"), Message("Seconds"), Message("kWh"))
        for leg in found.legs:
            yield joined(
                " ",
                [_km(leg.from_km), _km(leg.to_km), _tenths(leg.seconds), _tenths(leg.energy_kwh)],
            )


def _points(found: JourneyFigures) -> Iterator[Message]:
    if found.points:
        yield joined(
            "  ", [_header(Message("km"), Message("Seconds"), Message("km/h")), Message("Point")]
        )
    for point in found.points:
        cells: str | Message = worded(Message("not passed")).rjust(19)
        if point.seconds is not None and point.speed_kmh is not None:
            cells = joined(" ", [_tenths(point.seconds), _tenths(point.speed_kmh)])
        name = bracketed(point.name, labelled("reference_point", point.measure))
        yield joined("", [_km(point.km), " ", cells, "  ", name])


def _header(*titles: Message) -> Message:
    return joined("", ["\n", " ".join(worded(title).rjust(9) for title in titles)])


def _km(value: float) -> Message:
    return Message("{value:9.3f}", value=value)


def _tenths(value: float) -> Message:
    return Message("{value:9.1f}", value=value)


def _duration(seconds: float) -> Message:
    minutes, rest = divmod(round(seconds), 60)
    return Message("{minutes} min {seconds:02d} s", minutes=minutes, seconds=rest)


def _number_between(low: float, high: float, unit: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        # A thousand is out of range, so a comma can only be a decimal one.
        with suppress(UsageError):
            if low <= (number := parse_number(text.removesuffix(unit).replace(",", "."))) <= high:
                return number
        raise UsageError(
            Message(
                '"{text}" is not from {low:g} to {high:g} {unit}',
                text=text,
                low=low,
                high=high,
                unit=unit,
            )
        )

    return argument_type(parse)


def _plot_file(text: str) -> Path:
    if Path(text).suffix.lower() not in _PLOT_SUFFIXES:
        raise UsageError(Message('"{text}" must end in .png, .svg or .pdf', text=text))
    return Path(text)
