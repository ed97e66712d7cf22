"""A section's capacity by each method, and its heavy trains, as result rows."""

from dataclasses import replace

from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.methods import MethodCapacityRow, MethodNormsRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import LineSectionOccupancyRow, SaturationRow
from railcap_core.studies.methods import by_occupancy, heavy
from railcap_core.studies.methods.analytical import Methods
from railcap_core.studies.methods.without_heavy import without_heavy_trains
from railcap_core.studies.study import Study


def calculate(study: Study) -> None:
    today = study.resulting.get(CURRENT)
    for capacity in by_occupancy.capacities(
        study.results.rows(LineSectionOccupancyRow),
        today.worked.between_crossings if today else None,
    ):
        _add_against_bound(study, capacity)
    for scenario, resulting in study.resulting.items():
        norms = study.inputs.resolve_one(MethodNormsRow, scenario)
        study.record_used(norms, scenario)
        line = resulting.worked.between_crossings
        for capacity in Methods(line, norms, _unpaired_ratio(study)).capacities():
            _add_against_bound(study, capacity)
        if line.has_heavy_trains:
            without, times_from = without_heavy_trains(study, resulting.stated)
            study.add(heavy.break_even(resulting, without, times_from))
            for point in heavy.curve(resulting, without):
                study.add(point)


def _add_against_bound(study: Study, row: MethodCapacityRow) -> None:
    """A figure that rounds to more trains than any timetable can hold is marked with that bound."""
    saturation = study.results.row(SaturationRow, row.scenario)
    for found in study.results.rows(MethodCapacityRow, row.scenario):
        if found.method == "saturation" and saturation and saturation.upper_bound is not None:
            unfound_pairs = saturation.upper_bound - saturation.added_pairs
            bound = (found.trains_per_day or 0) + 2 * unfound_pairs
            if round(row.trains_per_day or 0) > bound:
                row = replace(row, bound_trains_per_day=bound)
    study.add(row)


def _unpaired_ratio(study: Study) -> float | None:
    """The light direction's share of its capacity over the heavy one's, which counts trains."""
    for row in study.results.rows(UtilisationRow):
        even, odd = row.utilisation_even_pct, row.utilisation_odd_pct
        if even is not None and odd is not None and max(even, odd):
            return min(even, odd) / max(even, odd)
    return None
