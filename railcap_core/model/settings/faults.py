"""What tomllib and pydantic find in railcap.toml, as Messages."""

import re
import tomllib

from pydantic import ValidationError

from railcap_core.common.foreign import recognised
from railcap_core.common.messages import Message, joined

_TUPLE = re.compile(r"(?<=Cannot declare )\(.*\)(?= twice)")
_OF_SYNTAX = (
    Message("{cause} (at line {line}, column {position})"),
    Message("{cause} (at end of document)"),
    Message("Invalid value"),
    Message("Invalid statement"),
    Message("Invalid date or datetime"),
    Message("Invalid hex value"),
    Message("Invalid initial character for a key part"),
    Message("Illegal character {text}"),
    Message("Found invalid character {text}"),
    Message("Unterminated string"),
    Message("Unclosed array"),
    Message("Unclosed inline table"),
    Message("Unescaped '\\' in a string"),
    Message("Cannot overwrite a value"),
    Message("Cannot declare {name} twice"),
    Message("Duplicate inline table key {name}"),
    Message("Expected newline or end of document after a statement"),
    Message("Expected '=' after a key in a key/value pair"),
    Message("Expected ']' at the end of a table declaration"),
    Message("Expected ']]' at the end of an array declaration"),
    Message("Expected {text}"),
)
_OF_VALUES = (
    Message("Field required"),
    Message("Input should be a valid string"),
    Message("Input should be a valid integer"),
    Message("Input should be a valid number"),
    Message("Input should be a finite number"),
    Message("Input should be a valid boolean"),
    Message("Input should be a valid date"),
    Message("Input should be a valid list"),
    Message("Input should be a valid tuple"),
    Message("Input should be a valid dictionary"),
    Message("Input should be greater than or equal to {bound}"),
    Message("Input should be less than or equal to {bound}"),
    Message("Input should be greater than {bound}"),
    Message("Input should be {choices} or {choice}"),
    Message("String should have at most {count} characters"),
    Message("String should have at least 1 character"),
    Message("String should match pattern {pattern}"),
    Message("Value should have at most {count} items after validation, not {given}"),
    Message("Value should have at least 1 item after validation, not 0"),
)


def syntax_fault(error: tomllib.TOMLDecodeError) -> Message:
    return joined(
        ": ", ["railcap.toml", recognised(_TUPLE.sub(_as_heading, str(error)), _OF_SYNTAX)]
    )


def _as_heading(names: re.Match[str]) -> str:
    """tomllib shows a table's name as a Python tuple."""
    return "[" + ".".join(re.findall("'([^']*)'", names[0])) + "]"


def value_faults(error: ValidationError) -> Message:
    """A line for each. A validator of ours raises a ValueError that holds a Message."""
    lines = []
    for each in error.errors():
        text = each["msg"]
        if text.startswith("Input should be a valid "):
            text = " ".join(text.split()[:6]).rstrip(",")  # the rest is for a programmer
        cause = recognised(text, _OF_VALUES)
        if each["type"] == "extra_forbidden":
            cause = Message("there is no such setting")
        elif each["type"] == "value_error":
            cause = each["ctx"]["error"].args[0]
        lines.append(setting_fault(_path(each["loc"]), cause))
    return joined("\n", lines)


def setting_fault(setting: str, cause: Message) -> Message:
    return joined(": ", [f"railcap.toml, {setting}", cause])


def _path(parts: tuple[int | str, ...]) -> str:
    """Entries of a list count from 1. The first, most often the only one, needs no number."""
    return ".".join(str(part + 1) if isinstance(part, int) else part for part in parts if part != 0)
