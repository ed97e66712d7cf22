"""Checks of the yards table."""

from collections.abc import Iterator

from railcap_core.common.errors import Problem
from railcap_core.common.messages import Message
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.dispatch import YardRow
from railcap_core.studies.dispatch.yard import pickup_times_h


def check(inputs: SectionInputs) -> Iterator[Problem]:
    for row in inputs.rows(YardRow):
        if row.pickup_times and pickup_times_h(row.pickup_times) is None:
            message = Message(
                '"{value}" is not a list of times such as "06:00 18:30".', value=row.pickup_times
            )
            yield Problem(row.place_of(YardRow.pickup_times), message, value=row.pickup_times)
