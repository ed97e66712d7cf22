"""Inputs and cells as Messages. In English they keep the names that they have in SQL."""

from railcap_core.common.messages import Message, declared, joined, labelled

SHOWN_DIGITS = 4


def input_column(table: str, column: str) -> Message:
    return Message("{input_column}", input_table=table, input_column=column)


def input_item(item: str) -> Message:
    """Whose input it is. Its key may hold a date, a variant, a direction or a class of train."""
    return joined(" → ", (labelled(_kind_of(part), part) for part in item.split(" → ")))


def _kind_of(part: str) -> str:
    if part[:4].isdecimal():
        return "day"
    if part in ("low", "base", "high"):
        return "variant"
    return "direction" if part in ("even", "odd", "both") else "train_class"


def cell(column: str, value: object) -> Message:
    if value is None:
        return Message("none")
    if isinstance(value, float):
        return Message("{value:.12g}", value=round(value, SHOWN_DIGITS))
    if str(value) in ("True", "False"):
        return Message("True") if str(value) == "True" else Message("False")
    return labelled(column, str(value))


def default_origin(source: str) -> Message:
    return Message("default: {source}", source=declared(source))
