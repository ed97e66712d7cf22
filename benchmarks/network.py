"""A seeded, made-up national network: ``python -m benchmarks.network DIR [SECTIONS] [WAGONS]``."""

import sys
from datetime import date, datetime
from pathlib import Path

import numpy as np
import polars as pl
import xlsxwriter

from railcap_core.common.months import add_months, month_range

LAST_MONTH = date(2025, 12, 1)
STATIONS = 10
YEARS = 15
YARDS = 30
_CHUNK_ROWS = 1_000_000
_KINDS = {0: "station", 3: "block_post", 6: "halt", STATIONS - 1: "station"}
_FACILITIES = {"station_tracks": (120, 3), "throat": (25, 1), "locomotives": (600, 12)}
_TOWNS = ("Ташкент", "Самарканд", "Бухара", "Навои", "Карши", "Андижан", "Ургенч", "Джизак")


def section_name(section: int) -> str:
    return f"{_TOWNS[section % len(_TOWNS)]}-{section + 1}"


def station_name(section: int, position: int) -> str:
    return f"Разъезд {section * STATIONS + position + 1}"


def write_network(inbox: Path, sections: int, seed: int = 0) -> None:
    """Every fourth section has two tracks. Each has a scenario, statistics and a forecast,
    a block post, a halt and three facilities."""
    draw = np.random.default_rng(seed)
    tables: dict[str, list[dict[str, object]]] = {}

    def add(table: str, **cells: object) -> None:
        tables.setdefault(table, []).append({"section": name, **cells, "illustrative": "yes"})

    months = month_range(add_months(LAST_MONTH, 1 - 12 * YEARS), LAST_MONTH)
    for section in range(sections):
        name, double = section_name(section), section % 4 == 3
        weight_t = int(draw.integers(28, 45)) * 100
        add(
            "sections",
            scenario="current",
            tracks=2 if double else 1,
            signalling="automatic" if double else "semi_automatic",
            headway_min=10 if double else None,
            weight_even_t=weight_t,
            weight_odd_t=weight_t - 200,
        )
        add("sections", scenario="heavier", weight_even_t=weight_t + 500, weight_odd_t=weight_t)
        km = np.cumsum([0, *draw.integers(8, 24, STATIONS - 1)])
        for position in range(STATIONS):
            station = station_name(section, position)
            code = f"{700_000 + section * STATIONS + position}"
            kind = _KINDS.get(position, "loop")
            tracks = {"track_length_m": 850} if kind in ("station", "loop") else {}
            add("stations", station=station, km=int(km[position]), code=code, kind=kind, **tracks)
            if position:
                before = station_name(section, position - 1)
                for start, end in ((before, station), (station, before)):
                    minutes = round((km[position] - km[position - 1]) * draw.uniform(1.0, 1.4))
                    add("running_times", from_station=start, to_station=end, minutes=minutes)
        for kind, (minutes, units) in _FACILITIES.items():
            held = {"minutes_per_pair": minutes, "units": units * (3 if double else 1)}
            add("facilities", facility=kind, kind=kind, station=station_name(section, 0), **held)
        add("services", train_class="passenger", pairs=int(draw.integers(1, 7)), removal=1.2)
        level_t = draw.uniform(0.3e6, 1.1e6) * (5 if double else 1)
        growth = draw.uniform(-0.01, 0.05) / 12
        for index, month in enumerate(months):
            season = 1 + 0.08 * np.sin(month.month / 2 + section)
            net_t = level_t * season * np.exp(growth * (index - len(months)) + draw.normal(0, 0.04))
            add("freight_stats", month=f"{month:%Y-%m}", net_t=round(net_t))
        for year in range(2026, 2036, 3):
            for variant, rate in (("low", 1.01), ("base", 1.03), ("high", 1.06)):
                net_t = round(12 * level_t * rate ** (year - 2025))
                issue = {"forecast": "National plan", "issued_on": "2025-06-30"}
                add("forecasts", **issue, year=year, variant=variant, net_t=net_t)
    inbox.mkdir(parents=True, exist_ok=True)
    for table, rows in tables.items():
        pl.DataFrame(rows, infer_schema_length=None).write_csv(inbox / f"{table}.csv")
    (inbox / "scenarios.csv").write_text("scenario,based_on\nheavier,current\n")


def correct_one_cell(inbox: Path) -> None:
    """The first running time gains a minute."""
    times = pl.read_csv(inbox / "running_times.csv")
    times[0, "minutes"] += 1
    times.write_csv(inbox / "running_times.csv")


def write_timetables(inbox: Path) -> None:
    """Gives the sections' passenger trains their times. A pair runs out and back in its own part
    of the day, so they seldom meet."""
    times = pl.read_csv(inbox / "running_times.csv").partition_by("section", as_dict=True)
    rows = []
    for section, pairs in pl.read_csv(inbox / "services.csv").select("section", "pairs").rows():
        legs = times[section,].select("from_station", "to_station", "minutes").rows()
        for pair in range(pairs):
            at_min = pair * 1440 // pairs
            for number, way in enumerate((legs[::2], legs[::-2])):
                calls = [(way[0][0], 0), *((end, round(0.55 * minutes)) for _, end, minutes in way)]
                for station, minutes in calls:
                    at_min += minutes
                    clock = f"{at_min // 60 % 24:02d}:{at_min % 60:02d}"
                    rows.append(
                        (section, 2 * pair + 2 - number, "passenger", station, clock, clock, "yes")
                    )
                at_min += 10
    names = ["section", "train", "train_class", "station", "arrival", "departure", "illustrative"]
    pl.DataFrame(rows, names, orient="row").write_csv(inbox / "timetable.csv")


def write_yards(inbox: Path, sections: int) -> None:
    rows = [f"{station_name(n, 0)},{section_name(n)},57,yes" for n in range(min(YARDS, sections))]
    header = "station,section,norm_wagons,illustrative"
    (inbox / "yards.csv").write_text("\n".join([header, *rows, ""]), encoding="utf-8")
    (inbox / "cost_rates.csv").write_text(
        "currency,wagon_hour,train_hour,shunting_hour,kwh,gross_tkm\nUZS,973,157585,218913,450,10\n"
    )


def write_wagons(
    path: Path, rows: int, sections: int, *, russian: bool = False, seed: int = 0
) -> None:
    """Three years of single wagons at up to 30 yards; ``russian`` saves them as Excel would."""
    draw = np.random.default_rng(seed)
    yards = min(YARDS, sections)
    start = np.datetime64(datetime(2023, 1, 1), "m")
    span_min = int((np.datetime64(datetime(2026, 1, 1), "m") - start).astype(int))
    stations = pl.Series([station_name(n, p) for n in range(yards) for p in range(STATIONS)])
    names = pl.Series([section_name(n) for n in range(yards)])
    with path.open("wb") as file:
        for first in range(0, rows, _CHUNK_ROWS):
            index = np.arange(first, min(first + _CHUNK_ROWS, rows))
            yard = draw.integers(0, yards, len(index))
            pickup = draw.random(len(index)) < 0.3
            stop = np.where(pickup, draw.integers(1, STATIONS - 1, len(index)), STATIONS - 1)
            frame = pl.DataFrame(
                {
                    "station": stations.gather(yard * STATIONS),
                    "section": names.gather(yard),
                    "arrived_at": (start + index * span_min // rows).astype("datetime64[us]"),
                    "destination": stations.gather(yard * STATIONS + stop),
                    "wagon": 50_000_000 + index * 7919 % 400_009,
                    "gross_t": draw.uniform(22, 92, len(index)).round(1),
                }
            )
            style = {"datetime_format": "%Y-%m-%d %H:%M:%S"}
            if russian:
                style = {
                    "datetime_format": "%d.%m.%Y %H:%M:%S",
                    "separator": ";",
                    "decimal_comma": True,
                }
            text = frame.write_csv(include_header=not first, **style)
            file.write(text.encode("cp1251" if russian else "utf-8"))


def save_as_workbook(wagons: Path) -> None:
    """Replaces the wagon file with a workbook, whose times and numbers are stored as such."""
    frame = pl.read_csv(wagons, try_parse_dates=True)
    options = {"default_date_format": "dd.mm.yyyy hh:mm"}
    with xlsxwriter.Workbook(wagons.with_suffix(".xlsx"), options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([frame.columns, *frame.iter_rows()]):
            sheet.write_row(number, 0, row)
    wagons.unlink()


if __name__ == "__main__":
    folder = Path(sys.argv[1]) / "inbox"
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 300
    write_network(folder, count)
    if len(sys.argv) > 3:
        write_yards(folder, count)
        write_wagons(folder / "wagon_flows.csv", int(sys.argv[3]), count)
