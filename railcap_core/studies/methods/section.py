"""A section's capacity by each method, and its heavy trains, as result rows."""

from railcap_core.model.tables.capacity import SectionCapacityRow, UtilisationRow
from railcap_core.model.tables.methods import MethodNormsRow
from railcap_core.studies.methods import heavy
from railcap_core.studies.methods.analytical import Methods
from railcap_core.studies.study import Study


def calculate(study: Study) -> None:
    for row in study.results.rows(SectionCapacityRow):
        scenario = row.scenario
        line, norms = study.lines[scenario], study.inputs.resolve_one(MethodNormsRow, scenario)
        study.record_used(norms, scenario)
        for capacity in Methods(line, norms, _unpaired_ratio(study)).capacities():
            study.add(capacity)
        for service in line.services:
            if service.train_class == "heavy" and service.pairs:
                study.add(heavy.break_even(line, service))
                for point in heavy.curve(line, service):
                    study.add(point)


def _unpaired_ratio(study: Study) -> float | None:
    """The light direction's share of its capacity over the heavy one's, which counts trains."""
    for row in study.results.rows(UtilisationRow):
        even, odd = row.utilisation_even_pct, row.utilisation_odd_pct
        if even is not None and odd is not None and max(even, odd):
            return min(even, odd) / max(even, odd)
    return None
