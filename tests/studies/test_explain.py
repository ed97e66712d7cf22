"""Every formula that explain shows works out, and ends at the figure that the verdict has."""

import math
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from railcap_core.model.line import Facility
from railcap_core.model.results import Results
from railcap_core.model.tables import resulting, verdict
from railcap_core.model.tables.capacity import ForecastReserveRow, StretchCapacityRow
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.studies.explain import derive
from railcap_core.studies.explain.attribution import capacity_effects
from railcap_core.studies.section import calculate_section, start_study
from railcap_core.studies.verdict.standing import Standing
from tests.report.lines import line
from tests.support import case_inputs

CASES = sorted(path.name for path in (Path(__file__).parents[1] / "cases/verdicts").iterdir())


@cache
def results(case):
    return calculate_section(case_inputs(f"verdicts/{case}"))


def steps(step):
    return [step, *(each for part in step.parts for each in steps(part))]


def texts(step):
    return "\n".join(f"{each.text} [{each.origin}]" for each in steps(step))


def formulas_checked(root):
    checked = 0
    for step in steps(root):
        name, *sides = str(step.text).split(" = ")
        formula = re.sub(r" t\b|, rounded down", "", sides[0]) if len(sides) == 2 else "none"
        if re.fullmatch(r"[\d\s.+−×/()]+", formula):
            value = eval(formula.replace("×", "*").replace("−", "-"))
            value = math.floor(value + 1e-6) if "rounded down" in sides[0] else value
            value *= {"Carrying": 1e-6, "Utilisation": 100}.get(name.split()[0], 1)
            assert value == pytest.approx(step.value, abs=0.06), step.text
            checked += 1
    return checked


@pytest.mark.parametrize("case", CASES)
def test_the_arithmetic_is_true_and_ends_at_the_published_figures(case):
    found, standing = results(case), Standing(results(case))
    capacity = derive(found, "capacity")
    assert capacity.value == found.row(ResultingCapacityRow).carrying_mt
    assert formulas_checked(capacity) >= 4
    assert formulas_checked(derive(found, "verdict")) >= 4
    for row in found.rows(StretchCapacityRow, "current"):
        assert formulas_checked(derive(found, "capacity", stretch=row)) >= 4
    if standing.today().used_pct is not None:
        assert derive(found, "utilisation").value == standing.today().used_pct
        assert derive(found, "reserve").value == pytest.approx(standing.today().reserve_mt)
    reserves = {(r.year, r.variant): r for r in found.rows(ForecastReserveRow, "current")}
    for row in standing.years():
        reserve = derive(found, "reserve", forecast=reserves[row.year, row.variant])
        assert reserve.value == pytest.approx(row.reserve_mt)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("one-track-station", r"Running time \(even\) = 20 \+ 20 = 40 min"),
        ("one-track-station", r"tracks \(\w+\) = 1 \[stations.csv, row"),
        ("trains-too-long-to-cross", r"track_length_m \(\w+\) = 850 \[stations.csv, row"),
        ("empties-return", r"Net share \(odd\), by the wagon mix = 0 "),
        ("packets-on-two-track-stations", "packets that are stated cannot run"),
        ("timetable-passengers-ignored", "counted in timetable.csv"),
        ("opened-five-months-ago", r"13.895 × 12 / 5 = 33.35"),
        ("one-way-reserve", r"Reserve \(even\) = 17.42 − 16.65 = 0.77"),
    ],
)
def test_what_changes_the_figure_is_shown(case, expected):
    assert re.search(expected, texts(derive(results(case), "verdict")))


def test_a_facility_that_binds_is_derived_from_its_row():
    throat = {"facility": "North", "kind": "throat", "minutes_per_pair": 200, "availability": 1}
    found = derive(line(facilities=[throat | {"fixed_min": 40}]).results, "capacity")
    assert "(1440 × 1 − 40) × 1 / 200 − 0, rounded down = 7 a day" in texts(found)
    assert formulas_checked(found) >= 5


def test_a_run_without_resulting_rows_explains_by_the_formula():
    newer = (*resulting.RESULTS, *verdict.RESULTS)
    older = Results(row for row in results("one-track-station") if not isinstance(row, newer))
    assert round(derive(older, "capacity").value, 1) == 34.8


def test_effects_add_up_to_the_published_change_and_name_no_field():
    before = start_study(case_inputs("verdicts/one-track-station")).current_line()
    stations = tuple(replace(each, tracks=3) for each in before.stations)
    after = replace(before, stations=stations, facilities=(Facility("Yard", "throat", 72),))
    pair_mt = 365 * 6000 * 0.7 / 1.1 / 1e6
    # An earlier release published 25 pairs where 14 can cross. The throat allows 1440 / 72.
    effects = capacity_effects(before, after, (25 * pair_mt, 20 * pair_mt))
    moved = [(str(each.cause).split()[0], round(each.change_mt / pair_mt)) for each in effects]
    assert [each for each in moved if each[1]] == [
        ("another", -11),
        ("station", 11),
        ("facility", -5),
    ]
