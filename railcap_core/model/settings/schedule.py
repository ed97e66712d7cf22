"""Settings of ``railcap schedule``."""

from datetime import date
from typing import Literal

from pydantic import Field, field_validator

from railcap_core.common.errors import UsageError
from railcap_core.common.messages import Message
from railcap_core.common.months import parse_month
from railcap_core.model.settings.base import Group


def not_a_cron_line(line: str) -> Message:
    return Message(
        '"{line}" is not "minute hour day month weekday", such as "0 7 5 * *"', line=line
    )


class ScheduleSettings(Group):
    """The [schedule] table. Times are cron lines in the workspace's time zone; "" is never."""

    load: str = "0 6 * * *"
    report: str = "0 7 5 * *"
    audit: str = "0 8 15 1 *"
    first_month: date | None = None
    revise_months: int = Field(default=12, ge=0)
    skip_refused: bool = False
    retries: int = Field(default=3, ge=0)
    retry_delay_s: float = Field(default=60, ge=0)
    time_limit_min: float = Field(default=360, gt=0, le=7 * 24 * 60)
    notify_block: str | None = Field(default=None, pattern=r"^[\w-]+/[\w-]+$")
    notify_on: tuple[Literal["success", "failure"], ...] = ("success", "failure")
    port: int = Field(default=4200, ge=1, le=65535)
    dask: str | int | None = None
    dask_wait_s: float = Field(default=90, gt=0, allow_inf_nan=False)

    @field_validator("load", "report", "audit")
    @classmethod
    def _valid_cron(cls, line: str) -> str:
        """Only the shape, so that archived settings always open. Prefect judges the rest."""
        if line and len(line.split()) != 5:
            raise ValueError(not_a_cron_line(line))
        return line

    @field_validator("first_month", mode="before")
    @classmethod
    def _as_month(cls, month: object) -> date:
        try:
            return parse_month(month if isinstance(month, date) else str(month))
        except UsageError as error:
            raise ValueError(error.message) from None
