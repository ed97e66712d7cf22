"""A scenario's line with all that the studies know of it: its trains' make-up and its services."""

from dataclasses import replace
from datetime import date

from railcap_core.model.build_line import build_line
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.infrastructure import SectionRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.timetable.services import with_pairs_by_stretch
from railcap_core.studies.traction.makeup import find_makeups


def stated_line(inputs: SectionInputs, scenario: str = CURRENT, on: date = date.max) -> Line:
    """The trains have their stated weights. The resulting capacity says which can run."""
    line = build_line(inputs, scenario, on)
    line = with_pairs_by_stretch(inputs, replace(line, makeups=find_makeups(inputs, line)))
    even, odd = (line.makeup(way).mix_net_gross_ratio for way in ("even", "odd"))
    norms = inputs.resolve(SectionRow, scenario, on)[0]
    if (
        norms.provenance_of(SectionRow.net_gross_ratio).calculated
        and even is not None
        and odd is not None
    ):
        return replace(line, norms=replace(line.norms, net_shares=(even, odd)))
    return line
