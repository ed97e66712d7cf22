"""What if: a section with changes beside today's."""

from functools import partial
from typing import Any
from urllib.parse import urlencode

from starlette.responses import Response

from railcap_core.common.errors import MissingInputError, RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.months import add_months
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.infrastructure import PASSENGER_CLASSES, SectionRow, ServiceRow
from railcap_core.model.tables.traffic import ForecastRow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.changes import Changes, ExpectedTraffic, scenario_rows, spans_of
from railcap_core.web.fields import Fields
from railcap_core.web.jobs import Step
from railcap_core.web.run_steps import run_steps
from railcap_core.web.visit import Visit, not_found
from railcap_core.web.words import LANGUAGES
from railcap_core.workflows.what_if import (
    checked_title,
    keep_scenario,
    read_sections,
    todays_line,
    try_changes,
)

_NORMS = ("weight_even_t", "weight_odd_t", "window_min")


def show(visit: Visit, title_error: str | None = None) -> Response:
    sections, fields = _sections(visit), _typed(visit)
    typed = dict(fields.texts)
    inputs = sections.get(fields.text("section")) or next(iter(sections.values()), None)
    shown: dict[str, Any] = {
        "sections": list(sections),
        "fields": fields,
        "line": None,
        "why": None,
        "language_links": {each: "?" + urlencode(typed | {"lang": each}) for each in LANGUAGES},
    }
    if inputs:
        fields.texts["section"] = inputs.section
        try:
            shown |= _tried(inputs, todays_line(inputs), fields)
        except MissingInputError as missing:
            shown["why"] = missing.message
    if title_error:
        fields.errors["title"] = title_error
    return visit.page("what_if.html", 422 if fields.errors else 200, **shown)


def keep(visit: Visit) -> Response:
    sections, fields = _sections(visit), _typed(visit)
    workspace, language = visit.workspace, visit.locale.language
    if (inputs := sections.get(fields.text("section"))) is None:
        return not_found(visit)
    line = todays_line(inputs)
    changes = _changes(inputs, line, fields)
    if fields.errors or changes == Changes():
        return show(visit)
    try:
        title = checked_title(visit.posted("title"), sections)
    except RailcapError as error:
        return show(visit, visit.locale.error(error))
    rows = scenario_rows(inputs, line, changes, title)
    step = Step(
        Message("Keeping the scenario"), lambda _: keep_scenario(workspace, title, rows, language)
    )
    job = visit.site.jobs.start(workspace, [step, *run_steps(workspace, language)])
    return visit.go(f"/runs/{job.id}")


def _typed(visit: Visit) -> Fields:
    """Both buttons send the same fields: "Compare" in the address, and "Keep" in the body."""
    typed = {**visit.query, **visit.form}
    own = {name: text for name, text in typed.items() if name not in ("token", "form_token")}
    return Fields(own, visit.locale)


def _sections(visit: Visit) -> dict[str, SectionInputs]:
    return visit.site.cached("sections", partial(read_sections, visit.workspace))


def _tried(inputs: SectionInputs, line: Line, fields: Fields) -> dict[str, Any]:
    changes = _changes(inputs, line, fields)
    tried = Changes() if fields.errors else changes
    return {
        "line": line,
        "spans": spans_of(inputs, line),
        "changes": tried,
        "is_tried": tried != Changes(),
        "judgements": try_changes(inputs, line, tried),
    }


def _changes(inputs: SectionInputs, line: Line, fields: Fields) -> Changes:
    today = {service.train_class: service.pairs for service in line.services}
    norms = {
        name: fields.changed(name, SectionRow.TABLE.by_name[name], getattr(line.norms, name))
        for name in _NORMS
    }
    pairs = {
        name: fields.changed(name, ServiceRow.TABLE.by_name["pairs"], today.get(name, 0))
        for name in PASSENGER_CLASSES
    }
    single = [at for at, span in enumerate(spans_of(inputs, line)) if span.is_single]
    return Changes(
        {name: value for name, value in norms.items() if value is not None},
        {name: value for name, value in pairs.items() if value is not None},
        tuple(at for at in single if fields.text(f"loop-{at}")),
        tuple(at for at in single if fields.text(f"second-{at}")),
        _demand(inputs, fields),
    )


def _demand(inputs: SectionInputs, fields: Fields) -> ExpectedTraffic | None:
    columns, first_year = ForecastRow.TABLE.by_name, add_months(inputs.month, 1).year
    net_mt = fields.number("net_mt", 0, (columns["net_t"].maximum or 0) / TONNES_PER_MT)
    year = fields.number("year", first_year, int(columns["year"].maximum or 0), whole=True)
    if not fields.text("year"):
        year, fields.texts["year"] = first_year, str(first_year)
    basis = "additional" if fields.text("basis") == "additional" else "total"
    return None if net_mt is None or year is None else ExpectedTraffic(int(year), net_mt, basis)
