"""Writes the network example's files: ``python data/make_network_example.py``.

The towns are real. Their km and coordinates are rough, and everything else is made up.
Angren-Pop keeps the published figures of the first example.
"""

import csv
import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count, pairwise
from pathlib import Path

DATA = Path(__file__).parent
INBOX = DATA / "network_example" / "inbox"

# Tracks, the longest stretch in km, the weight norm in t, passenger pairs, and the stations' km.
_SECTIONS = {
    "Keles-Tashkent": (2, 16, 3800, 8, "Keles 0, Tashkent 16"),
    "Tashkent-Angren": (2, 24, 3200, 8, "Tashkent 0, Toytepa 42, Akhangaran 72, Angren 114"),
    "Tashkent-Khavast": (2, 24, 3800, 10, "Tashkent 0, Yangiyul 30, Gulistan 119, Khavast 159"),
    "Khavast-Samarkand": (2, 30, 3800, 8, "Khavast 0, Jizzakh 88, Samarkand 195"),
    "Khavast-Kokand": (1, 31, 2800, 2, "Khavast 0, Khujand 88, Kanibadam 150, Kokand 205"),
    "Pop-Kokand": (1, 22, 3600, 3, "Pop 0, Kokand 44"),
    "Pop-Andijan": (1, 28, 3600, 2, "Pop 0, Namangan 56, Uchkurgan 98, Andijan 152"),
    "Kokand-Andijan": (1, 22, 3600, 4, "Kokand 0, Margilan 72, Andijan 136"),
    "Andijan-Karasu": (1, 18, 3600, 1, "Andijan 0, Karasu 52"),
}
# The other stations have none, and the map puts them along their lines.
_LAT_LON = {
    "Keles": (41.40, 69.20),
    "Tashkent": (41.29, 69.29),
    "Akhangaran": (40.91, 69.64),
    "Angren": (41.00, 70.08),
    "Orzu": (41.12, 70.45),
    "Pop": (40.87, 71.11),
    "Gulistan": (40.49, 68.78),
    "Khavast": (40.22, 68.84),
    "Jizzakh": (40.10, 67.84),
    "Samarkand": (39.69, 66.93),
    "Khujand": (40.22, 69.70),
    "Kanibadam": (40.30, 70.42),
    "Kokand": (40.52, 70.93),
    "Margilan": (40.44, 71.72),
    "Namangan": (41.00, 71.66),
    "Uchkurgan": (41.11, 72.08),
    "Andijan": (40.76, 72.35),
    "Karasu": (40.72, 72.88),
}
# Today's flows by their shortest ways, with Mt a year there and back.
_FLOWS = {
    "Tashkent Angren Pop Kokand": (1.6, 1.3),
    "Keles Tashkent Angren Pop": (2.2, 1.9),
    "Tashkent Angren": (1.0, 3.5),
    "Keles Tashkent Khavast Samarkand": (9.0, 4.0),
    "Samarkand Khavast Kokand Andijan": (1.4, 1.0),
    "Pop Andijan": (1.1, 0.8),
    "Andijan Karasu": (0.6, 0.3),
}
# The transit's variant and year, with Mt westwards and eastwards.
_TRANSIT = {("low", 2030): (2, 1), ("high", 2030): (5, 2), ("high", 2035): (11, 4)}


def files() -> dict[str, str]:
    chance = random.Random(17)
    with (DATA / "example" / "inbox" / "stations.csv").open(encoding="utf-8") as file:
        stations = [[*row, *_LAT_LON.get(row[1], ("", ""))] for row in list(csv.reader(file))[1:]]
    loops = (f"Loop {number}" for number in count(1))
    sections, services, times, measures = [], [], [], []
    for section, (tracks, longest_km, weight_t, passenger, listed) in _SECTIONS.items():
        sections.append((section, tracks, weight_t, weight_t))
        services.append((section, "passenger", passenger))
        points = _with_loops(listed, longest_km, loops)
        stations += [
            [section, name, "", km, 1050, *_LAT_LON.get(name, ("", ""))] for name, km in points
        ]
        for (start, start_km), (end, end_km) in pairwise(points):
            for way in ((start, end), (end, start)):
                minutes = round((end_km - start_km) * 60 / chance.uniform(42, 50))
                times.append((section, *way, minutes))
        if tracks == 1:
            measures.append((section, "Passing loop", "passing_loop", 6_000_000, 2, "USD"))
    carried, statistics = _today(chance)
    transit = [
        (*way, "CKU transit", "2025-12-31", variant, year, "additional", mt * 1_000_000)
        for (variant, year), both in _TRANSIT.items()
        for way, mt in zip((("Karasu", "Keles"), ("Keles", "Karasu")), both, strict=True)
    ]
    tables = {
        "stations": ("section,station,code,km,track_length_m,lat,lon", stations),
        "sections": ("section,tracks,weight_even_t,weight_odd_t", sections),
        "services": ("section,train_class,pairs", services),
        "running_times": ("section,from_station,to_station,minutes", times),
        "measures_network": ("section,measure,kind,cost,lead_years,currency", measures),
        "freight_stats": ("section,month,direction,net_t", statistics),
        "od_flows_carried": ("origin,destination,month,net_t", carried),
        "od_flows_transit": (
            "origin,destination,forecast,issued_on,variant,year,basis,net_t",
            transit,
        ),
    }
    return {f"{name}_illustrative.csv": _text(*table) for name, table in tables.items()}


def _with_loops(listed: str, longest_km: float, loops: Iterator[str]) -> list[tuple[str, int]]:
    towns = [(name, int(km)) for name, km in map(str.split, listed.split(", "))]
    points = towns[:1]
    for (_, start_km), (end, end_km) in pairwise(towns):
        parts = math.ceil((end_km - start_km) / longest_km)
        for number in range(1, parts):
            km = start_km + round((end_km - start_km) * number / parts)
            points.append((next(loops), km))
        points.append((end, end_km))
    return points


def _today(chance: random.Random) -> tuple[list[tuple[object, ...]], list[tuple[object, ...]]]:
    """The flows of each month, and the sections' statistics that they add up to."""
    flows: list[tuple[object, ...]] = []
    over: Counter[tuple[str, str, str]] = Counter()
    for month in (f"2025-{number:02}" for number in range(1, 13)):
        for listed, both in _FLOWS.items():
            for way, mt in zip((listed.split(), listed.split()[::-1]), both, strict=True):
                net_t = round(mt * 10_000 / 12 * chance.uniform(0.93, 1.07)) * 100
                flows.append((way[0], way[-1], month, net_t))
                for start, end in pairwise(way):
                    even = f"{start}-{end}" in (*_SECTIONS, "Angren-Pop")
                    section = f"{start}-{end}" if even else f"{end}-{start}"
                    over[section, month, "even" if even else "odd"] += net_t
    return flows, [(*key, net_t) for key, net_t in sorted(over.items())]


def _text(header: str, rows: Iterable[Iterable[object]]) -> str:
    lines = (",".join(map(str, row)) + ",yes\n" for row in rows)
    return f"{header},illustrative\n{''.join(lines)}"


if __name__ == "__main__":
    INBOX.mkdir(parents=True, exist_ok=True)
    for name, text in files().items():
        (INBOX / name).write_text(text, encoding="utf-8", newline="\n")
        print(name)
