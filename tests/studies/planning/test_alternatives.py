"""Several offers of the same work: they add no search, and the cheapest in its year is taken."""

import random
from collections import Counter

import pytest

from railcap_core.model.tables.planning import UpgradeMeasureRow
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.planning import section, solver
from railcap_core.studies.planning.catalogue import read_measures
from railcap_core.studies.planning.programme import Planner
from railcap_core.studies.study import Study
from tests import support
from tests.studies.planning.cases import random_offer
from tests.studies.planning.test_plan import least_cost_by_brute_force, planned_cost


def study_with(monkeypatch, count):
    """The case of 36 measures, cut down alike in each kind."""
    read_csv = support.read_csv

    def fewer(path):
        rows = read_csv(path)
        if path.stem != "measures":
            return rows
        kinds = Counter(row["kind"] for row in rows)
        return [row for row in rows if int(row["measure"][1:]) < kinds[row["kind"]] * count // 36]

    with monkeypatch.context() as patch:
        patch.setattr(support, "read_csv", fewer)
        return Study(support.case_inputs("operations/36-measures"))


def test_the_search_grows_in_step_with_the_measures(monkeypatch):
    solve, variables = solver.Model.solve, Counter()

    def counted(model, costs):
        variables[count] += len(model._whole)
        assert count == 12 or variables[count] <= 3 * variables[12]
        return solve(model, costs)

    monkeypatch.setattr(solver.Model, "solve", counted)
    for count in (12, 36):
        study = study_with(monkeypatch, count)
        section.calculate(study)
        assert study.results.rows(UpgradeMeasureRow)
    assert variables[36] > variables[12]


@pytest.mark.parametrize("seed", range(16))
def test_a_plan_among_alternatives_equals_brute_force(seed):
    draw, tables = random.Random(seed), random_offer(seed, most_stretches=2)
    local, other, whole, *_ = tables["measures"]
    tables["measures"] = [
        row | {"measure": f"{row['measure']}-{lead}", "lead_years": lead, "cost": cost}
        for row in (local, whole)
        for lead, cost in enumerate(sorted((draw.uniform(1, 9) for _ in range(2)), reverse=True))
    ] + [other]
    study = Study(support.section_inputs(**tables))
    section.calculate(study)
    assert planned_cost(study) == pytest.approx(least_cost_by_brute_force(study))


def test_what_is_built_stays_though_an_alternative_is_cheaper(monkeypatch):
    study = study_with(monkeypatch, 12)
    planner = Planner(study.current_line(), read_measures(study))
    dearer = {each for each in planner.measures if each.name == "L0"}
    found = planner.cheapest_with(dearer, Flow(28.0))
    assert found > dearer
    assert "L1" not in {each.name for each in found}
