"""What the network's map shows: today beside the hardest forecast."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from railcap_core.common.names import name_key
from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.routing import NetworkLoadRow, NetworkStationRow, NetworkSummaryRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import ForecastVerdictRow, VerdictRow
from railcap_core.report.blocks import Chart, Tone
from railcap_core.report.charts.map_layout import lay_out
from railcap_core.report.charts.network_map import Callout, Legend, MapLine, Panel, network_map
from railcap_core.report.network import Member, Network
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.routing import BUSY_PCT, amount, demand_name, use_tone, way
from railcap_core.report.words.wording import sentences
from railcap_core.studies.network.published import PublishedRouting, use_pct

_MOST_CALLOUTS = 4
_Sections = Mapping[str, Sequence[NetworkStationRow]]
_Verdict = VerdictRow | ForecastVerdictRow


def map_blocks(network: Network, locale: Locale) -> list[Chart]:
    stations = network.results.rows(NetworkStationRow, CURRENT)
    sections: dict[str, list[NetworkStationRow]] = defaultdict(list)
    for row in sorted(stations, key=lambda row: (row.section, row.position)):
        sections[row.section].append(row)
    members = {each.name: each for each in network.members}
    panels = [_routed(each, members, locale) for each in network.shown_routings]
    if not panels or not all(panel.lines for panel in panels):
        return []
    if network.routed_today is None and network.fullest:
        panels.insert(0, _by_statistics(sections, members, locale))
    links = [
        (str(a.station_id), str(b.station_id), abs(b.km - a.km))
        for rows in sections.values()
        for a, b in pairwise(rows)
    ]
    # A load may span points that are no ends of a stretch, or join what no section lists.
    listed = {name for start, end, _ in links for name in (start, end)}
    links += [
        (str(row.from_id), str(row.to_id), row.km)
        for row in network.shown_routings[0].loads
        if not {str(row.from_id), str(row.to_id)} <= listed
    ]
    lat_lon = {
        str(row.station_id): (row.lat, row.lon)
        for row in stations
        if row.lat is not None and row.lon is not None
    }
    layout = lay_out(links, lat_lon)
    caption = sentences(
        locale.say(
            "The colour shows the use of the fuller direction, and the width shows the tonnes "
            "of both. The boxes name the bottlenecks and the full sections."
        ),
        locale.say("This is a schematic, because the stations have no coordinates.")
        if layout.schematic
        else locale.say("Stations without coordinates are placed along their lines.")
        * (not layout.points.keys() <= lat_lon.keys()),
    )
    boxed = [end for panel in panels for box in panel.callouts for end in (box.start, box.end)]
    names = {key: name for key, name in _names(sections, boxed).items() if key in layout.points}
    return [Chart("", network_map(layout, names, panels, _legend(panels, locale)), caption)]


def _routed(routing: PublishedRouting, members: Mapping[str, Member], locale: Locale) -> Panel:
    stretches: dict[tuple[str, int], list[NetworkLoadRow]] = defaultdict(list)
    for row in routing.loads:
        stretches[row.section, row.position].append(row)
    verdicts = {name: _verdict(routing, member) for name, member in members.items()}

    def shown_pct(load: NetworkLoadRow) -> float | None:
        return _shown_pct(load, routing.fullest[load.section], verdicts.get(load.section))

    lines = [
        MapLine(
            str(fuller.from_id),
            str(fuller.to_id),
            sum(row.net_mt for row in (fuller, *other)),
            use_tone(shown_pct(fuller)),
            members[section].file if section in members else "",
            f"{section}: {locale.percent(shown_pct(routing.fullest[section]))}",
        )
        for (section, _), (fuller, *other) in sorted(stretches.items())
    ]
    named = {load.section: load for _, load in routing.bottlenecks}
    for section, load in routing.fullest.items():
        if use_tone(use_pct(load)) == "bad":
            named.setdefault(section, load)
    callouts = [
        Callout(
            str(load.from_id),
            str(load.to_id),
            f"{load.section}: {_use(shown_pct(load), locale)}",
            way(load),
            full=use_tone(shown_pct(load)) == "bad",
        )
        for load in list(named.values())[:_MOST_CALLOUTS]
    ]
    return Panel(demand_name(routing.summary, locale), lines, callouts)


def _verdict(routing: PublishedRouting, member: Member) -> _Verdict | None:
    """The section's verdict on the traffic that this map shows."""

    def case(row: NetworkSummaryRow | ForecastVerdictRow) -> tuple[str, str, int | None]:
        return name_key(row.forecast or ""), name_key(row.variant or ""), row.year

    if routing.summary.forecast is None:
        return member.now.today()
    return next((row for row in member.now.years() if case(row) == case(routing.summary)), None)


def _shown_pct(
    load: NetworkLoadRow, fullest: NetworkLoadRow, verdict: _Verdict | None
) -> float | None:
    """A section must not look better than its verdict, which may count more than is routed."""
    pct, most_pct = use_pct(load), use_pct(fullest)
    if pct is None or most_pct is None or use_tone(pct) == "bad":
        return pct
    if verdict is None:
        return pct if most_pct else None
    if verdict.verdict == "unknown":
        return None
    judged_pct = max(pct, verdict.used_pct or 0.0)
    is_graver = math.isclose(pct, most_pct) and use_tone(judged_pct) != use_tone(pct)
    return judged_pct if is_graver else pct


def _use(pct: float | None, locale: Locale) -> str:
    """A stretch that is nearly full must not read as 100 %."""
    if pct is None:
        return locale.say("use not known")
    return locale.percent(pct, int(use_tone(pct) == "warning"))


def _by_statistics(sections: _Sections, members: Mapping[str, Member], locale: Locale) -> Panel:
    """Where only forecast flows are given, today is known for whole sections."""
    lines = []
    for name, member in members.items():
        traffic = member.view.row(UtilisationRow)
        known = traffic is not None and member.used_pct is not None
        lines += [
            MapLine(
                str(a.station_id),
                str(b.station_id),
                traffic.carried_mt if traffic and known else 0,
                use_tone(member.used_pct),
                member.file,
                f"{name}: {locale.percent(member.used_pct)}",
            )
            for a, b in pairwise(sections.get(name, ()))
            if a.station_id != b.station_id
        ]
    return Panel(locale.say("Today, by the sections' statistics"), lines)


def _names(sections: _Sections, boxed: Sequence[str]) -> dict[str, str]:
    """The stations that boxes name, then junctions and sections' ends, the best connected first."""
    lines: Counter[int] = Counter()
    names: dict[int, str] = {}
    for rows in sections.values():
        lines.update(row.station_id for pair in pairwise(rows) for row in pair)
        names |= {row.station_id: row.station for row in rows}
    ends = {row.station_id for rows in sections.values() for row in (rows[0], rows[-1])}
    shown = (key for key, count in lines.most_common() if count > 2 or key in ends)
    return {str(key): names[key] for key in (*map(int, boxed), *shown) if key in names}


def _legend(panels: Sequence[Panel], locale: Locale) -> Legend:
    lines = [line for panel in panels for line in panel.lines]
    tones: dict[Tone, str] = {
        "good": locale.say("below {share} %", share=BUSY_PCT),
        "warning": locale.say("from {share} %", share=BUSY_PCT),
        "bad": locale.say("no capacity left"),
    }
    if any(line.tone == "plain" for line in lines):
        tones["plain"] = locale.say("use not known")
    most_mt = max(line.net_mt for line in lines)
    return Legend(tones, locale.say("{tonnes} Mt a year", tonnes=amount(most_mt, locale)))
