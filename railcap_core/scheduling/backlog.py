"""What the schedule owes: months that were missed or corrected, and a missed audit."""

import json
from dataclasses import asdict, dataclass, replace
from datetime import date, datetime

from railcap_core.common.months import add_months, month_range
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings
from railcap_core.report import folders as report_folders
from railcap_core.scheduling.calendar import month_ended_by, next_due
from railcap_core.warehouse.archive import move_into_place
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import Run, read_runs
from railcap_core.workflows.corrections import corrected_runs


@dataclass(frozen=True)
class Duty:
    """The first month that the schedule must report, and the time up to which audits are done."""

    first_month: date
    audited_until: datetime


def take_up_duty(workspace: Workspace, settings: Settings, now: datetime) -> Duty:
    """On the first start, duty begins after the last month run, or else with the next report."""
    duty = _read_duty(workspace)
    if duty is None:
        start = (
            next_due(settings.schedule.report, now, settings.time_zone)
            if settings.schedule.report
            else now
        )
        first = month_ended_by(start, settings.time_zone)
        if runs := latest_runs(workspace):
            first = min(first, add_months(max(runs), 1))
        duty = _write_duty(workspace, Duty(first, now))
    return replace(duty, first_month=settings.schedule.first_month or duty.first_month)


def keep_on_duty(workspace: Workspace, month: date, now: datetime) -> None:
    """Flows that are not served have no duty yet, and would forget a month that must wait."""
    if _read_duty(workspace) is None:
        _write_duty(workspace, Duty(month, now))


def note_audit(workspace: Workspace, until: datetime) -> None:
    if duty := _read_duty(workspace):
        _write_duty(workspace, replace(duty, audited_until=max(until, duty.audited_until)))


def latest_runs(workspace: Workspace) -> dict[date, Run]:
    if not workspace.warehouse.exists():
        return {}
    with open_published(workspace) as con:
        return {run.month: run for run in read_runs(con)}


def months_of_duty(workspace: Workspace, settings: Settings, due: date) -> list[date]:
    duty = _read_duty(workspace)
    return month_range(settings.schedule.first_month or (duty.first_month if duty else due), due)


def missing_months(workspace: Workspace, settings: Settings, due: date) -> list[date]:
    """The months of duty up to ``due`` whose latest run has no report, oldest first."""
    runs = latest_runs(workspace)
    return [
        month
        for month in months_of_duty(workspace, settings, due)
        if month not in runs
        or runs[month].chosen_sections
        or report_folders.folder_of_run(workspace, runs[month]) is None
    ]


def corrected_months(workspace: Workspace, settings: Settings) -> list[date]:
    """Recent reported months whose inputs have changed. New software alone restates none."""
    runs = [
        run
        for _, run in sorted(latest_runs(workspace).items(), reverse=True)
        if report_folders.read_manifest(report_folders.month_folder(workspace, run))
    ][: settings.schedule.revise_months]
    unrendered = [run for run in runs if report_folders.folder_of_run(workspace, run) is None]
    return sorted({run.month for run in (*unrendered, *corrected_runs(workspace, runs))})


def _read_duty(workspace: Workspace) -> Duty | None:
    try:
        stored = json.loads((workspace.scratch / "schedule.json").read_bytes())
        return Duty(
            date.fromisoformat(stored["first_month"]),
            datetime.fromisoformat(stored["audited_until"]),
        )
    except (OSError, ValueError, KeyError):
        return None


def _write_duty(workspace: Workspace, duty: Duty) -> Duty:
    partial = workspace.scratch / "schedule.partial"
    partial.parent.mkdir(exist_ok=True)
    partial.write_text(json.dumps(asdict(duty), default=str), encoding="utf-8")
    move_into_place(partial, workspace.scratch / "schedule.json")
    return duty
