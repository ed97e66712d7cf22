"""Brazil's MRS railway through ``railcap run``: ``python -m benchmarks.real_network FOLDER``.

The network statement of 2025 and the flows of 2023 are the regulator ANTT's, and are read from
../shared/public-data. The scenario "current" has railcap's default norms, and "antt" has the
regulator's. The heaviest listed train is assumed on every line, and is marked as illustrative.
"""

import csv
import math
import re
import statistics
import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import polars as pl

from tests.support import public_data, query, railcap

SOURCE = "antt-network-mrs"
MONTH = "2023-12"
TOLERANCE = 0.01
LEAST_SHARE = 0.95
ISLAND = "Olhos D Água"  # no stretch of the statement joins its branch to the rest
_HEADER_ROWS = 3
_ONE_WAY = {"Bidirecional": None, "Crescente": "even", "Decrescente": "odd"}
_STATION = re.compile(r"(.+?)\s*\((\w+)\), km")
Pair = tuple[str, str]


class Stretch(NamedTuple):
    line: str
    start: Pair  # name and code
    end: Pair
    km: float
    double: bool
    one_way: str | None
    minutes: tuple[float, float]
    clearance_min: float
    blocks: int
    efficiency: float
    published_pairs: float

    @property
    def kind(self) -> str:
        return "one way" if self.one_way else "double" if self.double else "single"


def _sheet(name: str) -> list[list[str]]:
    with public_data(SOURCE, name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[_HEADER_ROWS:]


def _station(cell: str) -> Pair:
    name, code = _STATION.findall(cell)[0]
    return " ".join(name.split()), code


def read_stretches() -> list[Stretch]:
    """The open ones. Against a one-way stretch the sheet prints no time and a false capacity."""
    stretches = []
    for row in _sheet("entre_patios.csv"):
        if row[11] not in _ONE_WAY:
            continue
        one_way = _ONE_WAY[row[11]]
        even, odd = {None: (0, 1), "even": (0, 0), "odd": (1, 1)}[one_way]
        stretches.append(
            Stretch(
                line=row[2],
                start=_station(row[3]),
                end=_station(row[4]),
                km=float(row[5]),
                double=row[10] == "Dupla",
                one_way=one_way,
                minutes=(float(row[18 + even]), float(row[18 + odd])),
                clearance_min=float(row[21]),
                blocks=int(row[22]),
                efficiency=math.prod(map(float, row[23:26])),
                published_pairs=min(float(row[27 + even]), float(row[27 + odd])),
            )
        )
    return stretches


def as_sections(stretches: Sequence[Stretch]) -> dict[str, list[Stretch]]:
    """A section is a run of a line's stretches that have the same norms."""
    runs = groupby(
        stretches, lambda s: (s.line, s.one_way, s.double, s.clearance_min, s.efficiency)
    )
    sections = [list(run) for _, run in runs]
    return {f"{run[0].start[1]}-{run[-1].end[1]}": run for run in sections}


def read_flows() -> list[dict[str, str]]:
    path = public_data(SOURCE, "producao_origem_destino_2023_mrs.csv")
    with path.open(encoding="cp1252", newline="") as file:
        return list(csv.DictReader(file, delimiter=";"))


def _whole(cell: str) -> int:
    return int(cell.replace(".", ""))


def write_inbox(inbox: Path, sections: dict[str, list[Stretch]]) -> None:
    tables: dict[str, list[dict[str, object]]] = defaultdict(list)
    gross_t, net_t = max((float(row[8]), float(row[9])) for row in _sheet("trem_tipo.csv"))

    for name, run in sections.items():

        def add(table: str, section: str = name, **cells: object) -> None:
            tables[table].append({"section": section, **cells})

        first, km = run[0], 0.0
        add(
            "sections",
            scenario="current",
            # On a one-way line trains follow one another, as on one track of a double line.
            tracks=1 if first.kind == "single" else 2,
            one_way=first.one_way,
            traction="diesel",
            weight_even_t=gross_t,
            weight_odd_t=gross_t,
            net_gross_ratio=net_t / gross_t,
            illustrative="yes",
        )
        add(
            "sections",
            scenario="antt",
            window_min=0,
            reliability=min(first.efficiency, 1.0),
            crossing_min=first.clearance_min,
            following_min=first.clearance_min,
            non_simultaneous_min=0,
            acceleration_min=0,
            deceleration_min=0,
        )
        add("stations", station=first.start[0], code=first.start[1], km=km)
        for each in run:
            km, start, end = round(km + each.km, 3), each.start[0], each.end[0]
            add("stations", station=end, code=each.end[1], km=km)
            add("running_times", from_station=start, to_station=end, minutes=each.minutes[0])
            add("running_times", from_station=end, to_station=start, minutes=each.minutes[1])
            for scenario, blocks in (("current", each.blocks), ("antt", 1)):
                add(
                    "stretches",
                    scenario=scenario,
                    from_station=start,
                    to_station=end,
                    blocks=blocks,
                )
    tonnes: Counter[tuple[str, ...]] = Counter()
    for row in read_flows():
        month = "-".join(reversed(row["Mes_Ano"].split("/")))
        key = (month, row["Estacao_Origem"], row["Estacao_Destino"], row["Mercadoria_ANTT"])
        tonnes[key] += _whole(row["TU"])
    columns = ("month", "origin", "destination", "commodity", "net_t")
    tables["od_flows"] = [dict(zip(columns, (*k, t), strict=True)) for k, t in tonnes.items()]
    tables["scenarios"] = [{"scenario": "antt", "based_on": "current"}]
    inbox.mkdir(parents=True, exist_ok=True)
    for table, rows in tables.items():
        pl.DataFrame(rows, infer_schema_length=None).write_csv(inbox / f"{table}.csv")


def compare_hauls(folder: Path, stretches: Sequence[Stretch]) -> float:
    """The share of the matching tonnes on a route of the reported length.

    Lost tonnes miss, but for those of ISLAND, which no route can carry.
    """
    tonnes: Counter[Pair] = Counter()
    tonne_km: Counter[Pair] = Counter()
    for row in read_flows():
        pair = (row["Estacao_Origem"], row["Estacao_Destino"])
        tonnes[pair] += _whole(row["TU"])
        tonne_km[pair] += _whole(row["TKU"])
    names = {name for each in stretches for name, _ in (each.start, each.end)}
    matching = {pair for pair in +tonnes if names.issuperset(pair)}
    matching_mt = sum(tonnes[pair] for pair in matching) / 1e6
    carried_mt = close_mt = 0.0
    for row in query(folder, "FROM network_routes WHERE scenario = 'current' AND forecast IS NULL"):
        if (pair := (row["origin"], row["destination"])) in matching:
            haul_km = tonne_km[pair] / tonnes[pair]
            carried_mt += row["net_mt"]
            close_mt += row["net_mt"] * (abs(row["km"] - haul_km) <= TOLERANCE * haul_km)
    print(f"Flows: {len(+tonnes)} pairs of stations, {tonnes.total() / 1e6:.1f} Mt")
    print(f"Both stations match: {len(matching)} pairs, {matching_mt:.2f} Mt")
    print(f"Carried: {carried_mt:.2f} Mt")
    print(f"Within {TOLERANCE:.0%} of the haul: {close_mt:.2f} Mt, {close_mt / matching_mt:.1%}")
    joined_mt = sum(tonnes[pair] for pair in matching if ISLAND not in pair) / 1e6
    print(f"Without {ISLAND}: {close_mt / joined_mt:.1%} of {joined_mt:.2f} Mt")
    return close_mt / joined_mt


def compare_capacities(folder: Path, sections: dict[str, list[Stretch]]) -> None:
    pairs = {
        (row["scenario"], row["section"], row["from_station"]): row["pairs"]
        for row in query(folder, "FROM stretch_capacity")
    }
    print("railcap's pairs over the published: stretches, least, median, most, equal to 0.1 %")
    for scenario in ("current", "antt"):
        ratios: dict[str, list[float]] = defaultdict(list)
        for name, run in sections.items():
            for each in run:
                ratios[each.kind].append(
                    pairs[scenario, name, each.start[0]] / each.published_pairs
                )
        for kind, found in sorted(ratios.items()):
            spread = "".join(f"{of(found):7.2f}" for of in (min, statistics.median, max))
            equal = sum(abs(each - 1) <= 0.001 for each in found)
            print(f"  {scenario:<9}{kind:<9}{len(found):4}{spread}{equal:5}")


def main(folder: Path) -> None:
    stretches = read_stretches()
    sections = as_sections(stretches)
    write_inbox(folder / "inbox", sections)
    outcome = railcap("run", "-w", folder, "--month", MONTH, "--no-report", "--jobs", "1")
    if outcome.code:
        raise SystemExit(outcome.err)
    length_km = sum(each.km for each in stretches)
    print(f"{len(sections)} sections, {len(stretches)} stretches, {length_km:.0f} km")
    compare_capacities(folder, sections)
    if compare_hauls(folder, stretches) < LEAST_SHARE:
        raise SystemExit(f"Less than {LEAST_SHARE:.0%} of the tonnes have the reported haul.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
