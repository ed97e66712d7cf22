"""Reads feeds and takes a section's trains from them, without a workspace."""

import zipfile
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from railcap_core.intake.feeds import gtfs, railml
from railcap_core.model.tables import feeds as tables
from railcap_core.model.tables.rows import Provenance
from railcap_core.studies.timetable.feeds.feed import FeedRows, split_by_file
from railcap_core.studies.timetable.feeds.section import feed_timetable
from tests.support import section_inputs

MARCH = date(2026, 3, 1)


@dataclass
class Taken:
    trains: dict
    left_out: set
    warnings: str

    @property
    def starts(self):
        return {name: calls[0][1] for name, calls in self.trains.items()}


def packed(folder, target):
    with zipfile.ZipFile(target, "w") as archive:
        for path in folder.glob("*.txt"):
            archive.write(path, path.name)
    return target


def read_feeds(paths, month=MARCH, one_load=False):
    stored = {kind.TABLE.name: (kind, []) for kind in tables.INPUTS}
    for load, path in enumerate(paths):
        origin = Provenance(path.name, precedence=0 if one_load else load)
        for table, _, rows in (gtfs if path.suffix == ".zip" else railml).read(path):
            kind, found = stored[table.name]
            found += [kind.from_cells(row, origin) for row in rows]
    return split_by_file(FeedRows(*(rows for _, rows in stored.values())), month, {})


def take(feeds, stations, month=MARCH, time_zone=None):
    """``stations`` are a name, a km and a code each."""
    rows = [{"station": name, "km": km, "code": code} for name, km, code in stations]
    found = feed_timetable(feeds, section_inputs(month=month, stations=rows), time_zone)
    trains = defaultdict(list)
    for row in found.rows:
        time_min = row.arrival if row.departure is None else row.departure
        trains[row.train].append((row.station, time_min))
    left_out = {(row.trip, row.reason) for row in found.left_out}
    return Taken(dict(trains), left_out, " ".join(map(str, found.warnings)))
