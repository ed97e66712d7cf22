"""The wording of commands and notices, which must start quickly in English."""

from collections.abc import Callable

from railcap_core.common.messages import Message


def wording_in(language: str) -> Callable[[Message], str]:
    """English is the Message as it is stored. A catalogue is read only when it is needed."""

    def translated(message: Message) -> str:
        from railcap_core.report.words.locale import Locale

        return Locale(language).text(message)

    return str if language == "en" else translated
