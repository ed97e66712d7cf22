"""Settings for reading files."""

import codecs
from fnmatch import fnmatchcase
from typing import Literal

from pydantic import Field, field_validator

from railcap_core.model.settings.base import Group
from railcap_core.model.tables import INPUT_TABLES


class FileSettings(Group):
    """What settles a value that a file leaves ambiguous. What the file itself proves wins."""

    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    encoding: str | None = None

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            "".encode(name)
        except LookupError:
            raise ValueError(f'"{name}" is not an encoding such as "cp1251"') from None
        return codecs.lookup(name).name


class IntakeSettings(FileSettings):
    """``files`` overrides these for the files whose names fit a pattern such as "us_*.csv"."""

    files: dict[str, FileSettings] = Field(default_factory=dict)

    def for_file(self, name: str) -> FileSettings:
        own = (each for key, each in self.files.items() if key == name or fnmatchcase(name, key))
        return self.model_copy(update=next(own, FileSettings()).model_dump(exclude_none=True))


class Aliases(Group):
    """Further spellings, each as ``"as written" = "what it means"``."""

    headers: dict[str, str] = Field(default_factory=dict)
    values: dict[str, str] = Field(default_factory=dict)
    stations: dict[str, str] = Field(default_factory=dict)
    sections: dict[str, str] = Field(default_factory=dict)

    @field_validator("headers")
    @classmethod
    def _known_columns(cls, headers: dict[str, str]) -> dict[str, str]:
        for name in headers.values():
            if not any(name in table.by_name for table in INPUT_TABLES.values()):
                raise ValueError(f'no input table has a column "{name}"')
        return headers
