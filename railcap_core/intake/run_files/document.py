"""A YAML or JSON file whose every value knows its place, for the error messages."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import yaml

from railcap_core.common.errors import RailcapError
from railcap_core.common.foreign import recognised
from railcap_core.common.messages import Message, joined, labelled

_BLANKS = (None, "", "~", "null")
# As PyYAML and the json module word them.
_SLIPS = (
    Message("mapping values are not allowed here"),
    Message("found character {text} that cannot start any token"),
    Message("found unexpected end of stream"),
    Message("could not find expected ':'"),
    Message("expected the node content, but found {text}"),
    Message("expected {first} or {second}, but got {text}"),
    Message("expected <block end>, but found {text}"),
    Message("Expecting value"),
    Message("Expecting {text} delimiter"),
    Message("Expecting property name enclosed in double quotes"),
)


@dataclass(frozen=True)
class Node:
    value: Any
    place: Message

    def remark(self, cause: Message) -> Message:
        return joined(": ", [self.place, cause])

    def refuse(self, cause: Message) -> NoReturn:
        raise RailcapError(self.remark(cause))

    def inner(self, value: Any, name: str | Message) -> Node:
        return Node(value, joined(", ", [self.place, name]))

    def names(self) -> list[str]:
        return list(self._mapping())

    def get(self, *keys: str) -> Node | None:
        """The value of the first of these keys that has one."""
        mapping = self._mapping()
        key = next((key for key in keys if mapping.get(key) not in _BLANKS), None)
        return None if key is None else self.inner(mapping[key], key)

    def need(self, *keys: str) -> Node:
        return self.get(*keys) or self.refuse(Message('"{name}" is missing.', name=keys[0]))

    def rows(self, at_least: int = 0) -> list[Node]:
        if not isinstance(self.value, list):
            self.refuse(Message("a list is expected."))
        if len(self.value) < at_least:
            self.refuse(
                Message(
                    "the list has {count} entries; it needs {least} or more.",
                    count=len(self.value),
                    least=at_least,
                )
            )
        return [
            self.inner(row, Message("entry {number}", number=n))
            for n, row in enumerate(self.value, 1)
        ]

    def cells(self, *names: str) -> list[Node]:
        """A list of one value for each name."""
        if not isinstance(self.value, list) or len(self.value) != len(names):
            self.refuse(Message("[{names}] is expected.", names=", ".join(names)))
        cells = zip(names, self.value, strict=True)
        return [self.inner(value, name) for name, value in cells]

    def text(self) -> str:
        if isinstance(self.value, list | dict):
            self.refuse(Message("a single value is expected."))
        return str(self.value)

    def number(self, low: float, high: float, unit: str = "") -> float:
        try:
            number = float(self.text())
        except ValueError:
            number = math.nan
        if math.isnan(number):
            self.refuse(Message('"{text}" is not a number.', text=self.text()))
        if not low <= number <= high:
            span = Message("{low:,.10g} to {high:,.10g}", low=low, high=high)
            allowed = joined(" ", [span, unit and labelled("unit", unit)])
            self.refuse(Message("{text} is outside {allowed}.", text=self.text(), allowed=allowed))
        return number

    def optional_number(self, key: str, low: float, high: float, unit: str = "") -> float | None:
        node = self.get(key)
        return node.number(low, high, unit) if node else None

    def label(self, fallback: str) -> str:
        node = self.get("name", "description", "id")
        return node.text() if node else fallback

    def _mapping(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            self.refuse(Message('entries of the form "key: value" are expected.'))
        return self.value


class _Loader(yaml.SafeLoader):
    """Leaves scalars as text: PyYAML's YAML 1.1 would misread 1.2's 1e5, 010 and "no"."""


_Loader.yaml_implicit_resolvers = {"<": yaml.SafeLoader.yaml_implicit_resolvers["<"]}


def read_root(file: Path) -> Node:
    content, whole = file.read_bytes(), Node(None, joined("", [str(file)]))

    def line(number: int) -> Node:
        return whole.inner(None, Message("line {line}", line=number))

    try:
        is_json = file.suffix.lower() == ".json"
        value = json.loads(content) if is_json else yaml.load(content, _Loader)
    except yaml.MarkedYAMLError as error:
        at = line(error.problem_mark.line + 1) if error.problem_mark else whole
        at.refuse(
            Message(
                "this is not valid YAML ({cause}).", cause=recognised(error.problem or "", _SLIPS)
            )
        )
    except json.JSONDecodeError as error:
        line(error.lineno).refuse(
            Message("this is not valid JSON ({cause}).", cause=recognised(error.msg, _SLIPS))
        )
    except (yaml.YAMLError, ValueError, RecursionError):
        whole.refuse(Message("this is not YAML or JSON text in UTF-8."))
    if not isinstance(value, dict):
        whole.refuse(Message("the file is empty or is not a railtoolkit file."))
    return Node(value, whole.place)


def choose_entry(listed: Node, wanted: str | None, option: str, notes: list[Message]) -> Node:
    """The entry with an id, or the first. The schema's first version has one entry, unlisted."""
    entries = [listed] if isinstance(listed.value, dict) else listed.rows(at_least=1)
    ids = [node.text() if (node := entry.get("id")) else "?" for entry in entries]
    if wanted is None:
        if len(entries) > 1:
            notes.append(
                listed.remark(
                    Message(
                        '"{name}" is used; choose another with {option}.',
                        name=ids[0],
                        option=option,
                    )
                )
            )
        return entries[0]
    if wanted not in ids:
        listed.refuse(
            Message(
                'none has the id "{name}". The ids are {names}.', name=wanted, names=", ".join(ids)
            )
        )
    return entries[ids.index(wanted)]
