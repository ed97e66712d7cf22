"""Matches names across case, spacing, dash, apostrophe and Latin or Cyrillic script."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# The Uzbek Latin alphabet's spelling of each Russian and Uzbek Cyrillic letter.
_LATIN = {
    **dict(zip("абвгдежзийклмнопрстуфхыэўқғҳ", "abvgdejziyklmnoprstufxieoqgh", strict=True)),
    "ё": "yo",
    "ц": "ts",
    "ч": "ch",
    "ш": "sh",
    "щ": "sh",
    "ю": "yu",
    "я": "ya",
    **dict.fromkeys("ъь'`´‘’ʻʼʹ′", ""),
}
_TO_LATIN = str.maketrans(_LATIN)
_LOOKALIKES = dict(zip("aceopxykmtbh", "асеорхукмтвн", strict=True))
_TO_CYRILLIC_LOOKALIKE = str.maketrans(_LOOKALIKES)
_TO_LATIN_LOOKALIKE = str.maketrans({cyrillic: latin for latin, cyrillic in _LOOKALIKES.items()})


@lru_cache(maxsize=100_000)
def name_key(name: str) -> str:
    """What all spellings of one name have in common.

    >>> {name_key(each) for each in ("Qoʻqon", "Qo'qon", "QO‘QON", "Қўқон")}
    {'qoqon'}
    >>> name_key("Ангрен – Поп") == name_key("angren-pop")
    True
    """
    text = unicodedata.normalize("NFKC", name.replace("´", "'").replace("№", " ")).casefold()
    text = re.sub(r"[^\W\d_]+", lambda word: _one_script(word[0]), text).translate(_TO_LATIN)
    text = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    # "Е" is "ye" at the start of a word, and "х" is "kh" in Russian romanisation.
    text = re.sub(r"\bye", "e", text).replace("kh", "x").replace("zh", "j")
    text = re.sub(r"(?<=\d)[\W_]+(?=\d)", "\0", text)  # 1-12 is not 11-2
    return re.sub(r"[^\w\0]|_", "", text).replace("\0", " ") or name.strip()


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that this one is probably a slip for. Only ever a suggestion.

    >>> nearest("Чадак", ["Orzu", "Chodak"]), nearest("Tashkent", ["Orzu", "Chodak"])
    ('Chodak', None)
    """
    by_key = {name_key(each): each for each in sorted(known)}
    close = difflib.get_close_matches(name_key(name), by_key, n=1, cutoff=cutoff)
    return by_key[close[0]] if close else None


def _one_script(word: str) -> str:
    """Mends a word with stray look-alike letters, such as a Latin "o" typed in "Орзу"."""
    latin = set(re.findall("[a-z]", word))
    cyrillic = set(re.findall("[\u0400-\u04ff]", word))
    if not latin or not cyrillic:
        return word
    if latin <= _LOOKALIKES.keys():
        return word.translate(_TO_CYRILLIC_LOOKALIKE)
    return word.translate(_TO_LATIN_LOOKALIKE)
