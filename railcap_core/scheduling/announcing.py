"""Tells how a flow ended: in Prefect's UI, through a notification block, and to the operator."""

import faulthandler
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.blocks.core import Block
from prefect.exceptions import MissingContextError
from prefect.runtime import deployment
from prefect.utilities.timeout import timeout

from railcap_core.common.errors import RailcapError, RefusedInputError
from railcap_core.common.foreign import file_fault, recognised
from railcap_core.common.messages import Message, joined
from railcap_core.common.progress import say, speaking, worded
from railcap_core.common.repairs import noting_repairs
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.report.words.terminal import wording_in
from railcap_core.scheduling.calendar import check_times
from railcap_core.scheduling.mail import notices

_MOST_LINES = 50
_REMIND_AFTER = timedelta(days=7)
_GRACE_S = 300
_WAITING = "statistics"
DAILY_LOAD = Message("Daily load")
MONTHLY_REPORT = Message("Monthly report")
YEARLY_AUDIT = Message("Yearly audit")
# Blocks live on the server. One that was loaded earlier can still say that the server is dead.
_blocks: dict[str, Any] = {}


@dataclass
class News:
    """What a flow has to tell. ``warnings`` go to the operator even if all else went well.

    So do ``repairs`` and ``losses``, but only once. ``losses`` is None until a load has succeeded.
    """

    settings: Settings
    done: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    waiting: list[date] = field(default_factory=list)
    repairs: list[Message] = field(default_factory=list)
    losses: dict[str, Message] | None = None

    @property
    def why_waiting(self) -> Message:
        months = ", ".join(f"{month:%Y-%m}" for month in self.waiting)
        return Message("The statistics for {months} have not come", months=months)


class _OverrunError(TimeoutError):
    pass


@contextmanager
def announcing(workspace: str, title: Message) -> Iterator[News]:
    """Holds a flow to its time limit, and tells its news. A flow with none stays quiet."""
    folder = Workspace(workspace)
    with speaking(wording_in(folder.language())), _announcing(folder, title) as news:
        yield news


@contextmanager
def _announcing(folder: Workspace, title: Message) -> Iterator[News]:
    contacts = notices.settings_for_notices(folder)
    news = News(contacts)
    _shorten_logs()
    try:
        news.settings = parse_settings(folder.require().settings_text())
        check_times(news.settings)
        with _time_limit(news.settings.schedule.time_limit_min), noting_repairs(news.repairs):
            yield news
    except Exception as error:
        cause, failed = cause_of(error), Message("{flow} failed", flow=title)
        _show(failed, [*cause, *news.done])
        if notices.is_news(folder, title, cause, notices.SAME_FAULT_AFTER):
            alert(folder, contacts, failed, [*cause, *news.done])
        raise
    else:
        notices.note_mended(folder, title)
        if news.done:
            _show(title, news.done)
            _notify(folder, contacts, title, news.done, "success")
    finally:
        _tell_the_rest(folder, contacts, title, news)


def announce_crash(flow: Any, flow_run: Any, state: Any) -> None:
    """Prefect's ``on_crashed`` hook. After a kill, it runs in the serving process."""
    folder = Workspace(flow_run.parameters["workspace"])
    name = flow.name.removeprefix("railcap-").replace("-", " ").capitalize()
    title = recognised(name, (DAILY_LOAD, MONTHLY_REPORT, YEARLY_AUDIT))
    lines = [
        joined("", [state.message]),
        Message(
            "The flow was stopped from outside, ran out of memory, or hung past its time limit."
        ),
        Message("Nothing is half stored. The next daily load takes up any report that is owed."),
    ]
    alert(
        folder, notices.settings_for_notices(folder), Message("{flow} crashed", flow=title), lines
    )


def alert(
    workspace: Workspace, settings: Settings, title: Message, lines: Sequence[Message]
) -> None:
    """By mail and through the block. Neither depends on the other."""
    _log(notices.tell_operator(workspace, settings.mail, title, lines))
    _notify(workspace, settings, title, lines, "failure")


def cause_of(error: BaseException) -> list[Message]:
    if isinstance(error, RefusedInputError):
        lines = [each.as_message() for each in error.problems if each.is_error]
    elif isinstance(error, RailcapError):
        return [error.message]
    else:
        lines = [joined(": ", [type(error).__name__, file_fault(error)])]
    return _first_of(lines)


def _first_of(lines: list[Message]) -> list[Message]:
    more = len(lines) - _MOST_LINES
    rest = Message("And {count} more; `railcap check` lists them.", count=more)
    return lines[:_MOST_LINES] + [rest] * (more > 0)


def load_block(name: str) -> Any:
    try:
        _blocks[name] = Block.load(name)
    except Exception:
        if name not in _blocks:
            raise
    return _blocks[name]


def _tell_the_rest(workspace: Workspace, settings: Settings, title: Message, news: News) -> None:
    _log(notices.tell_operator(workspace, settings.mail))
    topic = Message("{flow} has warnings", flow=title)
    lines = list(dict.fromkeys(news.repairs))
    if news.losses is not None:
        lines += notices.not_yet_told(workspace, news.losses)
    lines = _first_of(lines)
    if news.warnings and notices.is_news(workspace, topic, news.warnings, _REMIND_AFTER):
        lines += news.warnings[:_MOST_LINES]
    if lines:
        alert(workspace, settings, topic, lines)
    if news.waiting:
        lines = [
            Message(
                "{month} has no statistics. Its report waits, and is made by the first load "
                "that brings them.",
                month=f"{month:%Y-%m}",
            )
            for month in news.waiting
        ]
        _show(news.why_waiting, lines)
        if notices.is_news(workspace, _WAITING, lines, _REMIND_AFTER):
            alert(workspace, settings, news.why_waiting, lines)


@contextmanager
def _time_limit(minutes: float) -> Iterator[None]:
    with ExitStack() as stack:
        # Prefect cannot interrupt compiled code, nor anything on Windows. A served flow has its
        # own process, which can be ended; that is then told as a crash.
        if deployment.id:
            faulthandler.dump_traceback_later(minutes * 60 + _GRACE_S, exit=True, file=2)
            stack.callback(faulthandler.cancel_dump_traceback_later)
        try:
            with timeout(minutes * 60, _OverrunError):
                yield
        except _OverrunError:
            raise RailcapError(
                Message(
                    "The flow was stopped after {minutes:g} min, its schedule.time_limit_min.",
                    minutes=minutes,
                )
            ) from None


def _show(title: Message, lines: Sequence[Message]) -> None:
    texts = (text for line in lines for text in worded(line).splitlines())
    escaped = (re.sub(r"[^\w\s]|_", lambda mark: f"&#{ord(mark[0])};", text) for text in texts)
    markdown = f"# {worded(title)}\n\n" + "\n".join(f"- {line}" for line in escaped)
    try:
        create_markdown_artifact(markdown, key="railcap-summary")
    except Exception as error:  # a dead server must not keep the notices back
        _log([Message("Prefect did not take the summary: {cause}", cause=str(error))])


def _notify(
    workspace: Workspace, settings: Settings, title: Message, lines: Sequence[Message], outcome: str
) -> None:
    name = settings.schedule.notify_block
    if not name or outcome not in settings.schedule.notify_on:
        return
    try:
        block = load_block(name)
        with ExitStack() as stack:
            with suppress(AttributeError):  # a block of the user's own may lack it
                stack.enter_context(block.raise_on_failure())
            wording = wording_in(workspace.language())
            block.notify("\n".join(map(wording, lines)), f"railcap: {wording(title)}")
    except Exception as error:  # a report that was made stays made
        silent = Message("{name} did not notify", name=name)
        _log([joined(": ", [silent, str(getattr(error, "log", None) or error)])])
        # The error may quote the block's secret address, so it stays out of the mail.
        fault = [Message("The block {name} failed. The run's log says why.", name=name)]
        if notices.is_news(workspace, name, fault, notices.SAME_FAULT_AFTER):
            _log(notices.tell_operator(workspace, settings.mail, silent, fault))


def _log(errors: Sequence[Message]) -> None:
    for line in errors:
        try:
            get_run_logger().error("%s", worded(line))
        except MissingContextError:
            say(line)


def _shorten_logs() -> None:
    for name in ("prefect.flow_runs", "prefect.task_runs", "prefect.engine"):
        logging.getLogger(name).addFilter(_is_worth_logging)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A fault that the user can mend needs no traceback. The run's final state gives its text."""
    return not (record.exc_info and isinstance(record.exc_info[1], RailcapError))
