"""All the calculations of one section, in order. Pure, so it can run on any process."""

import math
from collections import Counter
from collections.abc import Collection

from railcap_core.model.inputs import SectionInputs
from railcap_core.model.results import Results
from railcap_core.model.tables.infrastructure import ScenarioRow
from railcap_core.model.tables.notes import ScenarioTitleRow, SourceRow
from railcap_core.model.tables.rows import Provenance
from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.demand import section as demand
from railcap_core.studies.dispatch import section as dispatch
from railcap_core.studies.forecast import section as forecast
from railcap_core.studies.methods import section as methods
from railcap_core.studies.planning import section as planning
from railcap_core.studies.study import Study
from railcap_core.studies.timetable import section as timetable
from railcap_core.studies.timetable.services import with_timetable_services
from railcap_core.studies.traction import section as traction
from railcap_core.studies.traction.running_times import with_calculated_inputs
from railcap_core.studies.verdict import recommendation
from railcap_core.studies.verdict import section as verdict

TOPICS = (
    ("capacity", capacity.calculate),
    ("reserve", demand.calculate),
    ("forecast", forecast.calculate),
    ("timetable", timetable.calculate),
    ("methods", methods.calculate),
    ("traction", traction.calculate),
    ("verdict", verdict.calculate),
    ("planning", planning.calculate),
    ("recommendation", recommendation.calculate),
    ("dispatch", dispatch.calculate),
)


def start_study(inputs: SectionInputs) -> Study:
    """A study with no results yet, whose lines have any running times that physics gives."""
    completed, warnings, unusable = with_calculated_inputs(inputs)
    completed, disagreements = with_timetable_services(completed)
    study = Study(completed, unusable)
    for message in disagreements:
        study.warn("capacity", message)
    for message in warnings:
        study.warn("traction", message)
    for message in inputs.feed_warnings:
        study.warn("timetable", message)
    for row in inputs.trains_left_out:
        study.add(row)
    return study


def calculate_section(inputs: SectionInputs) -> Results:
    study = _studied(inputs, [topic for topic, _ in TOPICS])
    _add_titles(study)
    add_sources(study, inputs)
    _require_finite(inputs.section, study.results)
    return study.results


def calculate_capacity(inputs: SectionInputs) -> Results:
    """Only what the network needs for routing: the capacity, and today's traffic."""
    return _studied(inputs, ("capacity", "reserve")).results


def calculate_verdicts(inputs: SectionInputs) -> Results:
    """Only the verdicts, and what they rest on."""
    study = _studied(inputs, ("capacity", "reserve", "forecast", "timetable", "verdict"))
    _require_finite(inputs.section, study.results)
    return study.results


def _studied(inputs: SectionInputs, topics: Collection[str]) -> Study:
    study = start_study(inputs)
    for topic, calculate in TOPICS:
        if topic in topics:
            with study.noting_missing(topic):
                calculate(study)
    return study


def _add_titles(study: Study) -> None:
    for row in study.inputs.rows(ScenarioRow):
        if row.title or row.title_ru or row.title_uz:
            study.add(
                ScenarioTitleRow(
                    scenario=row.scenario,
                    title=row.title,
                    title_ru=row.title_ru,
                    title_uz=row.title_uz,
                )
            )


def add_sources(study: Study, inputs: SectionInputs) -> None:
    counts: Counter[tuple[str, str, str | None, bool]] = Counter()
    for table, rows in inputs.tables.items():
        origins = map(Provenance.of, rows)
        counts.update((table, each.file, each.source, each.illustrative) for each in origins)
    for table, frame in inputs.frames.items():
        groups = frame.group_by("source_file", "source", "illustrative").len()
        for file, source, illustrative, count in groups.iter_rows():
            counts[table, file, source, bool(illustrative)] += count
    for row in (*source_rows(counts), *inputs.flow_sources):
        study.add(row)


def source_rows(counts: Counter[tuple[str, str, str | None, bool]]) -> list[SourceRow]:
    return [
        SourceRow(
            input_table=table, source_file=file, source=source, illustrative=made_up, rows=count
        )
        for (table, file, source, made_up), count in sorted(counts.items(), key=repr)
    ]


def _require_finite(section: str, results: Results) -> None:
    """Stops a fault in a formula from being published as a figure."""
    for row in results:
        for column, value in vars(row).items():
            if isinstance(value, float) and not math.isfinite(value):
                raise ArithmeticError(f"{row.TABLE.name}.{column} of {section} came out as {value}")
