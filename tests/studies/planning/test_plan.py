import itertools
import json
import math
import random
import shutil

import pytest

from railcap_core.model.tables.planning import UpgradeMeasureRow, UpgradePlanRow, UpgradeYearRow
from railcap_core.model.tables.traffic import ForecastRow
from railcap_core.studies.capacity.reserve import fits
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.traffic import Flow, FlowPart
from railcap_core.studies.planning import section
from railcap_core.studies.planning.catalogue import read_measures
from railcap_core.studies.planning.measures import is_workable, stations_of
from railcap_core.studies.planning.programme import Planner
from railcap_core.studies.planning.solver import discounted_cost
from railcap_core.studies.planning.upgrading import upgraded_line
from railcap_core.studies.study import Study
from tests.studies.planning.cases import random_offer, seeded_case
from tests.support import ROOT, edit, make_workspace, railcap, section_inputs


def planned_cost(study):
    plan = study.results.row(UpgradePlanRow)
    return plan.discounted_cost if plan.outcome in ("met", "not_needed") else math.inf


def least_cost_by_brute_force(study, flows=None):
    """Tries every set of measures in every year, each holding all of the year before's."""
    measures = read_measures(study)
    sets = [
        frozenset(chosen)
        for count in range(len(measures) + 1)
        for chosen in itertools.combinations(measures, count)
    ]
    lines = {
        chosen: ResultingCapacity(upgraded_line(study.current_line(), chosen)[0])
        for chosen in filter(is_workable, sets)
    }

    def carries(resulting, asked):
        if flows is None:
            return 1e6 * resulting.capacity.carrying_mt >= asked.net_t
        ends_km = itertools.pairwise(station.km for station in resulting.stated.stations)
        return all(
            own.mt["even"] >= part.flow.even_mt and own.mt["odd"] >= part.flow.odd_mt
            for ends, own in zip(ends_km, resulting.by_stretch, strict=True)
            for part in asked.parts
            if part.low_km < sum(ends) / 2 < part.high_km
        )

    least = {frozenset(): 0.0}
    for year, asked in enumerate(flows or study.inputs.rows(ForecastRow)):
        least = {
            chosen: min(
                (
                    cost
                    + sum(
                        measure.cost / 1.1 ** (year - measure.lead_years)
                        for measure in chosen - before
                    )
                    for before, cost in least.items()
                    if before <= chosen
                ),
                default=math.inf,
            )
            for chosen, line in lines.items()
            if carries(line, asked) and all(measure.lead_years <= year for measure in chosen)
        }
    return min(least.values(), default=math.inf)


@pytest.mark.parametrize("seed", range(12))
def test_the_plan_equals_brute_force(seed):
    study = Study(seeded_case(seed, stretches=2, years=4))
    section.calculate(study)
    assert planned_cost(study) == pytest.approx(least_cost_by_brute_force(study))
    rebuilt = [
        row.from_station
        for row in study.results.rows(UpgradeMeasureRow)
        if row.kind in ("passing_loop", "second_track")
    ]
    assert "S0" not in rebuilt


@pytest.mark.parametrize("seed", range(30))
def test_a_plan_keeps_random_limits_at_the_least_cost(seed):
    study = Study(section_inputs(**random_offer(seed)))
    section.calculate(study)
    assert planned_cost(study) == pytest.approx(least_cost_by_brute_force(study))
    today = study.current_line()
    offered = {(each.name, *stations_of(today, each.place)): each for each in read_measures(study)}
    for year in study.results.rows(UpgradeYearRow):
        built = [
            offered[row.measure, row.from_station, row.to_station]
            for row in study.results.rows(UpgradeMeasureRow)
            if row.forecast == year.forecast and row.year <= year.year
        ]
        line, _ = upgraded_line(today, built)
        assert year.carrying_mt == ResultingCapacity(line).capacity.carrying_mt
        for train, before in zip(line.trains, today.trains, strict=True):
            if train.gross_t > before.gross_t:
                assert train.makeup.haulage is None or train.gross_t <= train.makeup.haulage.gross_t
                loops_m = [
                    next(s.track_length_m for s in line.stations if s.name == each.name)
                    for each in today.stations
                    if each.has_loop
                ]
                assert all(train.length_m + 10 <= length_m for length_m in filter(None, loops_m))


@pytest.mark.parametrize("seed", range(20))
def test_a_plan_for_tonnes_that_differ_along_the_line_equals_brute_force(seed):
    study, draw = Study(section_inputs(**random_offer(seed))), random.Random(seed)
    planner = Planner(study.current_line(), read_measures(study))
    today, flows = planner.upgraded(()).resulting, []
    for most in (1.0, 1.1, 1.3):
        parts = []
        for ends, own in zip(
            itertools.pairwise(today.stated.stations), today.by_stretch, strict=True
        ):
            each_way = [mt * draw.uniform(0.6, most) for mt in own.mt.values()]
            parts.append(
                FlowPart(*sorted(each.km for each in ends), Flow(sum(each_way), *each_way))
            )
        flows.append(today.counted(Flow(0, parts=tuple(parts))))
    found = planner.programme(flows, 0.1)
    cost = sum(discounted_cost(measure, year, 0.1) for measure, year in found.service_years.items())
    is_met = all(map(fits, (line.resulting for line in found.lines), flows))
    assert (cost if is_met else math.inf) == pytest.approx(least_cost_by_brute_force(study, flows))


@pytest.fixture
def offered(tmp_path):
    make_workspace(tmp_path, "angren-pop")
    for name in ("measures_illustrative.csv", "fixed_stretches.csv"):
        shutil.copy(ROOT / "data/example/inbox" / name, tmp_path / "inbox")
    return tmp_path


def test_the_high_forecast_reaches_the_papers_programme(offered):
    outcome = railcap("plan", "-w", offered, "--variant", "high", "--json")
    (plan,) = json.loads(outcome.out)["plans"]
    measures = {(row["measure"], row["from_station"]) for row in plan["measures"]}
    assert measures == {
        ("Heavier norms", None),
        ("Three-section locomotives", None),
        ("Block post", "Orzu"),
    }
    assert (outcome.code, round(plan["carrying_mt"], 1), plan["exact"]) == (0, 25.5, True)


def test_it_says_when_nothing_is_enough(offered):
    edit(offered, "forecasts.csv", "15000000", "90000000")
    outcome = railcap("plan", "-w", offered, "--variant", "high")
    assert (outcome.code, "not enough" in outcome.out) == (1, True)


@pytest.mark.parametrize(
    ("old", "new", "phrase"),
    [
        (",,,0.5,10,", ",,,0.5,,", "headway_min"),
        ("block_post,,,2500000", "block_post,,,", "cost_per_km"),
        ("block_post,,,", "block_post,Kul,Pop,", "neighbouring"),
        ("2,,1050,,,USD", "2,,1050,,,UZS", "one currency"),
        ("2,,1050,,", "2,,1050,0.5,", "no use for this cell"),
    ],
)
def test_a_measure_that_makes_no_sense_is_refused(offered, old, new, phrase):
    edit(offered, "measures_illustrative.csv", old, new)
    outcome = railcap("check", "-w", offered)
    assert (outcome.code, phrase in outcome.err) == (1, True), outcome.err


def test_measures_cannot_require_each_other(tmp_path):
    rows = "".join(f"Angren-Pop,{a},passing_loop,1,X,1,{b}\n" for a, b in ("AB", "BA"))
    make_workspace(
        tmp_path,
        "angren-pop",
        measures=f"section,measure,kind,cost,currency,lead_years,requires\n{rows}",
    )
    assert "cycle" in railcap("check", "-w", tmp_path).err
