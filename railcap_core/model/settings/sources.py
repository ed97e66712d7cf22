"""Settings for the databases that feed input tables."""

import re
from urllib.parse import unquote_plus

from pydantic import ConfigDict, Field, field_validator

from railcap_core.common.messages import Message
from railcap_core.common.names import nearest
from railcap_core.model.settings.base import Group
from railcap_core.model.tables import INPUT_TABLES

NO_PASSWORD = Message(
    "a password must not stand in this file, which is archived. Take it out of the URL, and put "
    "it in the environment variable RAILCAP_SOURCE_<NAME>_PASSWORD"
)

_AFTER_USER = re.compile(r"://[^:/]*:.+@", re.DOTALL)
_AS_OPTION = re.compile(r"[?&;= ]\w*(password|passwd|pwd|secret|token)\s*=", re.IGNORECASE)


def holds_password(url: str) -> bool:
    """
    >>> [holds_password(f"mssql://{rest}") for rest in ("me:pw@db/x", "?odbc_connect=PWD%3Dpw")]
    [True, True]
    >>> [holds_password(f"mssql://{rest}") for rest in ("me@db:1433/x", "db/x?user=me@db")]
    [False, False]
    """
    _, found, rest = url.partition("://")
    return bool(found and (_AFTER_USER.search(url) or _AS_OPTION.search(unquote_plus(rest))))


class SourceSettings(Group):
    """``resume_by`` is a column of the query that only grows; without it each pull is whole."""

    model_config = ConfigDict(hide_input_in_errors=True)

    name: str
    table: str
    url: str
    query: str
    resume_by: str | None = Field(default=None, min_length=1)
    password_env: str | None = None
    timeout_s: float = Field(default=600, gt=0, le=86_400)

    @property
    def password_variable(self) -> str:
        return self.password_env or f"RAILCAP_SOURCE_{self.name.upper().replace('-', '_')}_PASSWORD"

    @field_validator("name")
    @classmethod
    def _plain_name(cls, name: str) -> str:
        if not re.fullmatch(r"[\w-]{1,60}", name):
            raise ValueError(Message('a name has up to 60 letters, digits, "_" and "-"'))
        return name

    @field_validator("table")
    @classmethod
    def _known_table(cls, name: str) -> str:
        known = [each.name for each in INPUT_TABLES.values() if not each.internal]
        if name not in known:
            close = nearest(name, known) or "wagon_flows"
            raise ValueError(
                Message('"{name}" is not an input table such as "{close}"', name=name, close=close)
            )
        return name

    @field_validator("url")
    @classmethod
    def _url_without_password(cls, url: str) -> str:
        if holds_password(url):
            raise ValueError(NO_PASSWORD)
        if not re.match(r"[\w+]+://", url):
            raise ValueError(
                Message('this is not a URL such as "postgresql://reader@127.0.0.1/yard"')
            )
        return url

    @field_validator("query")
    @classmethod
    def _a_query(cls, query: str) -> str:
        words = re.sub(r"(?s)--[^\n]*|/\*.*?\*/", " ", query)
        if not re.match(r"[\s(]*(select|with|values|table)\b", words, re.IGNORECASE):
            raise ValueError(Message("a query only reads, so it starts with SELECT or WITH"))
        return re.sub(r";\s*(--[^\n']*\s*)*$", "", query.strip())

    @field_validator("password_env")
    @classmethod
    def _variable_name(cls, name: str) -> str:
        if not re.fullmatch(r"[A-Z_][A-Z0-9_]*", name):
            raise ValueError(
                Message("give the name of an environment variable, in capitals, not its value")
            )
        return name
