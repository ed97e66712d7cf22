"""Absurd or oversized input ends quickly, with a message that names it."""

import openpyxl
import pytest

from railcap_core.common.errors import MissingInputError
from railcap_core.intake import limits
from railcap_core.intake.edition import FIRST_EDITION, reading_as
from railcap_core.intake.formats import xlsx
from railcap_core.intake.reading import read_file
from railcap_core.model.settings import Settings
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.timetable import (
    SaturationRow,
    TimetableConflictRow,
    TimetableIntervalsRow,
)
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.planning import solver
from railcap_core.studies.planning.catalogue import read_measures
from railcap_core.studies.planning.programme import Planner
from railcap_core.studies.section import calculate_section, start_study
from railcap_core.studies.timetable.given_rows import add_given
from tests.support import CASES, case_inputs, make_workspace, railcap, section_inputs


def errors(path):
    problems = read_file(path, path.name, Settings(), lambda *_: None)
    return [str(each) for each in problems if each.is_error]


def notes(results):
    return " ".join(str(row.message) for row in results.rows(NoteRow))


@pytest.mark.parametrize(
    ("case", "named"),
    [
        ("headway-0.1", ['sections.csv, row 2, column "headway_min"', "1 min or more"]),
        ("zero-intervals", ['running_times.csv, row 2, column "minutes"', "0.1 min or more"]),
        ("gtfs-30s", ["frequencies.txt", "2880 trains a day"]),
    ],
)
def test_absurd_input_is_refused_by_name(tmp_path, case, named):
    outcome = railcap("run", "-w", make_workspace(tmp_path, f"operations/{case}"), "--no-report")
    assert outcome.code == 1
    assert all(each in outcome.err for each in named), outcome.err


@pytest.mark.parametrize(
    ("case", "file"), [("headway-0.1", "sections.csv"), ("zero-intervals", "running_times.csv")]
)
def test_such_a_file_once_stored_is_read_but_gets_no_timetable(case, file):
    with reading_as(FIRST_EDITION):
        assert errors(CASES / "operations" / case / "inbox" / file) == []
    inputs = case_inputs(f"operations/{case}")
    results = calculate_section(inputs)
    assert "more than 960 pairs a day" in notes(results)
    assert not results.rows(SaturationRow, "current")


@pytest.mark.parametrize(("trains", "refused"), [(1920, False), (5000, True)])
def test_thousands_of_trains_are_refused(tmp_path, trains, refused):
    path = tmp_path / "timetable.csv"
    rows = (f"AB,T{n},{at}\n" for n in range(trains) for at in ("A,10:00", "B,10:30"))
    path.write_text("section,train,station,departure\n" + "".join(rows))
    assert ["5000 trains pass A" in each for each in errors(path)] == [True] * refused
    with reading_as(FIRST_EDITION):
        assert errors(path) == []


def test_the_search_for_conflicts_stops_and_says_so():
    # 330 trains within a few minutes make 330 x 329 / 2 = 54,285 conflicts.
    norms = {"tracks": 1, "signalling": "semi_automatic"}
    study = start_study(
        section_inputs(
            sections=[norms | {"weight_even_t": 2400, "weight_odd_t": 2200}],
            stations=[{"station": "A", "km": 0.0}, {"station": "B", "km": 20.0}],
            running_times=[
                {"from_station": a, "to_station": b, "minutes": 30.0} for a, b in ("AB", "BA")
            ],
            timetable=[
                {"train": f"T{n}", "station": station, "departure": start + n / 100}
                for n in range(330)
                for station, start in (("A", 600), ("B", 630))
            ],
        )
    )
    add_given(study, study.current_line())
    assert len(study.results.rows(TimetableConflictRow)) == 50_000
    assert study.results.row(TimetableIntervalsRow).many_conflicts
    assert "stopped at its limit of 50,000" in notes(study.results)


def test_an_oversized_sheet_is_refused_before_its_cells_are_read(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in range(11):
        book.active.append([row] * 10)
    book.save(tmp_path / "stations.xlsx")
    monkeypatch.setattr(limits, "MOST_SHEET_CELLS", 100)
    monkeypatch.setattr(xlsx, "_rows", lambda *_: pytest.fail("It was read."))
    (error,) = errors(tmp_path / "stations.xlsx")
    assert "more cells than the limit of 100" in error


def test_36_measures_are_searched_within_the_solvers_limit(monkeypatch):
    study = start_study(case_inputs("operations/36-measures"))
    planner = Planner(study.current_line(), read_measures(study))
    flow = Flow(20.0, None, None)
    assert not planner.fits((), flow)
    assert planner.fits(planner.cheapest_with((), flow), flow)
    # Today's weights and the twelve heavier norms all give the same pairs.
    assert (len(planner._states.tables), len(set(planner._states.tables))) == (13, 1)

    monkeypatch.setattr(solver, "_MOST_NODES", 0)
    with pytest.raises(MissingInputError, match="reached its limit of work"):
        planner.cheapest_with((), flow)
