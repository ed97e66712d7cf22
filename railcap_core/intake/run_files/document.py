"""A YAML or JSON file whose every value knows its place, for the error messages."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import yaml

from railcap_core.common.errors import RailcapError

_BLANKS = (None, "", "~", "null")


@dataclass(frozen=True)
class Node:
    value: Any
    place: str

    def refuse(self, cause: str) -> NoReturn:
        raise RailcapError(f"{self.place}: {cause}")

    def names(self) -> list[str]:
        return list(self._mapping())

    def get(self, *keys: str) -> Node | None:
        """The value of the first of these keys that has one."""
        mapping = self._mapping()
        key = next((key for key in keys if mapping.get(key) not in _BLANKS), None)
        return None if key is None else Node(mapping[key], f"{self.place}, {key}")

    def need(self, *keys: str) -> Node:
        return self.get(*keys) or self.refuse(f'"{keys[0]}" is missing.')

    def rows(self, at_least: int = 0) -> list[Node]:
        if not isinstance(self.value, list):
            self.refuse("a list is expected.")
        if len(self.value) < at_least:
            self.refuse(f"the list has {len(self.value)} entries; it needs {at_least} or more.")
        return [Node(row, f"{self.place}, entry {n}") for n, row in enumerate(self.value, 1)]

    def cells(self, *names: str) -> list[Node]:
        """A list of one value for each name."""
        if not isinstance(self.value, list) or len(self.value) != len(names):
            self.refuse(f"[{', '.join(names)}] is expected.")
        cells = zip(names, self.value, strict=True)
        return [Node(value, f"{self.place}, {name}") for name, value in cells]

    def text(self) -> str:
        if isinstance(self.value, list | dict):
            self.refuse("a single value is expected.")
        return str(self.value)

    def number(self, low: float, high: float, unit: str = "") -> float:
        try:
            number = float(self.text())
        except ValueError:
            number = math.nan
        if math.isnan(number):
            self.refuse(f'"{self.value}" is not a number.')
        if not low <= number <= high:
            allowed = f"{low:,.10g} to {high:,.10g} {unit}".rstrip()
            self.refuse(f"{self.value} is outside {allowed}.")
        return number

    def optional_number(self, key: str, low: float, high: float, unit: str = "") -> float | None:
        node = self.get(key)
        return node.number(low, high, unit) if node else None

    def label(self, fallback: str) -> str:
        node = self.get("name", "description", "id")
        return node.text() if node else fallback

    def _mapping(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            self.refuse('entries of the form "key: value" are expected.')
        return self.value


class _Loader(yaml.SafeLoader):
    """Leaves scalars as text: PyYAML's YAML 1.1 would misread 1.2's 1e5, 010 and "no"."""


_Loader.yaml_implicit_resolvers = {"<": yaml.SafeLoader.yaml_implicit_resolvers["<"]}


def read_document(file: Path) -> Node:
    content = file.read_bytes()
    try:
        is_json = file.suffix.lower() == ".json"
        value = json.loads(content) if is_json else yaml.load(content, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise RailcapError(f"{file}{line}: this is not valid YAML ({error.problem}).") from None
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg})."
        raise RailcapError(f"{file}, line {error.lineno}: {cause}") from None
    except (yaml.YAMLError, ValueError, RecursionError):
        raise RailcapError(f"{file}: this is not YAML or JSON text in UTF-8.") from None
    if not isinstance(value, dict):
        raise RailcapError(f"{file}: the file is empty or is not a railtoolkit file.")
    return Node(value, str(file))


def choose(listed: Node, wanted: str | None, option: str, notes: list[str]) -> Node:
    """The entry with an id, or the first. The schema's first version has one entry, unlisted."""
    entries = [listed] if isinstance(listed.value, dict) else listed.rows(at_least=1)
    ids = [node.text() if (node := entry.get("id")) else "?" for entry in entries]
    if wanted is None:
        if len(entries) > 1:
            notes.append(f'{listed.place}: "{ids[0]}" is used; choose another with {option}.')
        return entries[0]
    if wanted not in ids:
        listed.refuse(f'none has the id "{wanted}". The ids are {", ".join(ids)}.')
    return entries[ids.index(wanted)]
