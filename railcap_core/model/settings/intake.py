"""Settings for reading files."""

import codecs
from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import Literal

from pydantic import Field, SerializerFunctionWrapHandler, field_serializer, field_validator

from railcap_core.common.messages import Message
from railcap_core.model.settings.base import Group
from railcap_core.model.settings.recipes import OneOrMore, Recipe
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
            raise ValueError(
                Message('"{name}" is not an encoding such as "cp1251"', name=name)
            ) from None
        return codecs.lookup(name).name


class FileEntry(FileSettings, Recipe):
    """What railcap.toml says of the files that fit one pattern."""


class IntakeSettings(FileSettings):
    """``files`` overrides these for the files whose names fit a pattern such as "us_*.csv"."""

    files: dict[str, OneOrMore[FileEntry]] = Field(default_factory=dict)

    @field_serializer("files", mode="wrap")
    def _as_written(self, files: object, dump: SerializerFunctionWrapHandler) -> object:
        """The ledger holds hashes of these settings, in which a single entry is no list."""
        return {key: own[0] if len(own) == 1 else own for key, own in dump(files).items()}

    def for_file(self, name: str) -> FileSettings:
        chosen = {
            setting: value
            for each in next(self._entries(name), [])
            for setting in FileSettings.model_fields
            if (value := getattr(each, setting)) is not None
        }
        return self.model_copy(update=chosen)

    def recipes_for(self, name: str) -> list[FileEntry]:
        """Those of the first pattern that has any. A recipe also finds its file in a subfolder."""
        for entries in (*self._entries(name), *self._entries(name.rpartition("/")[2])):
            if recipes := [each for each in entries if each.table or each.sheet]:
                return recipes
        return []

    def _entries(self, name: str) -> Iterator[list[FileEntry]]:
        return (own for key, own in self.files.items() if key == name or fnmatchcase(name, key))


class Aliases(Group):
    """Further spellings, each as ``"as written" = "what it means"``."""

    headers: dict[str, str] = Field(default_factory=dict)
    values: dict[str, str] = Field(default_factory=dict)
    stations: dict[str, str] = Field(default_factory=dict)
    sections: dict[str, str] = Field(default_factory=dict)
    words: dict[str, str] = Field(default_factory=dict)

    @field_validator("headers")
    @classmethod
    def _known_columns(cls, headers: dict[str, str]) -> dict[str, str]:
        for name in headers.values():
            if not any(name in table.by_name for table in INPUT_TABLES.values()):
                raise ValueError(Message('no input table has a column "{name}"', name=name))
        return headers
