"""Checks that each flow says when it runs."""

from collections.abc import Iterable

from railcap_core.common.errors import Problem
from railcap_core.common.messages import Message
from railcap_core.model.tables.od_flows import OdFlowRow


def check(rows: Iterable[OdFlowRow]) -> list[Problem]:
    """The first such row of each file, since its other rows are mostly alike."""
    message = Message(
        "A flow needs either a {@od_flows.month}, if it was carried, or {@od_flows.forecast}, "
        "{@od_flows.issued_on} and {@od_flows.year}."
    )
    problems: dict[str, Problem] = {}
    for row in rows:
        is_carried = row.month and not row.forecast
        is_forecast = row.forecast and row.issued_on and row.year and not row.month
        if not (is_carried or is_forecast):
            problems.setdefault(row.provenance.file, Problem(row.provenance.place(), message))
    return list(problems.values())
