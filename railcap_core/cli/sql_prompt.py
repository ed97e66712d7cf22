"""``railcap sql`` as a prompt, with history and completion."""

import contextlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from railcap_core.cli.outputs import check_output
from railcap_core.cli.sql_output import FORMATS, TEXT_FORMATS, write_file, write_text
from railcap_core.common.errors import RailcapError
from railcap_core.common.foreign import file_fault
from railcap_core.common.messages import Message, joined
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse import querying
from railcap_core.warehouse.connection import Connection

HELP = Message(
    """End a query with ";". Tab completes names, and the arrow keys recall earlier queries.
  .views           the views and what they hold
  .columns VIEW    a view's columns and their meaning
  .macros          the capacity formulas, for what-if questions
  .examples        ready-made queries
  .example NAME    show and run one of them
  .format FORMAT   table, csv or json
  .save FILE       write the last query's rows to a .csv, .json, .xlsx or .parquet file
  .quit"""
)

_HISTORY_LINES = 1000


class Prompt:
    def __init__(self, con: Connection, text_format: str, workspace: Workspace) -> None:
        self._con, self._format, self._workspace = con, text_format, workspace
        self._last_sql: str | None = None

    def run(self, history: Path) -> None:
        say(Message('railcap SQL, read-only. Type ".help" for help.'))
        with _line_editing(self._con, history):
            for entry in _entries():
                if entry in (".quit", ".exit"):
                    return
                try:
                    with querying.sql_errors():
                        self._answer(entry)
                except RailcapError as error:
                    say(error.message)
                except OSError as error:
                    say(file_fault(error))
                except KeyboardInterrupt:
                    say(Message("Interrupted."))

    def _answer(self, entry: str) -> None:
        match entry.rstrip("; ").split(maxsplit=1) if entry.startswith(".") else None:
            case None:
                self._show(entry)
            case [".views" | ".tables"]:
                self._show(querying.VIEWS_SQL)
            case [".columns", view]:
                self._show(querying.columns_sql(self._con, view))
            case [".macros"]:
                self._show(querying.MACROS_SQL)
            case [".examples"]:
                self._show(querying.examples_sql())
            case [".example", name]:
                say(joined("", [querying.example_sql(self._con, name)]))
                self._show(querying.example_sql(self._con, name))
            case [".format", name] if name in TEXT_FORMATS:
                self._format = name
            case [".save", name] if self._last_sql and Path(name).suffix[1:] in FORMATS:
                check_output(Path(name), self._workspace)
                write_file(self._con.execute(self._last_sql), Path(name).suffix[1:], Path(name))
            case _:
                say(HELP)

    def _show(self, sql: str) -> None:
        write_text(self._con.execute(sql), self._format, sys.stdout)
        self._last_sql = sql


def _entries() -> Iterator[str]:
    """Dot commands, and queries once a semicolon outside quotes ends them."""
    text = ""
    while True:
        try:
            text += input("     ... " if text else "railcap> ") + "\n"
        except EOFError:
            print()
            return
        except KeyboardInterrupt:
            print()
            text = ""
        entry = text.strip()
        code = re.sub(r"""'[^']*'|"[^"]*"|--.*""", "", entry).rstrip()
        if entry.startswith(".") or (code.endswith(";") and "'" not in code):
            yield entry
        elif entry:
            continue
        text = ""


@contextlib.contextmanager
def _line_editing(con: Connection, history: Path) -> Iterator[None]:
    try:
        import readline
    except ImportError:  # Windows has its own line editing
        yield
        return
    rows = con.execute(
        "SELECT unnest([table_name, column_name]) FROM duckdb_columns() "
        "WHERE database_name = 'railcap' AND schema_name = 'main' AND NOT internal"
    ).fetchall()
    words = sorted({str(word) for (word,) in rows})

    def complete(start: str, index: int) -> str | None:
        return [*(word for word in words if word.startswith(start)), None][index]

    readline.set_completer(complete)
    readline.parse_and_bind("tab: complete")
    readline.set_history_length(_HISTORY_LINES)
    with contextlib.suppress(OSError):
        readline.read_history_file(history)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            readline.write_history_file(history)
