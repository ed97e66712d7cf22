"""Joins the sections into a network at the stations that they share."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.common.station_names import station_name
from railcap_core.model.build_line import build_stations
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.network import Link, Network, NetworkStation, code_key
from railcap_core.model.results import Results
from railcap_core.model.tables.facilities import FacilityCapacityRow
from railcap_core.model.tables.infrastructure import SectionRow, StationRow
from railcap_core.model.tables.resulting import ResultingCapacityRow, ResultingStretchRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.capacity.by_stretch import Capacity, own_capacities
from railcap_core.studies.network.doubled import without_doubles
from railcap_core.studies.network.inputs import NetworkInputs

_NAMED_STATIONS = 6
# The guide says so in a section's title, which is kept as the source of its stations.
_PASSENGER_ONLY = re.compile(r"Tariff Guide No\. 4: .*\(для пассажирского движения\)", re.I)


def network_scenarios(inputs: NetworkInputs) -> list[str]:
    """``current`` first. A section without one of them stays in it as it is today."""
    names = {name for given in inputs.given.values() for name in given.scenarios_with_rows}
    names |= {row.scenario for _, row in inputs.rows(ResultingCapacityRow)}
    return [CURRENT, *sorted(names - {CURRENT})]


def build_network(inputs: NetworkInputs, scenario: str = CURRENT) -> Network:
    """Stations come from ``inputs.given``, and capacities from the sections' ROUTING_TABLES."""
    lines: dict[str, list[StationRow]] = {}
    warnings: list[Message] = []
    for section, given in sorted(inputs.given.items()):
        rows = {row.station: row for row in given.resolve(StationRow, scenario)}
        if any(_PASSENGER_ONLY.match(row.provenance.source or "") for row in rows.values()):
            warnings.append(
                Message(
                    "{section} is left out of the network: the tariff guide keeps it for "
                    "passenger trains.",
                    section=section,
                )
            )
            continue
        try:
            lines[section] = [rows[each.name] for each in build_stations(given, scenario)]
        except MissingInputError as error:
            if rows:
                warnings.append(
                    Message(
                        "{section} is left out of the network: {reason}",
                        section=section,
                        reason=error.message,
                    )
                )
    stations, places, doubts = _shared_stations(lines)
    links = [
        link
        for section, rows in lines.items()
        for link in _links(inputs, section, scenario, rows, places[section])
    ]
    links, doubles = without_doubles(links, places, stations)
    warnings += [*doubts, *doubles, *_islands(places, stations)]
    stops = {
        section: tuple(zip(places[section], (row.km for row in rows), strict=True))
        for section, rows in lines.items()
    }
    return Network(tuple(stations), tuple(links), scenario, tuple(warnings), stops)


def _shared_stations(
    lines: Mapping[str, Sequence[StationRow]],
) -> tuple[list[NetworkStation], dict[str, list[int]], list[Message]]:
    """Stations are one where their codes agree, or their names if either has no code."""
    names: dict[tuple[str, str], str] = {}
    codes: dict[str, set[str]] = defaultdict(set)
    for section, rows in lines.items():
        bare = Counter(station_name(row.station).key for row in rows)
        for row in rows:
            key = station_name(row.station).key
            names[section, row.station] = key if bare[key] == 1 else name_key(row.station)
            if row.code:
                codes[names[section, row.station]].add(code_key(row.code))

    # An ESR code has six digits with its check digit, and is also written without it.
    written = {row.code for rows in lines.values() for row in rows if row.code}
    checked = {
        code_key(code)
        for code in written
        if len(code_key(code)) == 6 or (len(code) == 6 and code[:5] in written)
    }

    def identity(section: str, row: StationRow) -> tuple[str, str]:
        name = names[section, row.station]
        longer = {code[:-1]: code for code in sorted(codes[name] & checked, reverse=True)}
        own = {code_key(row.code)} if row.code else codes[name]
        whole = {longer.get(code, code) for code in own}
        return ("code", whole.pop()) if len(whole) == 1 else ("name", name)

    same: dict[tuple[str, str], list[StationRow]] = defaultdict(list)
    for section, rows in lines.items():
        for row in rows:
            same[identity(section, row)].append(row)
    place = {key: at for at, key in enumerate(sorted(same))}
    doubts = [
        Message(
            '"{station}" has no code, and several stations with codes have this name. '
            "It is joined to none of them.",
            station=same[kind, key][0].station,
        )
        for kind, key in place
        if kind == "name" and codes[key]
    ]
    places = {name: [place[identity(name, row)] for row in rows] for name, rows in lines.items()}
    return [_station(same[key]) for key in place], places, doubts


def _station(rows: Sequence[StationRow]) -> NetworkStation:
    name, *others = dict.fromkeys(row.station for row in rows)
    located = next((row for row in rows if row.lat is not None and row.lon is not None), None)
    return NetworkStation(
        name,
        max((row.code for row in rows if row.code), key=len, default=None),
        located.lat if located else None,
        located.lon if located else None,
        tuple(others),
    )


def _links(
    inputs: NetworkInputs,
    section: str,
    scenario: str,
    rows: Sequence[StationRow],
    places: Sequence[int],
) -> Iterator[Link]:
    given = inputs.given[section]
    own = next(each for each in given.chain(scenario)[::-1] if each in given.scenarios_with_rows)
    results = inputs.sections.get(section, Results())
    capacities, limiting = _capacities(results, own, rows), _limiting(results, own, rows)
    one_way = next((row.one_way for row in given.resolve(SectionRow, scenario)), None)
    for at, (start, end) in enumerate(pairwise(places)):
        capacity = capacities[at]
        for way in (one_way,) if one_way else DIRECTIONS:
            heaviest_mt = max(capacity.mt.values()) if capacity else 0.0
            yield Link(
                section,
                *((start, end) if way == "even" else (end, start)),
                km=abs(rows[at + 1].km - rows[at].km),
                capacity_mt=capacity.mt[way] if capacity else None,
                pair_mt=capacity.mt[way] / capacity.pairs if capacity and capacity.pairs else None,
                direction=way,
                position=at + 1,
                # A train takes back as many empties as the heavier direction's train brings.
                empty_share=capacity.mt[way] / heaviest_mt if capacity and heaviest_mt else 1.0,
                limiting=at in limiting,
            )


def _limiting(results: Results, scenario: str, rows: Sequence[StationRow]) -> range:
    """Whole pairs make many stretches equal. Of those, the network names the section's own."""
    whole = results.row(ResultingCapacityRow, scenario)
    place = {row.station: at for at, row in enumerate(rows)}
    for each in results.rows(ResultingStretchRow, scenario):
        start, end = each.from_station, each.to_station
        if whole and whole.place == f"{start} – {end}" and {start, end} <= place.keys():
            return range(place[start], place[end])
    return range(0)


def _capacities(
    results: Results, scenario: str, rows: Sequence[StationRow]
) -> Sequence[Capacity | None]:
    whole = results.row(ResultingCapacityRow, scenario)
    if whole is None:
        return [None] * (len(rows) - 1)
    stretches = results.rows(ResultingStretchRow, scenario)
    return own_capacities(
        [row.station for row in rows],
        Capacity.of(whole),
        {(each.from_station, each.to_station): Capacity.of(each) for each in stretches},
        [each.freight_pairs for each in results.rows(FacilityCapacityRow, scenario)],
    )


def _islands(
    places: Mapping[str, Sequence[int]], stations: Sequence[NetworkStation]
) -> list[Message]:
    """Names the parts that share no station with the largest."""
    parts: list[tuple[set[int], list[str]]] = []
    for section, own in places.items():
        met = [part for part in parts if not part[0].isdisjoint(own)]
        parts = [part for part in parts if part[0].isdisjoint(own)]
        names = sorted([section, *(name for _, named in met for name in named)])
        parts.append((set(own).union(*(members for members, _ in met)), names))
    parts.sort(key=lambda part: (-len(part[0]), part[1]))
    return [
        Message(
            "No station joins {sections} ({stations}) to the rest of the network.",
            sections=", ".join(names),
            stations=", ".join(sorted(stations[at].name for at in members)[:_NAMED_STATIONS])
            + (", …" if len(members) > _NAMED_STATIONS else ""),
        )
        for members, names in parts[1:]
    ]
