"""A run's headline figures, for the terminal and for Prefect's UI."""

from typing import Any

from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.runs import Run


def headline_figures(con: Connection, run: Run) -> list[dict[str, Any]]:
    """One row for each section, the fullest first. ``missing`` says why a figure is blank."""
    return fetch(
        con,
        """
        SELECT section, c.carrying_mt, c.limiting_from, c.limiting_to, c.freight_pairs,
            u.carried_mt, u.utilisation_pct, u.reserve_mt,
            (SELECT list(DISTINCT message ORDER BY message) FROM result.notes n
             WHERE n.calculation_id = s.calculation_id AND severity = 'missing'
                AND topic IN ('line', 'capacity', 'utilisation')
                AND coalesce(scenario, 'current') = 'current') AS missing
        FROM ledger.run_sections s
        LEFT JOIN result.section_capacity c
            ON c.calculation_id = s.calculation_id AND c.scenario = 'current'
        LEFT JOIN result.utilisation u ON u.calculation_id = s.calculation_id
        WHERE run_id = ?
        ORDER BY u.utilisation_pct DESC NULLS LAST, section
        """,
        [run.run_id],
    )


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
