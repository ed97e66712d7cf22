"""Wagon-tracking exports, stored whole. Their stays at the yards become rows of wagon_flows."""

from datetime import datetime
from typing import Annotated

from railcap_core.model.tables.rows import InputRow, column, input_table
from railcap_core.model.tables.spec import Kind


@input_table(
    "wagon_operations",
    key=("wagon", "operated_at", "station", "operation"),
    dated_by="operated_at",
    internal=True,
    bulk=True,
)
class WagonOperationRow(InputRow):
    """What was done with each wagon, where and when. Names may be of any railway's stations."""

    wagon: Annotated[str, column("The wagon's number.", kind=Kind.CODE)]
    operated_at: Annotated[datetime, column("When it was done.")]
    station: Annotated[str, column("Where it was done.")]
    operation: Annotated[str, column("What was done, as written.")]
    destination: Annotated[str | None, column("The station that the wagon is bound for.")] = None
    section: Annotated[str | None, column("The section that it is to leave by.")] = None
    train: Annotated[str | None, column("Its train's index or number.", kind=Kind.CODE)] = None
    gross_t: Annotated[float | None, column("Its gross weight.", "t", minimum=0, maximum=1000)] = (
        None
    )


INPUTS = (WagonOperationRow,)
