"""Settles what each written name stands for. A near miss is suggested, never guessed."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from railcap_core.common.choosing import with_hint
from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key, nearest
from railcap_core.common.station_names import STATION, station_name
from railcap_core.model.settings.intake import Aliases
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import CURRENT, Kind, Row

# How alike an undeclared name must be to a declared one to be refused as a slip.
_SLIP_LIKENESS = 0.8
_CURRENT_SPELLINGS = (CURRENT, "текущий", "joriy")


@dataclass
class Spellings:
    """``respelt`` holds the rows of ``uses`` whose name differs from what is written."""

    respelt: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


class _Names:
    """Names by their key. The first spelling met is the one kept."""

    def __init__(self, aliases: Mapping[str, str] = {}) -> None:
        self._aliases = {name_key(written): name for written, name in aliases.items()}
        self.by_key: dict[str, str] = {}

    def meant(self, written: str) -> str:
        return self._aliases.get(name_key(written), written)

    def find(self, written: str) -> str | None:
        return self.by_key.get(name_key(written)) or self.by_key.get(name_key(self.meant(written)))

    def add(self, written: str) -> str:
        meant = self.meant(written)
        return self.find(written) or self.by_key.setdefault(name_key(meant), meant)


def settle_spellings(
    uses: Sequence[Row], stations: Sequence[Row], aliases: Aliases, as_written: Collection[int] = ()
) -> Spellings:
    """``uses`` are the rows of ledger.names and ``stations`` the stations as written, both with
    the earliest load first. In the files ``as_written``, "ст." or a code is part of a name."""
    found = Spellings()
    by_kind: dict[Kind, list[Row]] = defaultdict(list)
    for use in uses:
        by_kind[INPUT_TABLES[use["input_table"]].by_name[use["input_column"]].kind].append(use)
    sections = _settle_sections(by_kind[Kind.SECTION], aliases, found)
    _settle_scenarios(by_kind[Kind.SCENARIO], found)
    index = _StationIndex(stations, sections, aliases.stations, as_written)
    for use in by_kind[Kind.STATION]:
        _note(found, use, index.settle(use, found))
    return found


def _settle_sections(uses: list[Row], aliases: Aliases, found: Spellings) -> _Names:
    sections = _Names(aliases.sections)
    for table in ("sections", "stations"):
        for use in _of_table(uses, table):
            sections.add(use["written"])
    declared = list(sections.by_key.values())
    for use in uses:
        written = use["written"]
        if declared and sections.find(written) is None:
            if close := _slip_for(written, declared):
                message = Message(
                    '"{name}" is not a section. Did you mean "{close}"? Correct the cell, add the '
                    "section to {@sections}, or add an alias in railcap.toml.",
                    name=written,
                    close=close,
                )
                found.problems.append(_problem(use, message))
                continue
            message = Message(
                '"{name}" is not in {@sections} or {@stations}, so it has no capacity.',
                name=written,
            )
            found.problems.append(_problem(use, message, "warning", sections.add(written)))
        _note(found, use, sections.add(written))
    return sections


def _settle_scenarios(uses: list[Row], found: Spellings) -> None:
    scenarios = _Names()
    scenarios.by_key = {name_key(each): CURRENT for each in _CURRENT_SPELLINGS}
    for use in _of_table(uses, "scenarios"):
        if use["input_column"] == "scenario":
            scenarios.add(use["written"])
    declared = set(scenarios.by_key.values())
    # Rows may bring a scenario into being; a mere reference to one may not.
    for use in sorted(uses, key=lambda use: not INPUT_TABLES[use["input_table"]].layered):
        written = use["written"]
        name = scenarios.find(written)
        if name is None:
            close = _slip_for(written, declared)
            if close or not INPUT_TABLES[use["input_table"]].layered:
                cause = Message('"{name}" is not in {@scenarios}.', name=written)
                found.problems.append(_problem(use, with_hint(cause, nearest(written, declared))))
                continue
            name = scenarios.add(written)
            message = Message(
                '"{name}" is not in {@scenarios}, so it is taken to start from today\'s line.',
                name=written,
            )
            found.problems.append(_problem(use, message, "warning"))
        _note(found, use, name)


class _StationIndex:
    def __init__(
        self,
        rows: Sequence[Row],
        sections: _Names,
        aliases: Mapping[str, str],
        as_written: Collection[int],
    ) -> None:
        self._sections, self._as_written = sections, as_written
        self._bare: dict[tuple[str | None, str], dict[str, float | None]] = defaultdict(dict)
        self._anywhere = _Names(aliases)
        self._named: dict[str, dict[str, str]] = defaultdict(dict)
        self._coded: dict[str | None, dict[str, str]] = defaultdict(dict)
        self._codes_of: dict[str, set[str]] = defaultdict(set)
        for row in rows:
            section = sections.add(row["section"])
            meant = self._anywhere.meant(row["station"])
            same = None if row["file_id"] in as_written else self._declared(section, meant, row)
            name = self._named[section].setdefault(name_key(meant), same or meant)
            for within in (section, None):
                self._bare[within, _without_yo(station_name(name).key)].setdefault(name, row["km"])
            self._anywhere.add(name)
            if row["code"]:
                self._coded[section].setdefault(row["code"], name)
                self._coded[None].setdefault(row["code"], name)
                self._codes_of[name_key(name)].add(row["code"])

    def settle(self, use: Row, found: Spellings) -> str:
        written: str = use["written"]
        section = self._sections.find(use["section"]) if use["section"] else None
        if section not in self._named:
            return written  # nothing to check against; the results say that stations are missing
        if name := self._in_section(section, written):
            return name
        is_loose = use["file_id"] not in self._as_written
        if is_loose and (name := self._by_code(section, written)):
            return name
        alike = self._alike(section, written) if is_loose else []
        stations = self._named[section].values()
        is_open = INPUT_TABLES[use["input_table"]].by_name[use["input_column"]].open_ended
        if is_open and is_loose and (name := self._by_code(None, written)):
            return name
        if len(alike) == 1:
            return alike[0]
        if alike:
            message = Message(
                '"{name}" may be any of {names}. Write it as one of these.',
                name=written,
                names=", ".join(alike),
            )
            found.problems.append(_problem(use, message))
            return written
        if is_open:
            if name := self._anywhere.find(written) or self._coded[None].get(written):
                return name
            if is_loose and len(alike := self._alike(None, written)) == 1:
                return alike[0]
            if not _slip_for(written, stations):
                message = Message(
                    '"{name}" is an unknown station, taken to lie beyond {section}.',
                    name=written,
                    section=section,
                )
                found.problems.append(_problem(use, message, "warning", section))
                return written
        cause = Message('"{name}" is not a station of {section}.', name=written, section=section)
        message = Message(
            "{cause} Correct the cell, add the station to {@stations}, or add an alias in "
            "railcap.toml.",
            cause=with_hint(cause, nearest(written, stations)),
        )
        found.problems.append(_problem(use, message))
        return written

    def _by_code(self, section: str | None, written: str) -> str | None:
        """An ESR code may be given without its sixth digit, which only checks the others."""
        code, coded = station_name(written).code, self._coded[section]
        if code is None or code in coded:
            return coded.get(code or "")
        forms = [code[:5]] if len(code) == 6 else [f"{code}{digit}" for digit in range(10)]
        return next((coded[form] for form in forms if form in coded), None)

    def _alike(self, section: str | None, written: str) -> list[str]:
        """The stations of this name, whatever stands around it; of several, those of its kind."""
        meant = station_name(self._anywhere.meant(written))
        key = station_name(self._anywhere.meant(meant.key)).key
        known = self._known_as(section, meant.key) or self._known_as(section, key)
        names = [name for name in known if station_name(name).is_of_kind(meant.kind)]
        kinds = {name: station_name(name).kind or STATION for name in names}
        return [name for name in names if kinds[name] == (meant.kind or STATION)] or names

    def _known_as(self, section: str | None, key: str) -> dict[str, float | None]:
        return self._bare.get((section, _without_yo(key)), {})

    def _declared(self, section: str, written: str, row: Row) -> str | None:
        """The earlier spelling of a row's station. A namesake lies at another km."""
        alike = self._alike(section, written)
        known = self._known_as(section, station_name(written).key)
        same = [name for name in alike if row["km"] is None or known.get(name) in (None, row["km"])]
        return same[0] if len(same) == 1 else None

    def _in_section(self, section: str, written: str) -> str | None:
        meant = self._anywhere.meant(written)
        coded = self._coded[section]
        if name := self._named[section].get(name_key(meant)) or coded.get(meant):
            return name
        # Another section may spell the same station otherwise, under the same ESR code.
        codes = self._codes_of.get(name_key(meant), set())
        same = {coded[code] for code in codes if code in coded and re.fullmatch(r"\d{6}", code)}
        return same.pop() if len(same) == 1 else None


def _without_yo(key: str) -> str:
    """Russian is mostly typed with "е" for "ё"."""
    return key.replace("yo", "e")


def _of_table(uses: Iterable[Row], table: str) -> list[Row]:
    return [use for use in uses if use["input_table"] == table]


def _slip_for(written: str, known: Collection[str]) -> str | None:
    """Names that differ in their numbers, as "Loop 41" and "Loop 42" do, are no slips."""
    digits = re.findall(r"\d+", written)
    alike = [name for name in known if re.findall(r"\d+", name) == digits]
    return nearest(written, alike, _SLIP_LIKENESS)


def _note(found: Spellings, use: Row, name: str) -> None:
    if name != use["written"]:
        found.respelt.append({**use, "name": name})


def _problem(
    use: Row,
    message: Message,
    severity: Literal["error", "warning"] = "error",
    section: str | None = None,
) -> Problem:
    return Problem(Place.of(use, use["input_column"]), message, severity, use["written"], section)
