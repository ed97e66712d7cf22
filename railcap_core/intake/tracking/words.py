"""What a header or an operation of an export means, by the words in data/vocabulary."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from railcap_core.common.messages import by_language
from railcap_core.common.names import name_key
from railcap_core.common.resources import resource
from railcap_core.intake.units import words_of

MOVEMENTS = ("arrival", "departure", "passing")
MEANINGS = (*MOVEMENTS, "handling", "other")
# What a message offers to type: a word for each meaning, and a header for each needed column.
MEANING_WORDS = by_language(
    ", ".join(MEANINGS),
    "прибытие, отправление, проследование, расформирование, осмотр",
    "kelish, jo‘natish, o‘tish, saralash, ko‘rik",
)
NEEDED_HEADERS = {
    "wagon": by_language("wagon", "Номер вагона", "Vagon raqami"),
    "station": by_language("station", "Станция", "Stansiya"),
    "operation": by_language("operation", "Операция", "Operatsiya"),
    "operated_at": by_language("operated_at", "Дата и время", "Sana va vaqt"),
    "destination": by_language("destination", "Станция назначения", "Manzil stansiyasi"),
}


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(resource("data", "vocabulary", "tracking.toml").read_text("utf-8"))


@cache
def _pattern(listed: str, joint: str = "|") -> re.Pattern[str]:
    """Fits any one of the words or, joined by a space, all of them in order."""
    return re.compile(
        joint.join(
            name_key(word.rstrip("*")) + r"\w*" * word.endswith("*") for word in listed.split()
        )
    )


def _without(fillers: str, words: list[str]) -> list[str]:
    return [word for word in words if not _pattern(fillers).fullmatch(word)]


def _listed_under(word: str, lists: Mapping[str, str]) -> str | None:
    return next((name for name, each in lists.items() if _pattern(each).fullmatch(word)), None)


def column_named(words: list[str]) -> tuple[str, int] | None:
    """The column, and the header's rank among those that may stand for it. Every word counts.

    >>> [column_named(words_of(each)) for each in ("Ст. назн.", "Станция отправления")]
    [('destination', 0), None]
    """
    headers = _vocabulary()["headers"]
    said = {_listed_under(word, headers["words"]) for word in _without(headers["fillers"], words)}
    for name, wordings in headers["columns"].items():
        for rank, wording in enumerate(wordings):
            if said == set(wording.split()):
                return name, rank
    return None


def meaning_of(operation: str, aliases: Mapping[str, str]) -> str | None:
    """One of MEANINGS, or None where it is not known. ``aliases`` are keyed by ``name_key``.

    >>> [meaning_of(each, {}) for each in ("ПРИБ (01)", "Vagon jo'natildi", "Отмена отправления")]
    ['arrival', 'departure', None]
    """
    text = aliases.get(name_key(operation), operation)
    return text if text in MEANINGS else _meaning(text)


@lru_cache(maxsize=10_000)
def _meaning(text: str) -> str | None:
    # "ОТПР (Отправление вагона)" says one thing twice, and every part must agree.
    parts = [part for part in re.split(r"[()]| [-–—] ", text) if re.search(r"[^\W\d_]", part)]
    found = {_meaning_of_words(re.sub(r"\d+", " ", part)) for part in parts}
    found = found or {_meaning_of_words(text)}
    return found.pop() if len(found) == 1 else None


def _meaning_of_words(text: str) -> str | None:
    operations = _vocabulary()["operations"]
    words = _without(operations["fillers"], words_of(text))
    if any(map(_pattern(operations["doubts"]).fullmatch, words)):
        return None
    if whole := _worded(" ".join(words)):
        return whole
    if any(_worded(word) in MOVEMENTS for word in words):
        return None
    found = {_listed_under(word, operations["words"]) for word in words}
    return next((each for each in operations["words"] if each in found), None)


def _worded(text: str) -> str | None:
    for meaning, wordings in _vocabulary()["operations"]["wordings"].items():
        if any(_pattern(each, " ").fullmatch(text) for each in wordings):
            return str(meaning)
    return None
