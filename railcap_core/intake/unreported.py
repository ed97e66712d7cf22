"""Zeros that stand in a form for months still to come."""

from datetime import date

import polars as pl

from railcap_core.common.messages import Message
from railcap_core.intake.limits import UnreadableError


def without_unreported(rows: pl.DataFrame) -> tuple[pl.DataFrame, list[tuple[int, Message]]]:
    """Leaves out the months at a sheet's end in which no row has any traffic.

    A closure stays: it has traffic after it, or on another section, or a sheet of its own. The
    clock only ever refuses, so a stored file gives the same rows on any later day.
    """
    last = rows.filter(pl.col("net_t") > 0)["month"].max()
    zeros = rows if last is None else rows.filter(pl.col("month") > last)
    months: list[date] = zeros["month"].unique().sort().to_list()
    if not months:
        return rows, []
    row = zeros["source_row"][0]
    span = " – ".join(dict.fromkeys(f"{each:%Y-%m}" for each in (months[0], months[-1])))
    if len(months) >= 12 or (last is not None and (len(months) > 1 or months[-1].month == 12)):
        message = Message(
            "The zeros of {months} are taken as not yet reported, and are left out. If the line "
            "was closed, give these months in a file of their own.",
            months=span,
        )
        return rows.filter(pl.col("month") < months[0]), [(row, message)]
    if months[-1] > date.today():
        message = Message("The zeros of {months} include the future. Remove them.", months=span)
        raise UnreadableError(message, row)
    message = Message(
        "The zeros of {months} count as a closure. If they are not yet reported, leave them blank.",
        months=span,
    )
    return rows, [(row, message)]
