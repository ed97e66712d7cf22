"""``railcap run-time``: one train's running time over one path."""

import argparse
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from railcap_core.cli.common import add_json_flag, print_json
from railcap_core.common.progress import say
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
        help=f"the longest step of the calculation; default: {STEP_M:g}",
    )
    parser.add_argument(
        "--plot",
        type=_plot_file,
        metavar="FILE",
        help="draw speed against distance as .png, .svg or .pdf",
    )
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.intake.run_files.paths import read_path
    from railcap_core.intake.run_files.trains import read_train

    notes: list[str] = []
    name, train = read_train(args.train_file, args.train, notes)
    path = read_path(args.path_file, args.path, notes)
    for note in notes:
        say(note)
    speed_profile = run_path(train, path, args.step)
    found = figures(train, path, speed_profile, args.margin, args.step)
    if args.plot:
        from railcap_core.report.charts.speed_plot import save_speed_plot

        title = f"{name} on {path.name}: {_duration(found.seconds)}"
        save_speed_plot(args.plot, title, train, path, speed_profile)
    if args.json:
        print_json({"train": name, "path": path.name, **asdict(found), "notes": notes})
    else:
        print("\n".join(_lines(name, path.name, found)))
    return 0


def _lines(train: str, path: str, found: JourneyFigures) -> list[str]:
    margin = f", with a margin of {found.margin_pct:g} %" if found.margin_pct else ""
    lines = [
        f"Train         {train} ({found.mass_t:,.0f} t, {found.length_m:,.0f} m)",
        f"Path          {path} ({found.distance_km:,.1f} km)",
        f"Running time  {_duration(found.seconds)} ({found.seconds:.1f} s){margin}",
        f"Speed         {found.mean_speed_kmh:.1f} km/h mean, {found.top_speed_kmh:.1f} km/h top",
        f"Energy        {found.energy_kwh:,.1f} kWh at the wheels, "
        f"{found.braking_kwh:,.1f} kWh taken by the brakes",
    ]
    if len(found.legs) > 1:
        lines += ["", f"{'From km':>9} {'To km':>9} {'Seconds':>9} {'kWh':>9}"]
        lines += [
            f"{leg.from_km:9.3f} {leg.to_km:9.3f} {leg.seconds:9.1f} {leg.energy_kwh:9.1f}"
            for leg in found.legs
        ]
    if found.points:
        lines += ["", f"{'km':>9} {'Seconds':>9} {'km/h':>9}  Point"]
    for point in found.points:
        passed = point.seconds is not None and point.speed_kmh is not None
        cells = f"{point.seconds:9.1f} {point.speed_kmh:9.1f}" if passed else f"{'not passed':>19}"
        lines.append(f"{point.km:9.3f} {cells}  {point.name} ({point.measure})")
    return lines


def _duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest:02d} s"


def _number_between(low: float, high: float, unit: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if low <= (number := float(text.removesuffix(unit).replace(",", "."))) <= high:
                return number
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f'"{text}" is not from {low:g} to {high:g} {unit}')

    return parse


def _plot_file(text: str) -> Path:
    if Path(text).suffix.lower() not in _PLOT_SUFFIXES:
        raise argparse.ArgumentTypeError(f'"{text}" must end in .png, .svg or .pdf')
    return Path(text)
