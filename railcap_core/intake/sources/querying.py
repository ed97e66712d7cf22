"""Runs a source's query, and hands its rows over in batches."""

import os
import time
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any
from urllib.parse import quote, quote_plus

from sqlalchemy import Engine, text
from sqlalchemy.exc import DBAPIError, InterfaceError, OperationalError

from railcap_core.common.errors import PassingError
from railcap_core.common.messages import Message
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.sources.connecting import engine_for, only_reading
from railcap_core.model.settings.sources import SourceSettings

BATCH_ROWS = 20_000
_MOST_CAUSE_CHARACTERS = 300
# SQLite calls a slip in the query an operational error too.
_SQLITE_PASSING = ("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_FULL")

Batch = tuple[list[str], Sequence[Sequence[Any]]]  # the columns' names, and rows


@dataclass(frozen=True)
class Resumption:
    """Asks for the rows whose ``column`` is ``last`` or more, or blank.

    Rows that share ``together_by`` with one of those come again too: a later pull supersedes all
    rows of a key, and like groups of wagons share theirs.
    """

    column: str
    last: Any
    together_by: str | None


def batches(
    source: SourceSettings, folder: Path, time_zone: str, resumption: Resumption | None
) -> Generator[Batch, None, None]:
    """At least one batch. A fault that may pass raises PassingError, any other UnreadableError.

    The driver has a thread of its own, so the time limit holds even if the server falls silent.
    """
    deadline = time.monotonic() + source.timeout_s
    fetching = _fetch(engine_for(source, folder), source, time_zone, resumption, deadline)
    wanted: SimpleQueue[bool] = SimpleQueue()
    answers: SimpleQueue[Batch | Exception | None] = SimpleQueue()

    def serve() -> None:
        try:
            while wanted.get():
                answers.put(next(fetching, None))
            fetching.close()
        except Exception as error:  # each driver fails in its own many ways
            answers.put(_told(error, source))

    Thread(target=serve, daemon=True).start()
    try:
        while True:
            wanted.put(True)
            try:
                answer = answers.get(timeout=max(0, deadline - time.monotonic()))
            except Empty:
                break
            if answer is None:
                return
            if time.monotonic() >= deadline:
                break
            if isinstance(answer, Exception):
                raise answer
            yield answer
    finally:
        wanted.put(False)
    raise _failure(
        source, Message("it took longer than timeout_s, {seconds:g} s", seconds=source.timeout_s)
    )


class _UnreachableError(Exception):
    """Connecting failed, with the driver's error as the cause."""


def _fetch(
    engine: Engine,
    source: SourceSettings,
    time_zone: str,
    resumption: Resumption | None,
    deadline: float,
) -> Generator[Batch, None, None]:
    try:
        con = engine.connect()
    except Exception as error:
        raise _UnreachableError from error
    query = source.query.replace(":", r"\:")  # or SQLAlchemy takes ':00' for a parameter
    if resumption:
        query = _resumed(query, resumption, engine)
    with con, only_reading(con, time_zone, deadline):
        streaming = con.execution_options(stream_results=True, max_row_buffer=BATCH_ROWS)
        with streaming.execute(
            text(query), {"last": resumption.last} if resumption else {}
        ) as rows:
            names = list(rows.keys())
            yield names, rows.fetchmany(BATCH_ROWS)
            while more := rows.fetchmany(BATCH_ROWS):
                yield names, more


def _resumed(query: str, resumption: Resumption, engine: Engine) -> str:
    def named(column: str) -> str:
        return "pulled." + engine.dialect.identifier_preparer.quote(column).replace(":", r"\:")

    rows, column = f"FROM (\n{query}\n) pulled", named(resumption.column)
    is_new = f"{column} >= :last OR {column} IS NULL"
    sql = f"SELECT * {rows} WHERE {is_new}"
    if resumption.together_by in (None, resumption.column):
        return sql
    shared = named(str(resumption.together_by))
    return (
        f"{sql} UNION ALL SELECT * {rows} WHERE {column} < :last "
        f"AND {shared} IN (SELECT {shared} {rows} WHERE {is_new})"
    )


def _told(error: Exception, source: SourceSettings) -> Exception:
    """A new error with no link to the driver's, whose text and frames may hold the password."""
    is_unreachable = isinstance(error, _UnreachableError)
    fault = (error.__cause__ if is_unreachable else None) or error
    original = (fault.orig if isinstance(fault, DBAPIError) else None) or fault
    cause = str(original) or type(original).__name__
    for variable in (source.password_variable, "PGPASSWORD"):
        if password := os.environ.get(variable):
            for form in (password, quote(password, safe=""), quote_plus(password)):
                cause = cause.replace(form, "***")
    cause = " ".join(cause.partition("\nLINE ")[0].split())[:_MOST_CAUSE_CHARACTERS].rstrip(".")
    if is_unreachable:
        return _failure(source, Message("its database cannot be reached ({cause})", cause=cause))
    sqlite_code = getattr(original, "sqlite_errorname", None)
    is_lasting = sqlite_code and not sqlite_code.startswith(_SQLITE_PASSING)
    if isinstance(error, OperationalError | InterfaceError | OSError) and not is_lasting:
        return _failure(source, cause)
    return UnreadableError(Message("The database refused the query: {cause}.", cause=cause))


def _failure(source: SourceSettings, cause: str | Message) -> PassingError:
    return PassingError(
        Message(
            'The source "{name}" was not pulled: {cause}. Nothing was stored.',
            name=source.name,
            cause=cause,
        )
    )
