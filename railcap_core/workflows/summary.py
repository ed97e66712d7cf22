"""A run's headline figures, for the terminal and for Prefect's UI."""

from typing import Any

from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.runs import Run
from railcap_core.warehouse.statements import statement


def headline_figures(con: Connection, run: Run) -> list[dict[str, Any]]:
    """One row for each section, the fullest first. ``missing`` says why a figure is blank."""
    return fetch(con, statement("headline_figures"), [run.run_id])


def headline(figures: dict[str, Any]) -> str:
    parts = []
    if figures["carrying_mt"] is not None:
        parts.append(
            "can carry {carrying_mt:.1f} Mt a year, limited by "
            "{limiting_from} – {limiting_to}.".format(**figures)
        )
    if figures["utilisation_pct"] is not None:
        parts.append("{utilisation_pct:.1f} % used, reserve {reserve_mt:.1f} Mt.".format(**figures))
    return f"{figures['section']}: {' '.join([*parts, *(figures['missing'] or [])])}"
