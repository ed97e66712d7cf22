"""Deploys the flows for one workspace and serves them until it is told to stop."""

import asyncio
import importlib
import threading
import time
from datetime import UTC, datetime
from uuid import UUID

import httpx
from prefect.client.orchestration import get_client
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings
from prefect.states import Scheduled
from prefect.types.entrypoint import EntrypointType

from railcap_core.common.messages import Message, bracketed, joined
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings
from railcap_core.scheduling import backlog
from railcap_core.scheduling.announcing import alert, load_block
from railcap_core.scheduling.calendar import last_due, month_ended_by, next_due
from railcap_core.scheduling.mail import notices
from railcap_core.scheduling.watch import NO_REPORTS, STOPPED, ToldError
from railcap_core.warehouse.archive import sha256_of_text

# The setting that times each flow, and its name in flows/.
FLOWS = {"load": "daily_load", "report": "monthly_report", "audit": "yearly_audit"}
_WORK = {"load": Message("load"), "report": Message("report"), "audit": Message("audit")}
_POLL_S = 5
_HEALTH_CHECK_S = 20
# Longer than a restart takes on a busy machine, which has its own notice.
_SILENT_S = 240


def serve(workspace: Workspace, settings: Settings) -> None:
    if settings.schedule.notify_block:
        _keep_block(settings.schedule.notify_block)
    try:
        asyncio.run(_serve(workspace, settings))
    except Exception as error:
        if not _is_server_fault(error):
            raise
        lines = [
            Message(
                "The Prefect server does not answer, or answers with errors. "
                "Its log is .railcap/prefect/server.log, unless PREFECT_API_URL names "
                "another server."
            ),
            NO_REPORTS,
        ]
        if notices.is_news(workspace, STOPPED, lines, notices.SAME_FAULT_AFTER):
            alert(workspace, notices.settings_for_notices(workspace), STOPPED, lines)
        raise ToldError(bracketed(lines[0], str(error))) from None


def announce_restart(workspace: Workspace) -> None:
    title = Message("The Prefect server died")
    lines = [
        Message("It is being started again. Its last log is .railcap/prefect/server-before.log.")
    ]
    say(joined(". ", [title, *lines]))
    if notices.is_news(workspace, title, lines, notices.SAME_FAULT_AFTER):
        alert(workspace, notices.settings_for_notices(workspace), title, lines)


def watch_server(workspace: Workspace, leaving: threading.Event) -> None:
    """The runner bears a silent server for many minutes. The operator should hear sooner."""
    title = Message("The Prefect server does not answer")
    lines = [Message("No flow runs until it does.")]
    heard_at = time.monotonic()
    with get_client(httpx_settings={"timeout": _HEALTH_CHECK_S}, sync_client=True) as client:
        while not leaving.wait(_HEALTH_CHECK_S):
            # With its retries, the client would wait seven minutes for a server that hangs.
            with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
                error = client.api_healthcheck()
            if error is None:
                heard_at = time.monotonic()
            elif time.monotonic() - heard_at > _SILENT_S and notices.is_news(
                workspace, title, lines, notices.SAME_FAULT_AFTER
            ):
                alert(workspace, notices.settings_for_notices(workspace), title, lines)


def _keep_block(name: str) -> None:
    try:
        load_block(name)
    except Exception as error:  # it is made in the UI, which is only now starting
        say(Message("The block {name} cannot be loaded yet: {cause}", name=name, cause=str(error)))


def _is_server_fault(error: BaseException) -> bool:
    if isinstance(error, BaseExceptionGroup):
        return any(map(_is_server_fault, error.exceptions))
    # The second is how Prefect's runner gives up polling.
    return isinstance(error, httpx.HTTPError) or "exceeded error threshold" in str(error)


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
            say(
                Message(
                    "Next {flow}: {time}",
                    flow=_WORK[setting],
                    time=f"{next_due(cron, now, settings.time_zone):%Y-%m-%d %H:%M %Z}",
                )
            )
        if setting in missed:
            say(
                Message(
                    "Catching up with the {flow} due at {time}",
                    flow=_WORK[setting],
                    time=f"{missed[setting]:%Y-%m-%d %H:%M %Z}",
                )
            )
            await _run_as_if_at(deployment_id, missed[setting])
    notices.note_mended(workspace, STOPPED)
    leaving = threading.Event()
    threading.Thread(target=watch_server, args=[workspace, leaving], daemon=True).start()
    say(Message("Serving. Stop with Ctrl-C or SIGTERM."))
    try:
        await runner.start()
    finally:
        leaving.set()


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
