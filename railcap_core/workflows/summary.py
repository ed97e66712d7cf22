"""A run's headline figures, for the terminal and for Prefect's UI."""

from typing import Any

from railcap_core.common.messages import Message, because, bracketed, joined, labelled
from railcap_core.model.tables.resulting import STRETCH
from railcap_core.model.tables.verdict import VERDICTS
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.runs import Run
from railcap_core.warehouse.statements import statement

# The figures alone do not show why.
_NEED_A_REASON = ("tight", "unknown")


def headline_figures(con: Connection, run: Run) -> list[dict[str, Any]]:
    """One row for each section, the worst verdict first. ``missing`` says why a figure is blank."""
    rows = fetch(con, statement("headline_figures"), [run.run_id, list(VERDICTS)])
    for row in rows:
        row["missing"] = row["missing"] and [_message(each) for each in row["missing"]]
        for name in ("verdict_reason", "forecast_reason"):
            row[name] = _message(row[name]) if row[name]["text"] else None
    return rows


def _message(stored: dict[str, Any]) -> Message:
    return Message.from_json(stored["parts"]) if stored["parts"] else joined("", [stored["text"]])


def network_figures(con: Connection, run: Run) -> list[dict[str, Any]]:
    """Today's network with each set of flows, and the section that limits them first."""
    return fetch(con, statement("network_figures"), [run.run_id])


def network_notes(con: Connection, run: Run) -> list[Message]:
    sql = (
        "SELECT message AS text, min(message_parts) AS parts FROM result.network_notes "
        "JOIN ledger.run_networks USING (calculation_id) WHERE run_id = ? GROUP BY 1 ORDER BY 1"
    )
    return [_message(row) for row in fetch(con, sql, [run.run_id])]


def run_title(run: Run) -> Message:
    return Message(
        "{month}, revision {revision}", month=f"{run.month:%Y-%m}", revision=run.revision
    )


def network_headline(figures: dict[str, Any]) -> Message:
    when = Message("today")
    if figures["forecast"]:
        variant = labelled("variant", figures["variant"])
        when = joined(", ", [figures["forecast"], variant, str(figures["year"])])
    text = Message(
        "Network, {when}: carries {carried:.1f} of {demand:.1f} Mt a year.",
        when=when,
        carried=figures["carried_mt"],
        demand=figures["demand_mt"],
    )
    if not figures["bottleneck"]:
        return text
    limit = Message(
        "Headroom {headroom:.2f}, limited by {section}.",
        headroom=figures["headroom"],
        section=figures["bottleneck"],
    )
    return joined(" ", [text, limit])


def headline(figures: dict[str, Any]) -> Message:
    text = joined("", [figures["section"], ":"])
    for part in (_capacity(figures), _today(figures), _ahead(figures), *(figures["missing"] or [])):
        if part and str(part) not in str(text):  # a missing input is often the verdict's reason too
            text = joined(" ", [text, part])
    return text


def _capacity(figures: dict[str, Any]) -> Message | None:
    if figures["carrying_mt"] is None:
        return None
    limit = figures["limit_place"]
    if figures["limit_kind"] != STRETCH:
        kind = labelled("limit_kind", figures["limit_kind"].replace("_", " "))
        limit = bracketed(kind, limit and labelled("direction", limit))
    text = Message(
        "can carry {mt:.1f} Mt a year, limited by {limit}.", mt=figures["carrying_mt"], limit=limit
    )
    if figures["timetable_most_mt"] is None:
        return text
    most = Message(
        "But while the given trains keep their times, no timetable carries more than {mt:.1f} Mt.",
        mt=figures["timetable_most_mt"],
    )
    return joined(" ", [text, most])


def _today(figures: dict[str, Any]) -> Message:
    verdict, direction = figures["verdict"], figures["verdict_direction"]
    if verdict is None:
        return Message("An earlier release calculated it, and gave no verdict. Run it again.")
    text = Message("Today: {verdict}.", verdict=verdict)
    if verdict != "unknown" and figures["verdict_used_pct"] is not None:
        text = Message("Today: {verdict}, {used:.1f} % used, reserve {reserve:.1f} Mt.")
        if direction:
            text = Message(
                "Today: {verdict}, {used:.1f} % used, reserve {reserve:.1f} Mt in the "
                "{direction} direction.",
                direction=direction,
            )
        text = text.filled(
            verdict=verdict, used=figures["verdict_used_pct"], reserve=figures["verdict_reserve_mt"]
        )
    in_spite_of_reserve = verdict == "short" and (figures["verdict_reserve_mt"] or 0) > 0
    if verdict in _NEED_A_REASON or in_spite_of_reserve:
        return because(text, figures["verdict_reason"])
    return text


def _ahead(figures: dict[str, Any]) -> Message | None:
    verdict, year = figures["forecast_verdict"], figures["forecast_year"]
    if year is None:
        return None
    if verdict in _NEED_A_REASON:
        reason = figures["forecast_reason"]
        text = Message("Forecast: {verdict} in {year}.", verdict=verdict, year=year)
        return because(text, None if str(reason) == str(figures["verdict_reason"]) else reason)
    if verdict == "short":
        return Message("Forecast: short, first in {year}.", year=figures["first_short_year"])
    return Message("Forecast: fits.")
