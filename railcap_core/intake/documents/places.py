"""The sections and stretches that titles and labels name."""

import re
from collections.abc import Sequence

from railcap_core.common.station_names import station_name
from railcap_core.intake.documents.terms import Terms

Ends = tuple[str, str]

_DASH = re.compile(r"\s*(?:[–—−→↔]|->|--)\s*|\s+-\s*|\s*-\s+|\s+to\s+(?=[A-Z])")
_TOKEN = re.compile(r"[–—−→↔]|->|(?<=\s)-|-(?=\s)|[^\W_](?:[\w'`‘’ʻʼ]|-(?=\w))*|\S")
_PREFIX = re.compile(r"\b(?:ст|рзд|st)\b\.?(?!-)|(?<=\bуч)\.", re.IGNORECASE)


_NAME = r"[A-ZА-ЯЁЎҚҒҲ][\w'‘’ʻʼ-]+"
_STATION = re.compile(
    rf"\b(?:[Сс]т\.|[Сс]танци[июя]:?|at|[Ss]tation:) ?({_NAME}(?: {_NAME}| \d\b)?)"
    rf"|({_NAME}) (?:stansiya|станцияси|station|yard)"
)
_NEVER_NAMES = (
    "carried", "running_time", "forecast", "total", "tonnes", "goods", "month", "year", "freight",
    "passenger", "even", "odd", "january", "december", "million", "thousand", "station",
    "both",
)  # fmt: skip


def section_in(text: str, terms: Terms) -> str | None:
    """Names joined by a dash, or else the name that stands beside the word for a section.

    >>> section_in("Перевозки по участку Ташкент-Товарный – Сырдарья за 2025 год", Terms({}))
    'Ташкент-Товарный – Сырдарья'
    >>> section_in("2025-yilda Angren-Pop uchastkasida tashilgan yuklar", Terms({}))
    'Angren-Pop'
    """
    text = _PREFIX.sub("", text.replace("_", " "))
    tokens = [each for each in _TOKEN.findall(text) if each not in '«»"“”:']
    named = [
        _is_name(each, terms, shouted=text.isupper(), opens=not at or tokens[at - 1] == ".")
        for at, each in enumerate(tokens)
    ]
    runs: list[tuple[int, int]] = []
    for at, token in enumerate(tokens):
        joins = bool(runs) and runs[-1][1] == at
        numbers = (
            joins
            and re.fullmatch(r"\d{1,3}", token)
            and not _counts(tokens[at + 1 : at + 2], terms)
        )
        if named[at] or numbers or (joins and _is_dash(token) and any(named[at + 1 : at + 2])):
            runs.append((runs.pop()[0] if joins else at, at + 1))

    def beside_the_word(run: tuple[int, int]) -> bool:
        around = [*tokens[max(0, run[0] - 1) : run[0]], *tokens[run[1] : run[1] + 1]]
        return any(terms.of(each).terms == ("section",) for each in around)

    def is_pair(run: tuple[int, int]) -> bool:
        return any(_is_dash(each) for each in tokens[slice(*run)])

    def is_hyphenated(run: tuple[int, int]) -> bool:
        return run[1] - run[0] == 1 and bool(re.search(r"[^\W\d]-[A-ZА-ЯЁЎҚҒҲ]", tokens[run[0]]))

    found = sorted(
        (run for run in runs if beside_the_word(run) or is_pair(run) or is_hyphenated(run)),
        key=lambda run: (not (is_pair(run) or is_hyphenated(run)), not beside_the_word(run)),
    )
    return (
        " ".join("–" if _is_dash(each) else each for each in tokens[slice(*found[0])])
        if found
        else None
    )


def station_in(text: str) -> str | None:
    """
    >>> station_in("Вагоны, прибывшие на ст. Ак-Тепа"), station_in("Pop stansiyasiga kelgan")
    ('Ак-Тепа', 'Pop')
    """
    found = _STATION.search(text)
    return found and (found[1] or found[2])


def split_stretches(names: Sequence[str]) -> dict[str, Ends]:
    """The two stations of each name. Where hyphens leave a choice, the neighbours settle it.

    >>> split_stretches(["Кок-Су-Ак-Тепа", "Ак-Тепа-Поп"])["Кок-Су-Ак-Тепа"]
    ('Кок-Су', 'Ак-Тепа')
    """
    options = {name: _splits(name) for name in names}
    found = {}
    for name, splits in options.items():
        others = {
            station_name(end).key
            for other, each in options.items()
            if other != name
            for ends in each
            for end in ends
        }
        shared = {ends: sum(station_name(end).key in others for end in ends) for ends in splits}
        best = [ends for ends in splits if shared[ends] == max(shared.values())]
        if len(best) == 1:
            found[name] = best[0]
    return found


def has_dash(text: str) -> bool:
    return len(_DASH.split(text.strip("-–— "))) > 1


def _splits(name: str) -> list[Ends]:
    for separator in (_DASH, re.compile(r"\s*/\s*"), re.compile(r"-(?!\d{1,2}\b(?! ?км))")):
        if cuts := [
            each for each in separator.finditer(name) if each.start() > 0 and each.end() < len(name)
        ]:
            return [(name[: cut.start()].strip(), name[cut.end() :].strip()) for cut in cuts]
    return []


def _is_dash(token: str) -> bool:
    return token in ("-", "->") or token in "–—−→↔"


def _counts(following: Sequence[str], terms: Terms) -> bool:
    return any(terms.of(each).has("months", "month", "quarter") for each in following)


def _is_name(token: str, terms: Terms, *, shouted: bool, opens: bool) -> bool:
    """A capital letter marks a name, unless every word has one or the word opens the text."""
    if not token[0].isupper():
        return False
    said = terms.of(token)
    if said.terms == ("section",) and not said.unknown:
        return False
    is_plain = shouted or opens or (token.isupper() and len(token) > 3)
    return bool(said.unknown) or not (is_plain or said.has(*_NEVER_NAMES))
