"""Small lines and trains for the traction tests."""

from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.spec import Kind
from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.study import Study
from railcap_core.studies.traction import section as traction
from railcap_core.studies.traction.running_times import with_calculated_inputs
from tests.support import ROOT, read_csv, section_inputs

LOCOMOTIVE = {
    "locomotive": "E8",
    "mass_t": 184.0,
    "length_m": 33.0,
    "rated_force_kn": 451.1,
    "rated_speed_kmh": 46.7,
    "starting_force_kn": 614.0,
}
WAGON = {"wagon_type": "open", "tare_t": 22.0, "capacity_t": 58.0, "length_m": 14.0, "axles": 4}
NORMS = {"tracks": 1, "weight_even_t": 2000.0, "weight_odd_t": 2000.0}


def element(from_km, to_km, gradient_permille=None, **cells):
    return {"from_km": from_km, "to_km": to_km, "gradient_permille": gradient_permille, **cells}


def weights(scenario, even_t, odd_t=None):
    return {"scenario": scenario, "weight_even_t": even_t, "weight_odd_t": odd_t or even_t}


def times(minutes, scenario="current", stretches=("AB", "BC")):
    return [
        {"from_station": start, "to_station": end, "minutes": minutes, "scenario": scenario}
        for stretch in stretches
        for start, end in (stretch, stretch[::-1])
    ]


def hill(**tables):
    """A to B is 10 km of level track; B to C climbs 8 km at 12 per mille. The limit is 60 km/h."""
    stations = zip("ABC", (0.0, 10.0, 20.0), strict=True)
    usual = {
        "sections": [NORMS],
        "stations": [{"station": s, "km": km, "track_length_m": 1050.0} for s, km in stations],
        "locomotives": [LOCOMOTIVE],
        "wagon_types": [WAGON],
        "wagon_mix": [{"wagon_type": "open", "loaded_wagons": 40.0}],
        "haulage": [{"locomotive": "E8", "line_speed_kmh": 60.0, "margin_pct": 0.0}],
        "profiles": [element(0.0, 11.0, 0.0), element(11.0, 19.0, 12.0), element(19.0, 20.0, 0.0)],
    }
    return section_inputs(**{**usual, **tables})


def tables_in(folder, *names):
    """The plain CSV files of a folder as tables, read without the intake."""
    parsers = {Kind.NUMBER: float, Kind.INTEGER: int, Kind.BOOLEAN: lambda text: text == "yes"}
    tables = {}
    for path in sorted(folder.glob("*.csv")):
        name = path.stem.removesuffix("_illustrative")
        if not names or name in names:
            columns = INPUT_TABLES[name].by_name
            tables[name] = [
                {k: parsers.get(columns[k].kind, str)(text) for k, text in row.items() if text}
                for row in read_csv(path)
            ]
    return tables


def angren_pop(**tables):
    line = ("sections", "stations", "stretches", "running_times", "services", "scenarios")
    own = ("locomotives", "wagon_types", "wagon_mix", "haulage", "weight_speeds")
    example = tables_in(ROOT / "data" / "example" / "inbox", *line, *own)
    return section_inputs("Angren-Pop", **{**example, **tables})


def results_of(inputs):
    """Capacity and traction alone."""
    completed, warnings, unusable = with_calculated_inputs(inputs)
    study = Study(completed, unusable)
    for message in warnings:
        study.warn("traction", message)
    capacity.calculate(study)
    traction.calculate(study)
    return study.results


def rows(results, table, **equal):
    return [row for row in results.rows(table) if equal.items() <= vars(row).items()]


def one(results, table, **equal):
    (row,) = rows(results, table, **equal)
    return row


def notes(results, **equal):
    return " ".join(str(row.message) for row in rows(results, NoteRow, **equal))
