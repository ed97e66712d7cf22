"""The warnings of a load that the operator must hear of. The rest are for the report's readers."""

from railcap_core.common.errors import Problem
from railcap_core.common.messages import Message
from railcap_core.intake.cut_short import MAY_BE_CUT_SHORT
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.loading import Loaded
from railcap_core.warehouse.loading.future_rows import FUTURE_ROWS
from railcap_core.warehouse.loading.lost_rows import last_losses, loss_warning

_TOLD = (MAY_BE_CUT_SHORT.template, FUTURE_ROWS.template)


def losses_of(con: Connection | None, loaded: Loaded) -> dict[str, Message]:
    """Each under a key that stays the same while it lasts, even if its row moves."""
    problems = [
        *loaded.faults,
        *(each for each in loaded.left_out if not each.is_error),
        *(each for each in loaded.warnings if each.message.template in _TOLD),
    ]
    found: dict[str, Problem] = {f"{each.place.file}: {each.message}": each for each in problems}
    # By the version that had the rows, since a second loss may have the words of the first.
    for loss in last_losses(con) if con else ():
        found[f"{loss['old']} {loss['input_table']}"] = loss_warning(loss)
    return {key: each.as_message() for key, each in found.items()}
