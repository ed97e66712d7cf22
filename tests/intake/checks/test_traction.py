"""What is refused or doubted when traction inputs are loaded."""

import pytest

from railcap_core.intake.checks.traction import check
from tests.studies.traction.lines import LOCOMOTIVE, element, hill, tables_in
from tests.support import ROOT, read_csv

CATALOGUE = ROOT / "data" / "catalogue"


def curve(*points):
    return [{"locomotive": "E8", "speed_kmh": v, "force_kn": f} for v, f in points]


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        (
            {"haulage": [{"locomotive": "E88"}]},
            'not in locomotives. Correct the cell, or add a row there. Did you mean "E8"?',
        ),
        ({"haulage": [{"locomotive": "E8", "heavy_locomotive": "X"}]}, '"X" is not in locomotives'),
        ({"wagon_types": []}, '"open" is not in wagon_types'),
        ({"locomotives": [LOCOMOTIVE, {**LOCOMOTIVE, "locomotive": "e-8"}]}, "another spelling"),
        ({"locomotives": [{**LOCOMOTIVE, "rated_force_kn": 46.0}]}, "Give the force in kN"),
        ({"tractive_effort": curve((0, 62), (80, 20))}, "Give the force in kN"),
        ({"tractive_effort": curve((0, 600))}, "go on to its top speed"),
        ({"wagon_mix": [{"wagon_type": "open", "loaded_wagons": 1, "load_t": 80}]}, "more than"),
        ({"profiles": [element(5.0, 2.0, 1.0)]}, "to_km must be above from_km"),
        ({"profiles": [element(0.0, 9.0, 1.0), element(8.0, 20.0, 2.0)]}, "overlaps"),
        ({"profiles": [element(0.0, 9.0, 1.0, curve_radius_m=0.6)]}, "Give it in metres"),
    ],
)
def test_refused(tables, said):
    (problem,) = check(hill(**tables))
    assert problem.is_error
    assert said in str(problem)
    assert problem.place.row


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"profiles": [element(0.0, 9.0, 1.0), element(9.5, 20.0, 2.0)]}, "km 9.000 to km 9.500"),
        ({"profiles": [element(0.0, 9.0)]}, "type a gradient of 0"),
        ({"tractive_effort": curve((0, 600), (50, 200))}, "its rated force is 451 kN"),
    ],
)
def test_doubted(tables, said):
    (problem,) = check(hill(**tables))
    assert not problem.is_error
    assert said in str(problem)


def test_the_catalogue_is_sound_and_gives_a_source_on_every_row():
    assert not list(check(hill(**tables_in(CATALOGUE), haulage=[], wagon_mix=[])))
    assert all(row["source"] for file in CATALOGUE.glob("*.csv") for row in read_csv(file))


@pytest.mark.parametrize("name", ["locomotives.csv", "wagon_types.csv"])
def test_the_example_takes_its_rows_from_the_catalogue(name):
    listed = read_csv(CATALOGUE / name)
    assert all(row in listed for row in read_csv(ROOT / "data" / "example" / "inbox" / name))
