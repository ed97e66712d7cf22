"""A run's headline figures, for the terminal and for Prefect's UI."""

from typing import Any

from railcap_core.model.tables.resulting import STRETCH
from railcap_core.model.tables.verdict import VERDICTS
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.runs import Run
from railcap_core.warehouse.statements import statement

# The figures alone do not show why.
_NEED_A_REASON = ("tight", "unknown")


def headline_figures(con: Connection, run: Run) -> list[dict[str, Any]]:
    """One row for each section, the worst verdict first. ``missing`` says why a figure is blank."""
    return fetch(con, statement("headline_figures"), [run.run_id, list(VERDICTS)])


def network_figures(con: Connection, run: Run) -> list[dict[str, Any]]:
    """Today's network with each set of flows, and the section that limits them first."""
    return fetch(con, statement("network_figures"), [run.run_id])


def network_notes(con: Connection, run: Run) -> list[str]:
    sql = "SELECT DISTINCT message FROM history.network_notes WHERE run_id = ? ORDER BY message"
    return [row["message"] for row in fetch(con, sql, [run.run_id])]


def network_headline(figures: dict[str, Any]) -> str:
    when = "{forecast}, {variant}, {year}".format(**figures) if figures["forecast"] else "today"
    text = "Network, {when}: carries {carried_mt:.1f} of {demand_mt:.1f} Mt a year.".format(
        when=when, **figures
    )
    if figures["bottleneck"]:
        text += " Headroom {headroom:.2f}, limited by {bottleneck}.".format(**figures)
    return text


def headline(figures: dict[str, Any]) -> str:
    parts = [_capacity(figures), _today(figures), _ahead(figures), *(figures["missing"] or [])]
    text = ""
    for part in parts:  # a missing input is often the verdict's reason too
        text += "" if part in text else f" {part}"
    return f"{figures['section']}:{text}"


def _capacity(figures: dict[str, Any]) -> str:
    if figures["carrying_mt"] is None:
        return ""
    limit = figures["limit_place"]
    if figures["limit_kind"] != STRETCH:
        limit = figures["limit_kind"].replace("_", " ") + (f" ({limit})" if limit else "")
    text = f"can carry {figures['carrying_mt']:.1f} Mt a year, limited by {limit}."
    if figures["timetable_most_mt"] is not None:
        text += (
            " But while the given trains keep their times, no timetable carries more than "
            f"{figures['timetable_most_mt']:.1f} Mt."
        )
    return text


def _today(figures: dict[str, Any]) -> str:
    verdict, direction = figures["verdict"], figures["verdict_direction"]
    if verdict is None:
        return "An earlier release calculated it, and gave no verdict. Run it again."
    text = f"Today: {verdict}"
    if verdict != "unknown" and figures["verdict_used_pct"] is not None:
        text += ", {verdict_used_pct:.1f} % used, reserve {verdict_reserve_mt:.1f} Mt".format(
            **figures
        )
        text += f" in the {direction} direction" if direction else ""
    in_spite_of_reserve = verdict == "short" and (figures["verdict_reserve_mt"] or 0) > 0
    if verdict in _NEED_A_REASON or in_spite_of_reserve:
        return f"{text}. {figures['verdict_reason']}"
    return f"{text}."


def _ahead(figures: dict[str, Any]) -> str:
    verdict, year = figures["forecast_verdict"], figures["forecast_year"]
    if year is None:
        return ""
    if verdict in _NEED_A_REASON:
        reason = figures["forecast_reason"]
        said = reason == figures["verdict_reason"]
        return f"Forecast: {verdict} in {year}." + ("" if said else f" {reason}")
    if verdict == "short":
        return f"Forecast: short, first in {figures['first_short_year']}."
    return "Forecast: fits."
