"""Reads what was typed into a form, and keeps each error with its field."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.options import parse_number, parse_whole_number
from railcap_core.model.tables.spec import Column, Kind
from railcap_core.report.words.locale import SOURCE_LANGUAGE, Locale

T = TypeVar("T")


class Fields:
    def __init__(self, typed: Mapping[str, object], locale: Locale) -> None:
        self._locale = locale
        self.texts = {name: text.strip() for name, text in typed.items() if isinstance(text, str)}
        self.errors: dict[str, str] = {}

    def text(self, name: str) -> str:
        return self.texts.get(name, "")

    def read(self, name: str, parse: Callable[[str], T]) -> T | None:
        """None for a blank field, or for one with an error."""
        try:
            return parse(self.text(name)) if self.text(name) else None
        except RailcapError as error:
            self.errors[name] = self._locale.error(error)
            return None

    def refuse(self, name: str, message: Message) -> None:
        self.errors.setdefault(name, self._locale.text(message))

    def number(self, name: str, least: float, most: float, whole: bool = False) -> float | None:
        value = self.read(name, parse_whole_number if whole else parse_number)
        if value is None or least <= value <= most:
            return value
        self.refuse(name, Message("Type a number from {least} to {most}.", least=least, most=most))
        return None

    def changed(self, name: str, column: Column, today: float) -> float | None:
        """A cell of an input table. The field starts with today's value, and blank means that."""
        shown = f"{today:.10g}".replace(
            ".", "." if self._locale.language == SOURCE_LANGUAGE else ","
        )
        if self.text(name) in ("", shown):
            self.texts[name] = shown
            return None
        whole = column.kind is Kind.INTEGER
        value = self.number(name, column.minimum or 0, column.maximum or 0, whole)
        return None if value == today else value
