"""Which of a column's choices a word means, in any case or number, or cut short."""

import re
from collections.abc import Collection

from railcap_core.common.messages import Message, by_language
from railcap_core.intake.titles import TITLE_LANGUAGES
from railcap_core.intake.units import words_of
from railcap_core.model.tables.spec import Column

# Russian, Uzbek and English endings, as name_key spells them.
_ENDING = re.compile(
    r"(?<=\w{3})(?:imi|ogo|ego|omu|emu|yaya|aya|uyu|ami|i[yexmia]|o[yemv]|e[ye]|a[mx]|iy[aiu]"
    r"|lar(?:i|ning|da)?|dagi|da|[aeious])$"
)
_LEAST_LETTERS = 3


def _stems(text: str) -> tuple[str, ...]:
    words = (word.replace("yo", "e") for word in words_of(text))  # ё is often typed as е
    return tuple(_ENDING.sub("", word) for word in words)


# Nouns that go with a choice and add nothing to it.
_NOUNS = frozenset(
    _stems(
        "поезд поездов направление направления движение тяга блокировка линия путь "
        "poyezd poyezdi yo'nalish yo'nalishi tortish tortuv blokirovka "
        "train direction traction block signalling line"
    )
)


def read_choice(text: str, column: Column) -> str | None:
    """None unless the text fits exactly one choice.

    >>> from railcap_core.model.tables.infrastructure import RunningTimeRow
    >>> classes = RunningTimeRow.TABLE.by_name["train_class"]
    >>> [read_choice(text, classes) for text in ("скорых поездов", "приг.", "грузопассажирский")]
    ['passenger', 'suburban', None]
    """
    known = [
        ("".join(_stems(spelling)), value)
        for value, aliases in column.choices.items()
        for spelling in (value, *aliases)
    ]
    stems = _stems(text)
    whole, bare = "".join(stems), "".join(stem for stem in stems if stem not in _NOUNS)
    fitting = {value for key, value in known if key == whole} or {
        value for key, value in known if key == bare
    }
    # Without its point, a word that lacks only a letter or two is a slip.
    lacking = 1 if "." in text else 3
    if not fitting and len(bare) >= (_LEAST_LETTERS if "." in text else _LEAST_LETTERS + 1):
        fitting = {
            v for key, v in known if key.startswith(bare) and len(key) - len(bare) >= lacking
        }
    return fitting.pop() if len(fitting) == 1 else None


def choice_word(column: Column, value: str, language: str) -> str:
    """A choice's first spelling in that language.

    >>> from railcap_core.model.tables import INPUT_TABLES
    >>> classes = INPUT_TABLES["services"].by_name["train_class"]
    >>> [choice_word(classes, "passenger", each) for each in TITLE_LANGUAGES]
    ['passenger', 'пассажирский', 'yo‘lovchi']
    """
    if value not in column.choices:
        return value
    own = (
        spelling
        for spelling in column.choices[value]
        if language == ("ru" if re.search("[а-яА-Я]", spelling) else "uz")
    )
    return re.sub("(?<=[og])'", "‘", next(own, value)).replace("'", "’")


def choice_words(column: Column, values: Collection[str]) -> Message:
    """These choices as a user types them, in whichever language they are shown."""
    return by_language(
        *(
            ", ".join(choice_word(column, value, language) for value in values)
            for language in TITLE_LANGUAGES
        )
    )
