"""Monthly series to try the baseline on: third-party files, and seeded made-up ones."""

import math
import random
import re
from datetime import date

from railcap_core.common.months import add_months, days_in

US_FILE = ("freight-us-fred", "FRED_Rail_Freight_Carloads.txt")
ROSSTAT_FILE = ("freight-russia-rosstat", "tab.csv")
RAIL_LOADING = "1.5.2."
KINDS = ("steady", "growing", "wandering", "shifted", "gappy", "closures", "short")


def us_carloads(path):
    rows = (line.split("\t") for line in path.read_text().splitlines()[1:])
    return {date.fromisoformat(day): float(count) for day, count in rows}


def rail_loading(path):
    """Russia's monthly rail loading, in tonnes."""
    (series,) = (each for name, each in rosstat_volumes(path).items() if RAIL_LOADING in name)
    return {month: mt * 1e6 for month, mt in series.items()}


def rosstat_volumes(path):
    """Every table of ten years or more whose months add up to its years, by line and title."""
    tables, title, rows = {}, "", None
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        cells = line.split("\t")
        if re.match(r"(19|20)\d\d", cells[0]):
            rows = tables.setdefault(f"{number} {title}", []) if rows is None else rows
            rows.append((int(cells[0][:4]), [_number(cell) for cell in cells[1:]]))
        elif cells[0].strip():
            title, rows = (cells[0] if rows is not None else f"{title} {cells[0]}"), None
    found = {name: _months(rows) for name, rows in tables.items() if _adds_up(rows)}
    return {name: series for name, series in found.items() if len(series) >= 120}


def _number(cell):
    match = re.match(r"\d+(,\d+)?", re.sub(r"\d\)", "", cell).strip())
    return float(match[0].replace(",", ".")) if match else None


def _adds_up(rows):
    whole = [cells for _, cells in rows if len(cells) == 17 and None not in cells]
    return whole and all(math.isclose(sum(each[5:]), each[0], rel_tol=0.03) for each in whole)


def _months(rows):
    return {
        date(year, month, 1): value
        for year, cells in rows
        for month, value in enumerate(cells[5:17], 1)
        if value is not None
    }


def made_up(kind, seed, months=180):
    """A series of one of the KINDS, with its own season, noise and growth."""
    chance = random.Random(f"{kind} {seed}")
    months = 12 + chance.randint(3, 35) if kind == "short" else months
    swing, peak = chance.uniform(0, 0.2), chance.uniform(0, 12)
    noise = chance.uniform(0.01, 0.08)
    growth = {"steady": 0, "growing": chance.uniform(0.002, 0.008)}.get(kind)
    growth = chance.gauss(0.001, 0.002) if growth is None else growth
    wander = 0 if kind in ("steady", "growing", "shifted") else chance.uniform(0.005, 0.025)
    shift_at = chance.randrange(months) if kind == "shifted" else None
    by_days = chance.random() < 0.5
    level, series = 500_000, {}
    for step in range(months):
        month = add_months(date(2025, 12, 1), step + 1 - months)
        level *= math.exp(chance.gauss(growth, wander))
        level *= chance.choice((0.6, 1.5)) if step == shift_at else 1
        season = 1 + swing * math.cos(2 * math.pi * (month.month - peak) / 12)
        days = days_in(month) / 30.4 if by_days else 1
        series[month] = level * season * days * chance.gauss(1, noise)
        if kind == "gappy" and chance.random() < 0.15:
            del series[month]
        if kind == "closures" and chance.random() < 0.04:
            series[month] = 0.0
    return series
