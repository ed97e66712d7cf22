"""A section's capacity by each method, and its heavy trains, as result rows."""

from railcap_core.studies.methods import heavy
from railcap_core.studies.methods.analytical import Methods
from railcap_core.studies.study import Study


def calculate(study: Study) -> None:
    for row in study.results["section_capacity"]:
        scenario = row["scenario"]
        line, norms = study.lines[scenario], study.inputs.resolve_one("method_norms", scenario)
        study.record_used(norms, scenario)
        for estimate in Methods(line, norms, _unpaired_ratio(study)).estimates():
            study.add("method_capacity", scenario=scenario, **vars(estimate))
        for service in line.services:
            if service.train_class == "heavy" and service.pairs:
                study.add("heavy_trains", scenario=scenario, **heavy.verdict(line, service))
                for cells in heavy.curve(line, service):
                    study.add("heavy_train_curve", scenario=scenario, **cells)


def _unpaired_ratio(study: Study) -> float | None:
    """The light direction's share of its capacity over the heavy one's, which counts trains."""
    for row in study.results["utilisation"]:
        shares = [row["utilisation_even_pct"], row["utilisation_odd_pct"]]
        if None not in shares and max(shares):
            return float(min(shares) / max(shares))
    return None
