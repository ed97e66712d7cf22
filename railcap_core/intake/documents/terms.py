"""Finds in a text the terms of data/vocabulary/documents.toml."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from railcap_core.common.errors import Place, Problem, RefusedInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.common.resources import resource
from railcap_core.model.settings import Settings

# What a number can be.
QUANTITIES = (
    "carried", "running_time", "acceleration", "deceleration", "km_post", "km", "distance",
    "length", "tracks", "main_tracks", "loop_tracks", "track_length", "weight_norm", "removal",
    "traction", "signalling", "window", "reliability", "crossing", "non_simultaneous", "following",
    "headway", "net_gross", "unevenness", "fill_limit", "gradient", "blocks", "cost", "lead_time",
    "other_quantity", "tonne_km", "density",
)  # fmt: skip
MULTIPLES = {
    "ten": Decimal(10),
    "hundred": Decimal(100),
    "thousand": Decimal(10**3),
    "million": Decimal(10**6),
    "billion": Decimal(10**9),
}
CURRENCIES = ("uzs", "usd", "eur", "rub", "kzt")
# Each term's class of train. Of two terms that stand together, the first here is the narrower.
CLASSES = {
    "high_speed": "high_speed",
    "suburban": "suburban",
    "pickup": "pickup",
    "accelerated": "accelerated",
    "heavy": "heavy",
    "express": "passenger",
    "passenger": "passenger",
    "freight": "freight",
    "goods": "freight",
}
# Of two that stand together, the first here decides: "lengthen the loops" builds no loop.
MEASURE_KINDS = (
    "longer_tracks", "second_track", "automatic_block", "block_post", "passing_loop",
    "heavier_norms", "locomotives",
)  # fmt: skip

_APOSTROPHES = re.compile("['`´‘’ʻʼ]")
_SIGNS = str.maketrans(
    {"%": " pct ", "№": " nomer ", "#": " nomer ", "$": " usd ", "±": " pct ", "ё": "е", "Ё": "Е"}
)


_SHORTHAND = (
    (r"\+[/,]-", " pct "),
    (r"10(?:\^3|³)", " thousand "),
    (r"10(?:\^6|⁶)", " million "),
    (r"(?<=20\d\d)F\b", " forecast"),
    (r"(?<=20\d\d)A\b", " actual"),
    (r"(?<=20\d\d)E\b", " expected"),
)
_POWERS = {"10": "ten", "100": "hundred", "1000": "thousand", "1000000": "million"}


@dataclass(frozen=True)
class Said:
    """The terms of a text in their order, and the words that are none."""

    text: str
    terms: tuple[str, ...]
    unknown: tuple[str, ...]

    def has(self, *terms: str) -> bool:
        return not set(terms).isdisjoint(self.terms)

    def only(self, *terms: str) -> "Said":
        return Said(self.text, tuple(term for term in self.terms if term in terms), ())


class Terms:
    def __init__(self, own: Mapping[str, str]) -> None:
        listed = tomllib.loads(resource("data", "vocabulary", "documents.toml").read_text("utf-8"))
        shipped = [
            (phrase, term) for term, phrases in listed.items() for phrase in phrases.split(", ")
        ]
        if unknown := {*" ".join(own.values()).split()} - {*" ".join(listed).split()}:
            message = Message(
                '"{term}" under [aliases.words] is not a term of the vocabulary.', term=min(unknown)
            )
            raise RefusedInputError([Problem(Place("railcap.toml"), message)])
        self._phrases: dict[str, list[tuple[list[str], str]]] = defaultdict(list)
        for phrase, term in (*own.items(), *shipped):
            if stems := [
                key + "*" * word.endswith("*") for word in phrase.split() for key in _words(word)
            ]:
                self._phrases[stems[0][0]].append((stems, term))
        self._seen: dict[str, Said] = {}

    def of(self, text: str) -> Said:
        """
        >>> Terms({}).of("Перевезено, тыс. т нарастающим итогом").terms
        ('carried', 'thousand', 'tonnes', 'cumulative')
        """
        if text not in self._seen:
            words, terms, unknown = _words(text), [], []
            while words:
                count, term = self._first(words)
                if words[0] in _POWERS and words[1:] and self._is_unit(words[1:]):
                    terms += ["counted_in", _POWERS[words[0]]]
                elif term is None and not words[0].isdigit():
                    unknown.append(words[0])
                elif term not in (None, "filler"):
                    terms += str(term).split()
                words = words[count:]
            self._seen[text] = Said(text, tuple(terms), tuple(unknown))
        return self._seen[text]

    def _is_unit(self, words: list[str]) -> bool:
        """As after the number in "10 тыс. т"."""
        return not {"tonnes", *MULTIPLES}.isdisjoint(str(self._first(words)[1]).split())

    def _first(self, words: list[str]) -> tuple[int, str | None]:
        """The phrase with the most words wins, then a whole word, then the longest stem."""
        fitting = (
            (stems, term)
            for stems, term in self._phrases.get(words[0][0], ())
            if len(stems) <= len(words) and all(map(_fits, stems, words))
        )
        best = max(
            fitting,
            key=lambda each: (
                len(each[0]),
                len("".join(each[0]).replace("*", "")),
                "*" not in each[0][-1],
            ),
            default=None,
        )
        return (len(best[0]), best[1]) if best else (1, None)


def terms_of(settings: Settings) -> Terms:
    return _terms(tuple(settings.aliases.words.items()))


@lru_cache(maxsize=4)
def _terms(own: tuple[tuple[str, str], ...]) -> Terms:
    return Terms(dict(own))


def _fits(stem: str, word: str) -> bool:
    return word.startswith(stem[:-1]) if stem.endswith("*") else word == stem


def _words(text: str) -> list[str]:
    text = _APOSTROPHES.sub("", text).translate(_SIGNS)
    for pattern, words in _SHORTHAND:
        text = re.sub(pattern, words, text)
    found = re.findall(r"\b[qh][1-4]\b|[^\W\d_]+|\d+", text, re.IGNORECASE)
    return [key.replace("ye", "e") for word in found if (key := name_key(word))]
