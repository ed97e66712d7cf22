"""The workflows' steps as Prefect tasks, and what the flows share."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any, ParamSpec, TypeVar

from prefect import Task, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.blocks.core import Block
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run

from railcap_core.common.errors import PassingError, RailcapError
from railcap_core.common.parallel import Mapper, map_on_processes
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import Run, find_run
from railcap_core.workflows.run import load_inputs, publish_months, write_reports
from railcap_core.workflows.summary import headline, headline_figures

P = ParamSpec("P")
R = TypeVar("R")

_MOST_SECTIONS = 20


def settings_of(workspace: str) -> Settings:
    return parse_settings(Workspace(workspace).require().settings_text())


def scheduled_time() -> datetime:
    """When the flow was due. It may start a second early, or days late."""
    due: datetime = flow_run.scheduled_start_time
    return due


def is_passing(error: BaseException) -> bool:
    """Whether trying again may help. Refused input stays refused until someone mends it."""
    return isinstance(error, PassingError) or not isinstance(error, RailcapError)


def retried(step: Task[P, R], settings: Settings) -> Task[P, R]:
    def worth_retrying(_task: Any, _run: Any, state: Any) -> bool:
        try:
            state.result()
        except Exception as error:
            return is_passing(error)
        return False

    return step.with_options(
        retries=settings.schedule.retries,
        retry_delay_seconds=settings.schedule.retry_delay_s,
        retry_condition_fn=worth_retrying,
    )


@contextmanager
def mapper_for(settings: Settings) -> Iterator[Mapper]:
    if settings.schedule.dask is None:
        yield map_on_processes
        return
    from railcap_core.scheduling.dask_cluster import dask_mapper

    with dask_mapper(
        str(settings.schedule.dask), settings.schedule.dask_wait_s, as_tasks=True
    ) as mapper:
        yield mapper


@task(cache_policy=NO_CACHE)
def load(workspace: str) -> None:
    skip_refused = settings_of(workspace).schedule.skip_refused
    loaded = load_inputs(Workspace(workspace), skip_refused=skip_refused)
    get_run_logger().info("Files loaded: %d new or changed.", len(loaded.new_files))
    for problem in (*loaded.left_out, *loaded.warnings):
        get_run_logger().warning("%s", problem)


@task(cache_policy=NO_CACHE, task_run_name="calculate-{month:%Y-%m}")
def calculate(workspace: str, month: date) -> int:
    settings = settings_of(workspace)
    with mapper_for(settings) as mapper:
        published = publish_months(
            Workspace(workspace),
            [month],
            skip_refused=settings.schedule.skip_refused,
            mapper=mapper,
        )
    return published.runs[0].run_id


@task(cache_policy=NO_CACHE, task_run_name="render-run-{run_id}")
def render(workspace: str, run_id: int) -> list[str]:
    """Writes the run's reports and returns its summary."""
    settings = settings_of(workspace)
    with open_published(Workspace(workspace)) as con:
        run = find_run(con, run_id=run_id)
        figures = headline_figures(con, run)
    with mapper_for(settings) as mapper:
        rendered = write_reports(Workspace(workspace), run, settings.language, mapper=mapper)
    return [
        f"{run.month:%Y-%m}, revision {run.revision}: {rendered.folder}",
        *map(headline, figures[:_MOST_SECTIONS]),
        *(f"Skipped: {name}" for name in run.skipped_files),
        *rendered.warnings,
    ]


@task(cache_policy=NO_CACHE, task_run_name="audit-run-{run.run_id}")
def audit(workspace: str, run: Run) -> tuple[bool, list[str]]:
    """Whether the run passed, and the lines that say so."""
    from railcap_core.workflows.audit.steps import audit_run

    settings = settings_of(workspace)
    with mapper_for(settings) as mapper:
        found = audit_run(Workspace(workspace), run, settings.language, mapper=mapper).audit
    faults = [str(fault) for check in found.checks for fault in check.faults]
    outcome = "passed" if found.passed else "FAILED"
    if found.only_corrected:
        outcome += ", since a later release has corrected these figures"
    return found.passed, [f"{run.month:%Y-%m}: {outcome}", *faults]


def report_months(workspace: str, months: Sequence[date], summary: list[str]) -> None:
    """Oldest first, so that each report compares with the month before it."""
    settings = settings_of(workspace)
    for month in sorted(set(months)):
        run_id = retried(calculate, settings)(workspace, month)
        summary += retried(render, settings)(workspace, run_id)


@contextmanager
def announcing(workspace: str, title: str) -> Iterator[list[str]]:
    """Collects lines for Prefect's UI and the notification. A flow with none stays quiet."""
    settings = settings_of(workspace)
    summary: list[str] = []
    try:
        yield summary
    except Exception as error:
        _announce(settings, f"{title} failed", [*summary, *str(error).splitlines()], "failure")
        raise
    if summary:
        _announce(settings, title, summary, "success")


def _announce(settings: Settings, title: str, lines: list[str], outcome: str) -> None:
    escaped = (re.sub(r"[^\w\s]|_", lambda mark: f"&#{ord(mark[0])};", line) for line in lines)
    markdown = f"# {title}\n\n" + "\n".join(f"- {line}" for line in escaped)
    create_markdown_artifact(markdown, key="railcap-summary")
    schedule = settings.schedule
    if schedule.notify_block and outcome in schedule.notify_on:
        try:
            block: Any = Block.load(schedule.notify_block)
            block.notify("\n".join(lines), f"railcap: {title}")
        except Exception as error:  # a report that was made stays made
            get_run_logger().error("%s did not notify: %s", schedule.notify_block, error)
