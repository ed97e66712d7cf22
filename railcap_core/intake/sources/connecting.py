"""Opens a source's database so that a query can only read, and ends at the time limit."""

import math
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, make_url, text
from sqlalchemy.exc import ArgumentError, NoSuchModuleError

from railcap_core.common.messages import Message
from railcap_core.intake.limits import UnreadableError
from railcap_core.model.settings.sources import SourceSettings

_CONNECT_S = 30
_READ_ONLY = {
    "postgresql": "SET TRANSACTION READ ONLY",
    "oracle": "SET TRANSACTION READ ONLY",
    "mysql": "START TRANSACTION READ ONLY",
    "mariadb": "START TRANSACTION READ ONLY",
}


def engine_for(source: SourceSettings, folder: Path) -> Engine:
    """Connects to nothing yet. A relative path to an SQLite file starts at ``folder``."""
    password = os.environ.get(source.password_variable)
    if source.password_env and password is None:
        message = Message("The environment variable {name} is not set.", name=source.password_env)
        raise UnreadableError(message)
    try:
        url = make_url(source.url)
        if url.get_backend_name() == "sqlite":
            return _sqlite_engine(url, folder, source.timeout_s)
        if url.drivername in ("postgres", "postgresql"):
            url = url.set(drivername="postgresql+psycopg")
        if url.drivername.startswith("postgresql+psycopg"):
            wait_s = math.ceil(min(_CONNECT_S, source.timeout_s))
            url = url.set(query={"connect_timeout": str(wait_s), **url.query})
        if password and url.username is None and "user" in url.query:
            url = url.update_query_dict({"password": password})
        return create_engine(url.set(password=password), poolclass=NullPool)
    except (ImportError, NoSuchModuleError) as error:
        message = Message(
            "The driver for this database is not installed ({cause}). That for PostgreSQL comes "
            "with railcap[postgres].",
            cause=str(error),
        )
    except (ArgumentError, ValueError):
        message = Message("The URL is not one that SQLAlchemy can read.")
    raise UnreadableError(message)


def _sqlite_engine(url: URL, folder: Path, timeout_s: float) -> Engine:
    path = (folder / (url.database or "").removeprefix("file:")).absolute()
    # With mode=ro nothing can be written, and a file that is not there is not made.
    uri = f"{path.as_uri()}?mode=ro"
    return create_engine(
        "sqlite://",
        creator=lambda: sqlite3.connect(uri, uri=True, timeout=min(_CONNECT_S, timeout_s)),
        poolclass=NullPool,
    )


@contextmanager
def only_reading(con: Connection, time_zone: str, deadline: float) -> Iterator[None]:
    """A transaction that is never committed, which is the only guard for a database not named."""
    driver = con.connection.driver_connection
    try:
        if statement := _READ_ONLY.get(con.dialect.name):
            con.exec_driver_sql(statement)
        if con.dialect.name == "postgresql":
            # In the workspace's zone, so that the query's days and months are those of the report.
            con.execute(
                text(
                    "SELECT set_config('statement_timeout', :ms, true), "
                    "set_config('TimeZone', :zone, true), set_config('DateStyle', 'ISO', true)"
                ),
                {
                    "ms": str(max(1, math.ceil(1000 * (deadline - time.monotonic())))),
                    "zone": time_zone,
                },
            )
        if isinstance(driver, sqlite3.Connection):
            driver.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)
        yield
    finally:
        con.rollback()
