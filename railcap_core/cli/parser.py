"""argparse in the user's language. Nothing is translated until help or an error is shown."""

import argparse
import re
import sys
from typing import Any, NoReturn

from railcap_core.common.foreign import recognised
from railcap_core.common.messages import Message, declared
from railcap_core.common.progress import worded

_ERRORS = (
    Message("argument {name}: {cause}"),
    Message("the following arguments are required: {name}"),
    Message("unrecognized arguments: {text}"),
    Message("invalid choice: {text} (choose from {choices})"),
    Message("invalid int value: {text}"),
    Message("expected one argument"),
    Message("expected {count} arguments"),
    Message("not allowed with argument {name}"),
    Message("ambiguous option: {text} could match {choices}"),
    Message("ignored explicit argument {text}"),
)
_HEADINGS = (Message("positional arguments"), Message("options"))
_PLACEHOLDERS = (
    *(Message("COMMAND"), Message("DIR"), Message("FILE"), Message("NAME"), Message("ID")),
    *(Message("YYYY-MM"), Message("YEAR"), Message("TIME"), Message("REVISION"), Message("SIDE")),
    *(Message("SECTION"), Message("STATION"), Message("FROM"), Message("TO"), Message("SCENARIO")),
    *(Message("FORECAST"), Message("VARIANT"), Message("RATE"), Message("TRAIN"), Message("PATH")),
    *(Message("PERCENT"), Message("METRES"), Message("JOBS"), Message("ADDRESS"), Message("PORT")),
    *(Message("HOST"), Message("VIEW"), Message("file"), Message("query"), Message("figure")),
)


def _placeholder(name: str) -> str:
    return worded(recognised(name, _PLACEHOLDERS))


class _Formatter(argparse.HelpFormatter):
    def add_usage(self, usage: Any, actions: Any, groups: Any, prefix: str | None = None) -> None:
        prefix = worded(Message("usage:")) + " " if prefix is None else prefix
        super().add_usage(usage, actions, groups, prefix)

    def start_section(self, heading: str | None) -> None:
        super().start_section(heading and worded(recognised(heading, _HEADINGS)))

    def add_text(self, text: str | None) -> None:
        """The summary of a command is its description too, as a sentence."""
        if text:
            text = worded(declared(text)).removesuffix(".")
            super().add_text(f"{text[0].upper()}{text[1:]}.")

    def _get_help_string(self, action: argparse.Action) -> str:
        return worded(declared(action.help or ""))


class Parser(argparse.ArgumentParser):
    """Each ``help=`` must be a string literal, for it is a key in the catalogues."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            **options, formatter_class=_Formatter, add_help=False, conflict_handler="resolve"
        )
        self.add_argument("-h", "--help", action="help", help="show this help message and exit")

    def format_usage(self) -> str:
        self._name_values()
        return super().format_usage()

    def format_help(self) -> str:
        self._name_values()
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        cause = recognised(message, _ERRORS)
        if isinstance(names := cause.values.get("name"), str):
            cause = cause.filled(name=re.sub(r"[\w-]+", lambda each: _placeholder(each[0]), names))
        error = Message("{command}: error: {cause}", command=self.prog, cause=cause)
        self.exit(2, worded(error) + "\n")

    def _name_values(self) -> None:
        for action in self._actions:
            name = action.metavar
            if name is None and not action.choices and action.nargs != 0:
                name = action.dest.upper() if action.option_strings else action.dest
            if isinstance(name, str):
                action.metavar = _placeholder(name)
            elif name:
                action.metavar = tuple(map(_placeholder, name))
