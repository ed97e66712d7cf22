"""Quantities that the railway writes in its own way: km posts, spans of time and track counts."""

import re
from decimal import Decimal

from railcap_core.common.names import name_key
from railcap_core.intake.units import unit_of, words_of
from railcap_core.model.tables.spec import Column

# The two ways to read "1:05".
HOURS_FIRST, MINUTES_FIRST = "h:mm", "m:ss"

_NUMBER = r"\d+(?:[.,]\d+)?"
_POST_WORDS = {
    name_key(word): mark
    for mark, words in {
        "km": "km километр километра kilometre kilometer",
        "pk": "pk пикет пикета picket piketi",
        "m": "m метр метра метров metre metres meter meters",
        "": "й ый ой ий st nd rd th chi nchi inchi",  # of ordinal numbers
    }.items()
    for word in words.split()
}
_METRES = r"(?P<m>\d{1,3}(?:\.\d{1,2})?)"
_PAST_PICKET = r"(?: (?:\+ )?(?P<m>\d{1,2}(?:\.\d{1,2})?)(?: m)?)?"
_POSTS = [
    re.compile(form)
    for form in (
        r"(?:km )?(?P<km>\d+)(?: km)? \+ (?P<m>\d{3}(?:\.\d+)?)(?: k?m)?",
        rf"(?P<km>\d+) km (?:\+ )?{_METRES} m",
        r"km (?P<km>\d+(?:\.\d+)?)",
        rf"(?P<nth>\d+)(?: km)? pk (?P<pk>\d+){_PAST_PICKET}",
        rf"(?P<nth>\d+) km (?P<pk>\d+) pk{_PAST_PICKET}",
        rf"km (?P<nth>\d+) pk (?P<pk>\d+){_PAST_PICKET}",
        r"pk (?P<hundreds>\d+) \+ (?P<m>\d\d(?:\.\d+)?)",  # as a design counts, from its start
    )
]
_MARKS = (("''|′′|’’|[\"″”]", " s "), ("['′’´`]", " min "))
_SECONDS = {"h": 3600, "min": 60, "m": 60, "s": 1}
# What a time with one colon may come to, in minutes. Any other column has its own bounds.
_LIKELY_MIN = {"minutes": (1.0, 240.0), "window_min": (15.0, 1440.0)}
_LEAST_LIKELY_MIN = 0.25
_TRACK_WORD = r"(?:put(?:n[aeimoguxy]{0,3}|ka|i|ey)?|yol(?:li|lik)?|iz(?:li)?|track(?:s|ed)?|line)"
_TRACKS = {
    count: re.compile(rf"(?:{words}|{count}(?:x|ux|no)?(?=\D)){_TRACK_WORD}?(?:uchastok|liniya)?")
    for count, words in {
        1: "odno|odin|bir|bitta|single|one",
        2: "dvux?|dva|ikki|ikkita|qosh|double|two",
        3: "tr(?:yo|e)x|tri|uch|uchta|triple|three",
        4: "chetir(?:yo|e)x?|tort|tortta|quadruple|four",
    }.items()
}


def read_km_post(text: str) -> Decimal | None:
    """The position in km. Kilometres and their pickets count from 1, so the first starts at 0.

    >>> [float(read_km_post(text)) for text in ("133+400", "133 км 400 м", "134 км пк 4")]
    [133.4, 133.4, 133.3]
    """
    if re.search(r"[^\w\s+.,-]|(?<![\w])-\s*\d|\d-\d", text):
        return None
    tokens = re.findall(rf"{_NUMBER}|[^\W\d_]+|\+", text)
    marks = (_POST_WORDS.get(name_key(t), "?") if t.isalpha() else t for t in tokens)
    plain = " ".join(filter(None, marks)).replace(",", ".")
    found = next(filter(None, (form.fullmatch(plain) for form in _POSTS)), None)
    if found is None:
        return None
    parts = {name: Decimal(value) for name, value in found.groupdict().items() if value}
    past_km = parts.get("m", Decimal(0)) / 1000
    if "nth" not in parts:
        return parts.get("km", 0) + parts.get("hundreds", Decimal(0)) / 10 + past_km
    if parts["nth"] < 1 or not 1 <= parts["pk"] <= 10:
        return None
    return parts["nth"] - 1 + (parts["pk"] - 1) / 10 + past_km


def read_minutes(text: str) -> float | None:
    """A span of time that can be read in only one way.

    >>> [read_minutes(text) for text in ("0:16:30", "16'30\\"", "16 мин 30 с", "1 soat 5 daqiqa")]
    [16.5, 16.5, 16.5, 65.0]
    """
    if clock := re.fullmatch(r"(\d{1,3}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", text):
        return 60 * int(clock[1]) + int(clock[2]) + float(clock[3].replace(",", ".")) / 60
    text = re.sub(r"^(\d+['′’] ?[0-5]\d)$", r"\1s", text)
    for mark, word in _MARKS:
        text = re.sub(mark, word, text)
    part = r"(\d+(?:[.,]\d{1,2})?) ?\s*([^\W\d_]+)[.,]?\s*"
    if not re.fullmatch(f"(?:{part}){{1,3}}", text):
        return None
    seconds, above = 0.0, None
    for number, word in re.findall(part, text):
        unit = unit_of(words_of("s" if word == "c" else word))  # a Latin c typed for a Russian one
        size = _SECONDS.get(unit.name or "") if unit else None
        if size is None or (unit and unit.name == "m" and len(re.findall(part, text)) == 1):
            return None
        value = float(number.replace(",", ".")) * size
        if above and (size >= above or value >= above):
            return None
        seconds, above = seconds + value, size
    return seconds / 60


def as_typed(text: str, column: Column) -> str:
    """Excel stores a running time that is typed as 16:30 as that many hours and minutes."""
    typed = re.fullmatch(r"((\d{1,2}):[0-5]\d):00", text)
    return typed[1] if typed and column.name == "minutes" and int(typed[2]) else text


def read_colon_minutes(text: str, column: Column) -> dict[str, float]:
    """The readings of a time with one colon that are likely in a column of minutes or hours."""
    parts = re.fullmatch(r"(\d{1,3}):([0-5]\d)", text)
    if parts is None:
        return {}
    minutes = 60.0 * int(parts[1]) + int(parts[2])
    if column.unit == "h":
        return {HOURS_FIRST: minutes}
    least, most = _LIKELY_MIN.get(column.name, (_LEAST_LIKELY_MIN, column.maximum or 1440))
    both = {HOURS_FIRST: minutes, MINUTES_FIRST: minutes / 60}
    return {way: value for way, value in both.items() if least <= value <= most} or both


def read_tracks(text: str) -> int | None:
    """
    >>> [read_tracks(text) for text in ("однопутный", "ikki yo'lli", "2-х путный", "1-2")]
    [1, 2, 2, None]
    """
    key = "".join(words_of(text))
    if counted := re.fullmatch(rf"(\d+)(?:ta)?{_TRACK_WORD}", key):
        return int(counted[1]) if len(re.findall(r"\d+", text)) == 1 else None
    return next((count for count, form in _TRACKS.items() if form.fullmatch(key)), None)
