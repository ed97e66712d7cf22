"""Sentences that are stored in English and shown in the user's language."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import Any

BY_LANGUAGE = "{en}"
INPUT_NAME = re.compile(r"{@(\w+)(?:\.(\w+))?}")


def with_ids(template: str) -> str:
    """
    >>> with_ids("{@sections} has no {@sections.headway_min} for {name}.")
    'sections has no headway_min for {name}.'
    """
    return INPUT_NAME.sub(lambda name: name[2] or name[1], template)


class Message:
    """A sentence and the values that fill it.

    The template must be a string literal, for it is the key in the translation catalogues.
    Users' text goes into the values, never into the template. A value may be a Message too.
    ``{@table}`` and ``{@table.column}`` name an input: by its id here, by its title in a report.

    >>> str(Message("{pairs:.1f} pairs on {section}", pairs=17.83, section="{x}"))
    '17.8 pairs on {x}'
    """

    def __init__(self, template: str, /, **values: str | float | Message) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return with_ids(self.template).format(**self.values)

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def filled(self, **values: str | float | Message) -> Message:
        return Message(self.template, **(self.values | values))

    def to_json(self) -> str:
        return json.dumps(self, default=vars, ensure_ascii=False, sort_keys=True)

    @staticmethod
    def from_json(text: str) -> Message:
        def build(parts: dict[str, Any]) -> Message:
            values = {k: build(v) if isinstance(v, dict) else v for k, v in parts["values"].items()}
            return Message(parts["template"], **values)

        return build(json.loads(text))


def joined(separator: str, parts: Iterable[str | Message | None]) -> Message:
    """The parts that there are, each still to be translated. The separator holds no word.

    >>> str(joined(", ", ["{a}.csv", None, Message("row {row}", row=2)]))
    '{a}.csv, row 2'
    """
    values = {f"part{number}": part for number, part in enumerate(parts) if part}
    return Message(separator.join(f"{{{name}}}" for name in values), **values)


def bracketed(name: str | Message, remark: str | Message | None) -> Message:
    """
    >>> str(bracketed("pairs", "freight")), str(bracketed("pairs", None))
    ('pairs (freight)', 'pairs')
    """
    return joined("", [name, " (", remark, ")"] if remark and str(remark) else [name])


def indented(spaces: int, line: str | Message) -> Message:
    return joined("", [" " * spaces, line])


def labelled(kind: str, value: str) -> Message:
    """A fixed value of a kind in words/labels.py, such as a verdict. In English it is the value."""
    return Message(f"{{{kind}}}", **{kind: value})


def by_language(en: str, ru: str, uz: str) -> Message:
    """Words that the reader's vocabulary has in each language, and no catalogue."""
    return Message(BY_LANGUAGE, en=en, ru=ru, uz=uz)


def declared(text: str) -> Message:
    """A text that the catalogues take from a declaration, such as a default's source."""
    return Message(text.replace("{", "{{").replace("}", "}}"))


def in_a_row(*sentences: Message | None) -> Message:
    """The sentences that there are, one after another.

    >>> str(in_a_row(Message("One."), None, Message("Two.")))
    'One. Two.'
    """
    first, *rest = filter(None, sentences)
    return Message("{first} {second}", first=first, second=in_a_row(*rest)) if rest else first


def points_of(message: Message) -> list[Message]:
    """What ``in_a_row`` joined.

    >>> points_of(in_a_row(Message("One."), Message("Two.")))
    [Message('One.'), Message('Two.')]
    """
    if message.template != "{first} {second}":
        return [message]
    parts = (message.values["first"], message.values["second"])
    return [point for part in parts if isinstance(part, Message) for point in points_of(part)]


def because(finding: Message, why: Message | None) -> Message:
    """A finding and its cause, which stay one point."""
    return Message("{finding} {why}", finding=finding, why=why) if why else finding
