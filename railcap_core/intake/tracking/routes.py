"""Which station an export's name stands for, and by which section a wagon leaves a yard."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from railcap_core.common.names import name_key
from railcap_core.common.station_names import station_name
from railcap_core.model.settings.intake import Aliases
from railcap_core.model.tables.spec import Row

_CODE_DIGITS = 5  # the sixth digit of an ESR code only checks the others


class Routes:
    """``stations`` and ``yards`` are the rows in force. A station is known by its key."""

    def __init__(self, stations: Sequence[Row], yards: Sequence[Row], aliases: Aliases) -> None:
        self._aliases = _by_key(aliases.stations)
        self._section_aliases = _by_key(aliases.sections)
        self._names: dict[str, str] = {}
        self._coded: dict[str, str] = {}
        self._spelt: dict[tuple[str, str], str] = {}
        self._same: dict[str, str] = {}
        self._bare: dict[str, list[tuple[str | None, str]]] = defaultdict(list)
        km_on: dict[str, dict[str, float]] = defaultdict(dict)
        for row in (*stations, *yards):
            key = name_key(row["station"])
            if row.get("code"):
                self._same[key] = self._coded.setdefault(row["code"][:_CODE_DIGITS], key)
            key = self._same.setdefault(key, key)
            self._names.setdefault(key, row["station"])
            name = station_name(row["station"])
            self._bare[name.key].append((name.kind, key))
            self._spelt.setdefault((row["section"], key), row["station"])
            if row.get("km") is not None:
                km_on[row["section"]].setdefault(key, row["km"])
        self._sections_of: dict[str, set[str]] = defaultdict(set)
        for row in yards:
            self._sections_of[self._same[name_key(row["station"])]].add(row["section"])
        self._next: dict[str, list[tuple[float, str, str]]] = defaultdict(list)
        for section, km in km_on.items():
            for one, other in pairwise(sorted(km, key=km.__getitem__)):
                self._next[one].append((km[other] - km[one], other, section))
                self._next[other].append((km[other] - km[one], one, section))
        self._sides = {yard: self._first_sections(yard) for yard in self._sections_of}

    @property
    def yard_names(self) -> list[str]:
        return [self._names[key] for key in self._sections_of]

    def key(self, written: str) -> str:
        """By the whole name, else the code, else the name without the words around it."""
        meant = self._aliases.get(name_key(written), written)
        meant = self._aliases.get(station_name(meant).key, meant)
        name = station_name(meant)
        code = name.code or (meant if meant.isdigit() else "")
        if key := self._same.get(name_key(meant)) or self._coded.get(code[:_CODE_DIGITS]):
            return key
        alike = [key for kind, key in self._bare.get(name.key, []) if name.is_of_kind(kind)]
        if name.key in alike or len(set(alike)) == 1:
            return name.key if name.key in alike else alike[0]
        return f"{name.key} ({name.kind})" if self.is_known(name.key) else name.key

    def is_yard(self, key: str) -> bool:
        return key in self._sections_of

    def is_known(self, key: str) -> bool:
        return key in self._names

    def name(self, written: str, section: str | None) -> str:
        """As the section spells it, else as any does, else as written."""
        key = self.key(written)
        known = self._spelt.get((section or "", key)) or self._names.get(key)
        return known or written

    def section(self, yard: str, destination: str, stated: str | None) -> str | None:
        """None where the wagon leaves by no section that the yard forms trains for."""
        sections = self._sections_of[yard]
        if stated:
            key = name_key(self._section_aliases.get(name_key(stated), stated))
            return next((each for each in sorted(sections) if name_key(each) == key), None)
        if own := [each for each in sections if (each, destination) in self._spelt]:
            side = self._sides[yard].get(destination)
            return side if side in own else min(own)
        if side := self._sides[yard].get(destination):
            return side if side in sections else None
        return min(sections) if len(sections) == 1 else None

    def _first_sections(self, yard: str) -> dict[str, str]:
        """The section on which the shortest way to each station starts."""
        first: dict[str, str] = {}
        queue = sorted(self._next[yard])
        while queue:
            km, station, section = heappop(queue)
            if station != yard and station not in first:
                first[station] = section
                for further_km, following, _ in self._next[station]:
                    heappush(queue, (km + further_km, following, section))
        return first


def _by_key(aliases: Mapping[str, str]) -> dict[str, str]:
    return {name_key(written): meant for written, meant in aliases.items()}
