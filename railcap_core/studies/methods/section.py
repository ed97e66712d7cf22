"""A section's capacity by each method, and its heavy trains, as result rows."""

from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.infrastructure import HEAVY
from railcap_core.model.tables.methods import MethodNormsRow
from railcap_core.studies.methods import heavy
from railcap_core.studies.methods.analytical import Methods
from railcap_core.studies.methods.without_heavy import without_heavy_trains
from railcap_core.studies.study import Study


def calculate(study: Study) -> None:
    for scenario, resulting in study.resulting.items():
        norms = study.inputs.resolve_one(MethodNormsRow, scenario)
        study.record_used(norms, scenario)
        line = resulting.worked.between_crossings
        for capacity in Methods(line, norms, _unpaired_ratio(study)).capacities():
            study.add(capacity)
        if any(each.train_class == HEAVY for each in line.freight_services):
            without, times_from = without_heavy_trains(study, resulting.stated)
            study.add(heavy.break_even(resulting, without, times_from))
            for point in heavy.curve(resulting, without):
                study.add(point)


def _unpaired_ratio(study: Study) -> float | None:
    """The light direction's share of its capacity over the heavy one's, which counts trains."""
    for row in study.results.rows(UtilisationRow):
        even, odd = row.utilisation_even_pct, row.utilisation_odd_pct
        if even is not None and odd is not None and max(even, odd):
            return min(even, odd) / max(even, odd)
    return None
