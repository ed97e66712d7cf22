"""The longer SQL statements that railcap itself runs, kept in sql/statements."""

from functools import cache

from railcap_core.common.resources import resource


@cache
def statement(name: str) -> str:
    return resource("sql", "statements", f"{name}.sql").read_text(encoding="utf-8")
