"""Runs users' SQL where it can read the warehouse and nothing else."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import duckdb

from railcap_core.common.errors import RailcapError
from railcap_core.common.foreign import recognised
from railcap_core.common.messages import Message, joined
from railcap_core.common.resources import resource
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.connection import Connection, literal, open_published

VIEWS_SQL = (
    "SELECT view_name AS view, comment AS meaning FROM duckdb_views() "
    "WHERE database_name = 'railcap' AND schema_name = 'main' AND NOT internal ORDER BY 1"
)
MACROS_SQL = (
    "SELECT function_name || '(' || array_to_string(parameters, ', ') || ')' AS macro, "
    "comment AS meaning FROM duckdb_functions() "
    "WHERE database_name = 'railcap' AND NOT internal ORDER BY 1"
)
_ENGINE_FAULTS = (
    Message("Parser Error: syntax error at or near {text}"),
    Message("Parser Error: syntax error at end of input"),
    Message("Catalog Error: Table with name {name} does not exist!"),
    Message("Binder Error: Referenced column {name} not found in FROM clause!"),
    Message("Candidate bindings: {names}"),
    Message('Did you mean "{close}"?'),
    Message("LINE {line}: {text}"),
)


@contextmanager
def analyst_connection(workspace: Workspace) -> Iterator[Connection]:
    with open_published(workspace) as con:
        # With no file system, no statement can open a file, not even the warehouse anew for
        # writing. All that remains is the handle that is open already, and that is read-only.
        con.execute(
            "SET enable_external_access = false; SET disabled_filesystems = 'LocalFileSystem'; "
            "SET lock_configuration = true"
        )
        with sql_errors():
            yield con


@contextmanager
def sql_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.PermissionException as error:
        raise RailcapError(
            joined("\n", [Message("A query can only read the warehouse."), _engine_fault(error)])
        ) from None
    except duckdb.Error as error:
        raise RailcapError(_engine_fault(error)) from None


def _engine_fault(error: duckdb.Error) -> Message:
    lines = (recognised(line, _ENGINE_FAULTS) for line in str(error).split("\n"))
    return joined("\n", lines)


def columns_sql(con: Connection, view: str) -> str:
    """The query that lists a view's columns with their meaning."""
    from railcap_core.common.choosing import choose

    name = choose("view", view, (row[0] for row in con.execute(VIEWS_SQL).fetchall()))
    return (
        'SELECT column_name AS "column", data_type AS type, comment AS meaning '
        "FROM duckdb_columns() WHERE database_name = 'railcap' AND schema_name = 'main' "
        f"AND table_name = {literal(name)} ORDER BY column_index"
    )


def examples() -> dict[str, str]:
    """The queries in sql/queries by name. Each opens with a comment that says what it answers."""
    paths = sorted(resource("sql", "queries").glob("*.sql"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}


def examples_sql() -> str:
    rows = ((name, sql.splitlines()[0].removeprefix("-- ")) for name, sql in examples().items())
    values = ", ".join(f"({literal(name)}, {literal(question)})" for name, question in rows)
    return f"SELECT * FROM (VALUES {values}) AS examples(example, question)"


def example_sql(con: Connection, name: str) -> str:
    """A month that the first release calculated is asked as that release asked it."""
    from railcap_core.common.choosing import choose

    name = choose("example", name, examples())
    earlier = resource("sql", "queries", "without_verdicts", f"{name}.sql")
    if earlier.exists() and not _has_verdicts(con):
        return earlier.read_text(encoding="utf-8")
    return examples()[name]


def _has_verdicts(con: Connection) -> bool:
    try:
        latest = con.execute("FROM verdicts WHERE month = (SELECT max(month) FROM runs) LIMIT 1")
    except duckdb.CatalogException:
        return False
    return bool(latest.fetchall())


def unique_names(names: Sequence[str]) -> list[str]:
    """Column names made distinct, so that a join loses no column in JSON or a frame.

    >>> unique_names(["section", "month", "section"])
    ['section', 'month', 'section_2']
    """
    unique: list[str] = []
    for name in names:
        candidates = (name, *(f"{name}_{number}" for number in range(2, len(names) + 2)))
        unique.append(next(each for each in candidates if each not in unique))
    return unique
