"""CPU time of a plan for 30 stretches over 20 years: ``python -m benchmarks.planning``."""

from functools import partial

from benchmarks.timing import show
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.planning import UpgradePlanRow
from railcap_core.studies.planning import section as planning
from railcap_core.studies.study import Study
from tests.studies.planning.cases import seeded_case


def plan(inputs: SectionInputs) -> None:
    study = Study(inputs)
    planning.calculate(study)
    if not study.results.rows(UpgradePlanRow):
        raise SystemExit("No plan was made.")


if __name__ == "__main__":
    for growth, tracks in ((1.7, (3,)), (2.5, (3,)), (1.7, (1, 2, 2, 2, 3, 3))):
        for seed in range(5):
            inputs = seeded_case(seed, stretches=30, years=20, growth=growth, tracks=tracks)
            name = f"Seed {seed}, demand to {growth} x the formula, {min(tracks)} tracks or more"
            show(name, partial(plan, inputs), 1)
