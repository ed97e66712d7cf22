"""The workflows' steps as Prefect tasks, and what the flows share."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any, ParamSpec, TypeVar

from prefect import Task, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run

from railcap_core.common.errors import PassingError, RailcapError
from railcap_core.common.messages import Message, joined, labelled
from railcap_core.common.parallel import Mapper, map_on_processes
from railcap_core.common.progress import worded
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.scheduling import backlog
from railcap_core.scheduling.announcing import News, cause_of
from railcap_core.scheduling.losses import losses_of
from railcap_core.scheduling.mail import delivery
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.in_force import latest_load
from railcap_core.warehouse.loading import Loaded
from railcap_core.warehouse.runs import Run, find_run
from railcap_core.warehouse.statistics import Statistics, read_statistics
from railcap_core.workflows.run import load_inputs, publish_months, write_reports
from railcap_core.workflows.summary import headline, headline_figures, run_title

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
def load(workspace: str) -> Loaded:
    skip_refused = settings_of(workspace).schedule.skip_refused
    loaded = load_inputs(Workspace(workspace), skip_refused=skip_refused)
    get_run_logger().info(
        "%s", worded(Message("Files loaded: {count} new or changed.", count=len(loaded.new_files)))
    )
    for problem in (*loaded.faults, *loaded.left_out, *loaded.warnings):
        get_run_logger().warning("%s", worded(problem.as_message()))
    return loaded


@task(cache_policy=NO_CACHE, task_run_name="calculate-{month:%Y-%m}")
def calculate(workspace: str, month: date, loaded: Loaded | None = None) -> int:
    settings = settings_of(workspace)
    with mapper_for(settings) as mapper:
        published = publish_months(
            Workspace(workspace),
            [month],
            skip_refused=settings.schedule.skip_refused,
            loaded=loaded,
            mapper=mapper,
        )
    return published.runs[0].run_id


@task(cache_policy=NO_CACHE, task_run_name="render-run-{run_id}")
def render(workspace: str, run_id: int) -> list[Message]:
    """Writes the run's reports and returns its summary."""
    settings = settings_of(workspace)
    with open_published(Workspace(workspace)) as con:
        run = find_run(con, run_id=run_id)
        figures = headline_figures(con, run)
    with mapper_for(settings) as mapper:
        rendered = write_reports(Workspace(workspace), run, settings.language, mapper=mapper)
    return [
        joined(": ", [run_title(run), str(rendered.folder)]),
        *map(headline, figures[:_MOST_SECTIONS]),
        *(Message("Skipped: {cause}", cause=name) for name in run.skipped_files),
        *rendered.warnings,
    ]


@task(cache_policy=NO_CACHE, task_run_name="audit-run-{run.run_id}")
def audit(workspace: str, run: Run) -> tuple[bool, list[Message]]:
    """Whether the run passed, and the lines that say so."""
    from railcap_core.workflows.audit.steps import audit_run

    settings = settings_of(workspace)
    with mapper_for(settings) as mapper:
        found = audit_run(Workspace(workspace), run, settings.language, mapper=mapper).audit
    faults = [fault for check in found.checks for fault in check.faults]
    outcome = Message("passed") if found.passed else Message("FAILED")
    if found.only_corrected:
        outcome = Message("FAILED, since a later release has corrected these figures")
    return found.passed, [joined(": ", [labelled("month", f"{run.month:%Y-%m}"), outcome]), *faults]


@task(cache_policy=NO_CACHE)
def send(workspace: str, note: Callable[[list[Message]], None]) -> None:
    """Mails what is owed. ``note`` also hears what went out in an attempt that then failed."""
    attempt = delivery.deliver(Workspace(workspace), settings_of(workspace))
    note([each.as_message() for each in attempt.sent])
    if attempt.failed:
        kind = PassingError if attempt.may_pass else RailcapError
        raise kind(joined("\n", (each.as_message() for each in attempt.failed)))


@contextmanager
def delivering(workspace: str, news: News) -> Iterator[None]:
    """Then mails what is owed. A bad file does not hold back the reports made before it."""
    if news.settings.mail is None:
        yield
        return
    delivery.subscribe(Workspace(workspace), news.settings.mail)
    try:
        yield
    except Exception:
        try:
            retried(send, news.settings)(workspace, news.done.extend)
        except Exception as error:
            news.warnings += cause_of(error)
        raise
    retried(send, news.settings)(workspace, news.done.extend)


def report_month(workspace: str, month: date, news: News) -> None:
    loaded, statistics = _load(workspace, news, with_future=True)
    if statistics.are_awaited(month):
        news.waiting = [month]
        return
    if news.settings.mail:
        delivery.subscribe(Workspace(workspace), news.settings.mail, [month])
    _report(workspace, [month], loaded, statistics, news)


def report_backlog(workspace: str, due: date | None, news: News) -> None:
    """Loads, then reports the corrected months and the missing ones up to ``due``."""
    folder, settings = Workspace(workspace), news.settings
    if due:
        backlog.keep_on_duty(folder, due, scheduled_time())
    loaded, statistics = _load(workspace, news, with_future=False)
    months = backlog.corrected_months(folder, settings)
    duty = []
    if due:
        months += backlog.missing_months(folder, settings, due)
        duty = backlog.months_of_duty(folder, settings, due)
    news.waiting = sorted(filter(statistics.are_awaited, {*months, *duty}))
    _report(workspace, set(months) - set(news.waiting), loaded, statistics, news)


def _load(workspace: str, news: News, *, with_future: bool) -> tuple[Loaded, Statistics]:
    loaded = retried(load, news.settings)(workspace)
    news.warnings += [
        Message("Skipped: {cause}", cause=problem.as_message())
        for problem in loaded.left_out
        if problem.is_error
    ]
    if not Workspace(workspace).warehouse.exists():
        news.losses = losses_of(None, loaded)
        return loaded, Statistics()
    with open_published(Workspace(workspace)) as con:
        news.losses = losses_of(con, loaded)
        return loaded, read_statistics(con, latest_load(con), with_future=with_future)


def _report(
    workspace: str, months: Collection[date], loaded: Loaded, statistics: Statistics, news: News
) -> None:
    """Oldest first, so that each report compares with the month before it."""
    for month in sorted(months):
        run_id = retried(calculate, news.settings)(workspace, month, loaded)
        news.done += retried(render, news.settings)(workspace, run_id)
        if late := statistics.late_sections(month):
            news.warnings.append(
                Message(
                    "{month} was reported without that month's statistics of {sections}. "
                    "It is revised when they come.",
                    month=f"{month:%Y-%m}",
                    sections=", ".join(late),
                )
            )
