"""A station's name apart from the words around it, as in "ст. Актепа (072620)"."""

import re
from dataclasses import dataclass
from functools import lru_cache

from railcap_core.common.names import name_key

STATION = "station"

_WORDS = {
    STATION: r"ст|станци[яи]|станцияси|бекати?|st|sta|stn|station|stan[ts]+iya(?:si)?|bekati?",
    "loop": r"рзд|раз(?=\.)|р-д|разъезди?|обг(?:онный|\.)? ?п(?:ункт)?|rzd|raz'?y?ezdi?"
    r"|(?:passing )?loop",
    "halt": r"о\.? ?п|о/п|ост(?:ановочный|\.)? ?п(?:ункт)?|платф(?:орма)?|пл(?=\.)|o\. ?p|halt"
    r"|to'?xtash (?:punkti|joyi)|тўхташ (?:пункти|жойи)",
    "block_post": r"б\.? ?п|б/п|(?:блок[- ]?|путевой )?пости?|(?:bloc?k[- ]?)posti?",
}
_MARKS = [
    (kind, re.compile(form, re.IGNORECASE))
    for kind, words in _WORDS.items()
    for form in (
        rf"(?:{words})(?:\.\s*|\s+|(?=[\d№]))(.+)",
        rf"(.+?)(?:,?\s+|(?<=\d)-)(?:{words})\.?",
        rf"(.+?)\s*\((?:{words})\.?\)",
    )
]
_KM = re.compile(r"(?<=\S) \(-?[\d.]+ km\)$")  # tells two halts of one name apart
_CODE = re.compile(r"[(\[]\s*(\d{5,6})\s*[)\]]|^(\d{5,6})\b[ ,-]*(?=\D)|[ ,]+(\d{5,6})$")


@dataclass(frozen=True)
class StationName:
    """``key`` is what the spellings of one name share, with these words or without them."""

    key: str
    kind: str | None
    code: str | None

    def is_of_kind(self, kind: str | None) -> bool:
        """People call any point a station, but they do not call a loop a halt."""
        return len({self.kind, kind} - {None, STATION}) < 2


@lru_cache(maxsize=100_000)
def station_name(written: str) -> StationName:
    """
    >>> station_name("рзд. АКТЕПА (072620)")
    StationName(key='aktepa', kind='loop', code='072620')
    >>> {station_name(each).key for each in ("Разъезд 12", "рзд. №12", "12-razyezd")}
    {'loop 12'}
    """
    name, code, kind = re.sub("[`´‘’ʻʼ]", "'", written), None, None
    if coded := _CODE.search(name):
        name, code = _CODE.sub("", name, 1).strip(), next(filter(None, coded.groups()))
    name = _KM.sub("", name)
    while marked := next(((k, m[1]) for k, form in _MARKS if (m := form.fullmatch(name))), None):
        kind, name = marked[0] if kind in (None, STATION) else kind, marked[1]
    key = name_key(name)
    # A number alone names nothing: "Разъезд 12" is a whole name.
    is_number = kind and re.fullmatch(r"[\d ]+(km)?", key)
    return StationName(f"{kind} {key}" if is_number else key, kind, code)
