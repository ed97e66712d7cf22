"""Deploys the flows for one workspace and serves them until it is told to stop."""

import asyncio
import importlib
from datetime import UTC, datetime
from uuid import UUID

import httpx
from prefect.client.orchestration import get_client
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Scheduled
from prefect.types.entrypoint import EntrypointType

from railcap_core.common.errors import RailcapError
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings
from railcap_core.scheduling import backlog
from railcap_core.scheduling.calendar import last_due, month_ended_by, next_due
from railcap_core.warehouse.archive import sha256_of_text

# The setting that times each flow, and its name in flows/.
FLOWS = {"load": "daily_load", "report": "monthly_report", "audit": "yearly_audit"}
_POLL_S = 5


def serve(workspace: Workspace, settings: Settings) -> None:
    try:
        asyncio.run(_serve(workspace, settings))
    except httpx.HTTPError as error:
        raise RailcapError(f"The Prefect server in PREFECT_API_URL failed: {error}") from None


async def _serve(workspace: Workspace, settings: Settings) -> None:
    now, root = datetime.now(UTC), workspace.root.resolve()
    missed = _missed(workspace, settings, now)
    # One run at a time. Pausing on shutdown keeps Prefect from firing all missed runs at once.
    runner = Runner("railcap", query_seconds=_POLL_S, limit=1, pause_on_shutdown=True)
    for setting, name in FLOWS.items():
        cron = getattr(settings.schedule, setting)
        flow = getattr(importlib.import_module(f"railcap_core.flows.{name}"), name)
        deployment = await flow.ato_deployment(
            name=f"workspace-{sha256_of_text(str(root))[:8]}",
            description=f"The railcap workspace {root.name}.",
            schedules=[Cron(cron, timezone=settings.time_zone)] if cron else [],
            paused=False,
            parameters={"workspace": str(root)},
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        deployment_id = await runner.aadd_deployment(deployment)
        if cron:
            say(f"Next {setting}: {next_due(cron, now, settings.time_zone):%Y-%m-%d %H:%M %Z}")
        if setting in missed:
            say(f"Catching up with the {setting} due at {missed[setting]:%Y-%m-%d %H:%M %Z}")
            await _run_as_if_at(deployment_id, missed[setting])
    say("Serving. Stop with Ctrl-C or SIGTERM.")
    await runner.start()


def _missed(workspace: Workspace, settings: Settings, now: datetime) -> dict[str, datetime]:
    """The last due time of each flow that has work left over from an outage."""
    schedule, zone = settings.schedule, settings.time_zone
    duty = backlog.take_up_duty(workspace, settings, now)
    missed = {}
    if schedule.report:
        due = last_due(schedule.report, now, zone)
        if backlog.missing_months(workspace, settings, month_ended_by(due, zone)):
            missed["report"] = due
    if schedule.audit and (due := last_due(schedule.audit, now, zone)) > duty.audited_until:
        missed["audit"] = due
    return missed


async def _run_as_if_at(deployment_id: UUID, due: datetime) -> None:
    async with get_client() as client:
        await client.create_flow_run_from_deployment(
            deployment_id, state=Scheduled(scheduled_time=due.astimezone(UTC))
        )
