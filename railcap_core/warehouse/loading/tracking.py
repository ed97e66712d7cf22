"""Settles what the exports' stations and operations stand for, and counts what is left out."""

from collections.abc import Iterator, Sequence

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key, nearest
from railcap_core.intake.remedies import or_setting
from railcap_core.intake.tracking.routes import Routes
from railcap_core.intake.tracking.words import MEANING_WORDS, meaning_of
from railcap_core.model.settings.intake import Aliases
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.in_force import rows_in_force_sql
from railcap_core.warehouse.rows import insert_rows
from railcap_core.warehouse.stays import LEDGER_TABLES, has_operations, stays_sql

_SLIP_LIKENESS = 0.8
_MOST_NAMED = 5
_PLACE = "{'source_file': f.name, 'source_sheet': source_sheet, 'source_row': source_row}"


def settle_tracking(con: Connection, load_id: int, aliases: Aliases) -> list[Problem]:
    for table in LEDGER_TABLES:
        con.execute(f"DELETE FROM {table} WHERE load_id = {load_id:d}")
    if not has_operations(con, load_id):
        return []
    return list(_Tracking(con, load_id, aliases).settle())


class _Tracking:
    def __init__(self, con: Connection, load_id: int, aliases: Aliases) -> None:
        self._con, self._load_id = con, load_id
        self._taught = {name_key(written): meant for written, meant in aliases.values.items()}
        self._routes = Routes(self._rows("stations"), self._rows("yards"), aliases)
        in_force = f"JOIN ledger.in_force f USING (file_id) WHERE f.load_id = {load_id:d}"
        self._labels = f"packed.wagon_operations_labels {in_force}"
        self._operations = f"input.wagon_operations {in_force}"
        self._at_yard = (
            "station IN (SELECT written FROM ledger.tracking_terms "
            f"WHERE load_id = {load_id:d} AND term = 'yard')"
        )

    def settle(self) -> Iterator[Problem]:
        yield from self._settle_stations()
        yield from self._settle_operations()
        yield from self._settle_routes()
        yield from self._count_rows_elsewhere()
        yield from self._count_stays()

    def _rows(self, table: str) -> Sequence[Row]:
        sql = rows_in_force_sql(self._con, INPUT_TABLES[table], self._load_id)
        return fetch(self._con, f"SELECT * FROM ({sql}) ORDER BY ALL")

    def _distinct(self, columns: str, where: str = "true") -> Sequence[Row]:
        return fetch(
            self._con,
            f"SELECT {columns}, min({_PLACE}) AS place FROM {self._labels} AND {where} "
            "GROUP BY ALL ORDER BY place",
        )

    def _keep(self, term: str, meanings: dict[str, str]) -> None:
        rows = [
            {"load_id": self._load_id, "term": term, "written": written, "meant": meant}
            for written, meant in meanings.items()
        ]
        insert_rows(self._con, "ledger.tracking_terms", rows)

    def _settle_stations(self) -> Iterator[Problem]:
        routes, rows = self._routes, self._distinct("station")
        keys = {row["station"]: routes.key(row["station"]) for row in rows}
        self._keep("station", keys)
        self._keep("yard", {written: key for written, key in keys.items() if routes.is_yard(key)})
        for row in rows:
            key = keys[row["station"]]
            if not routes.is_known(key) and (
                yard := nearest(key, routes.yard_names, _SLIP_LIKENESS)
            ):
                message = Message(
                    '"{name}" is no yard, so its rows are left out. If it is {yard}, correct '
                    "the cells, or add an alias under [aliases.stations] in railcap.toml.",
                    name=row["station"],
                    yard=yard,
                )
                yield Problem(Place.of(row["place"]), message, "warning", row["station"])

    def _settle_operations(self) -> Iterator[Problem]:
        """Away from the yards, any operation shows only that the wagon is elsewhere."""
        meanings = {}
        for row in self._distinct("operation", self._at_yard):
            written = row["operation"]
            if meaning := meaning_of(written, self._taught):
                meanings[written] = meaning
                continue
            message = Message(
                'The operation "{value}" is not known. Write one of {choices} in its place.',
                value=written,
                choices=MEANING_WORDS,
            )
            message = or_setting(message, "[aliases.values]")
            yield Problem(Place.of(row["place"]), message, value=written)
        self._keep("operation", meanings)

    def _settle_routes(self) -> Iterator[Problem]:
        routes, rows = self._routes, []
        unknown: dict[str, dict[str, Row]] = {}
        where = f"{self._at_yard} AND destination IS NOT NULL"
        for row in self._distinct("station, destination, section", where):
            bound_for = routes.key(row["destination"])
            section = routes.section(routes.key(row["station"]), bound_for, row["section"])
            names = {name: routes.name(row[name], section) for name in ("station", "destination")}
            written = {f"written_{name}": row[name] for name in (*names, "section")}
            rows.append({"load_id": self._load_id, **written, **names, "section": section})
            if section and not routes.is_known(bound_for):
                unknown.setdefault(section, {}).setdefault(names["destination"], row["place"])
        insert_rows(self._con, "ledger.tracking_routes", rows)
        for section, places in unknown.items():
            message = Message(
                "Destinations that are not in {@stations} are taken to lie beyond {section}: "
                "{names}.",
                section=section,
                names=_some(list(places)),
            )
            yield Problem(Place.of(next(iter(places.values()))), message, "warning", None, section)

    def _count_rows_elsewhere(self) -> Iterator[Problem]:
        for row in fetch(
            self._con,
            "SELECT f.name, count(*) AS count, list(DISTINCT station) AS stations "
            f"FROM {self._operations} AND NOT {self._at_yard} GROUP BY ALL",
        ):
            message = Message(
                "Rows left out because their station is not in {@yards}: {count} ({names}).",
                count=row["count"],
                names=_some(row["stations"]),
            )
            yield Problem(Place(row["name"]), message, "warning")

    def _count_stays(self) -> Iterator[Problem]:
        for row in fetch(
            self._con,
            "SELECT source_file, left_out, count(*) AS count, "
            "count(*) FILTER (lacks_arrival) AS late, count(*) FILTER (lacks_departure) AS open, "
            f"list(DISTINCT coalesce(destination, '')) AS names FROM ({stays_sql(self._load_id)}) "
            "GROUP BY ALL",
        ):
            for message in _doubts(row):
                yield Problem(Place(row["source_file"]), message, "warning")


def _doubts(row: Row) -> Iterator[Message]:
    if row["left_out"] == "through":
        yield Message(
            "Wagons left out because they only pass through a yard in a train: {count}.",
            count=row["count"],
        )
    elif row["left_out"] == "no arrival":
        yield Message(
            "Stays left out because no export has their arrival: {count}.", count=row["count"]
        )
    elif row["left_out"] == "no destination":
        yield Message(
            "Stays left out because they have no destination: {count}.", count=row["count"]
        )
    elif row["left_out"]:
        yield Message(
            "Stays left out because no section of their yard is known to lead to their "
            "destination: {count} ({names}). Add the destination to {@stations}, or the section to "
            "{@yards}.",
            count=row["count"],
            names=_some(row["names"]),
        )
    else:
        if row["late"]:
            yield Message(
                "Stays with no arrival, which start when the wagon is first handled and so may be "
                "too short: {count}.",
                count=row["late"],
            )
        if row["open"]:
            yield Message(
                "Stays with no departure, which end when the wagon is next seen and so may be too "
                "long: {count}.",
                count=row["open"],
            )


def _some(names: list[str]) -> str:
    return ", ".join(sorted(names)[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
