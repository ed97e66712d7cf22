"""Tells the operator when the schedule itself cannot start, stops, or was cut off."""

from collections.abc import Iterator
from contextlib import contextmanager

from railcap_core.common.errors import RailcapError
from railcap_core.common.foreign import file_fault
from railcap_core.common.messages import Message
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace
from railcap_core.scheduling.mail import notices

STOPPED = Message("The schedule has stopped")
NO_REPORTS = Message("No report is made until `railcap schedule` runs again.")


class ToldError(RailcapError):
    """The operator has heard of it."""


@contextmanager
def watching(workspace: Workspace) -> Iterator[None]:
    """By mail alone, since Prefect's blocks need its server."""
    mail = notices.settings_for_notices(workspace).mail

    def tell(title: Message | None = None, *lines: Message) -> None:
        for error in notices.tell_operator(workspace, mail, title, lines):
            say(error)

    serving = workspace.scratch / "serving"
    if serving.exists():
        tell(
            Message("The schedule was cut off"),
            Message(
                "It was killed, or its machine went down. It is starting again, and will catch up."
            ),
        )
    else:
        tell()
    try:
        serving.touch()
        yield
    except ToldError:
        raise
    except Exception as error:
        cause = error.message if isinstance(error, RailcapError) else file_fault(error)
        lines = [cause, NO_REPORTS]
        # A service manager starts it again every minute.
        if notices.is_news(workspace, STOPPED, lines, notices.SAME_FAULT_AFTER):
            tell(STOPPED, *lines)
        raise
    finally:
        serving.unlink(missing_ok=True)
