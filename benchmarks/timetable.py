"""CPU time of compression and saturation: ``python -m benchmarks.timetable``.

Xuzhou-Shanghai needs the third-party graph, and is left out without it.
"""

import random
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pytest

from benchmarks.timing import show
from railcap_core.common.resources import resource
from railcap_core.common.workspace import Workspace
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.infrastructure import ScenarioRow
from railcap_core.model.tables.rows import ResultRow
from railcap_core.model.tables.timetable import OccupancyRow, SaturationRow
from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.study import Study
from railcap_core.studies.timetable import section as timetable
from railcap_core.warehouse.section_inputs import read_section_inputs
from railcap_core.workflows.current import inputs_connection
from tests.intake.feeds.lines import chinese_graph, line_workspace
from tests.studies.timetable.lines import inputs_of, plain_line, train
from tests.support import DECEMBER, make_workspace, public_data


def loaded(folder: Path) -> SectionInputs:
    with inputs_connection(Workspace(folder)) as con:
        return read_section_inputs(con, DECEMBER)[0]


def calculate(inputs: SectionInputs, table: type[ResultRow]) -> None:
    """The capacity and the timetable topic, which must fill ``table``."""
    study = Study(inputs)
    with study.noting_missing("capacity"):
        capacity.calculate(study)
    timetable.calculate(study)
    if not study.results.rows(table):
        raise SystemExit(f"{table.TABLE.name} came out empty.")


def busy_line(trains: int) -> SectionInputs:
    """Trains without conflicts. With no freight times, the line is compressed and not saturated."""
    draw, stations = random.Random(0), 30
    rows = []
    for number in range(trains):
        start_min, step_min = 1440 * number / trains, draw.uniform(6, 6 + 25 / trains)
        times = [start_min + at * step_min for at in range(stations)]
        first, step = (stations - 1, -1) if number % 2 else (0, 1)
        rows += train(f"T{number}", first, *times, step=step)
    line = plain_line([(0, 0)] * (stations - 1), 2, signalling="automatic", headway_min=2)
    return inputs_of(line, rows)


def empty_line(headway_min: float) -> SectionInputs:
    return inputs_of(plain_line([(12, 14)] * 9, 2, signalling="automatic", headway_min=headway_min))


def show_scaling(
    labels: Sequence[str], cases: Sequence[SectionInputs], table: type[ResultRow]
) -> None:
    few, many = (
        show(label, partial(calculate, inputs, table))
        for label, inputs in zip(labels, cases, strict=True)
    )
    print(f"  ten times the trains take {many / few:.1f} times as long")


def main(scratch: Path) -> None:
    try:
        graph = public_data("pyetrc-china", "京沪线徐沪段 20190105.json")
    except pytest.skip.Exception as absent:
        print(absent)
    else:
        stations, text, _ = chinese_graph(graph)
        inputs = loaded(
            make_workspace(line_workspace(scratch / "xuzhou", stations), timetable=text)
        )
        label = "Xuzhou-Shanghai: conflicts and compression"
        show(label, partial(calculate, inputs, OccupancyRow))
    example = scratch / "example"
    example.mkdir()
    (example / "inbox").symlink_to(resource("data", "example", "inbox"))
    inputs = loaded(example)
    label = f"Angren-Pop: saturate {len(inputs.rows(ScenarioRow)) + 1} scenarios, with delays"
    show(label, partial(calculate, inputs, SaturationRow))
    labels = ("Compress 100 trains", "Compress 1000 trains")
    show_scaling(labels, (busy_line(100), busy_line(1000)), OccupancyRow)
    labels = ("Saturate with 72 trains", "Saturate with 720 trains")
    show_scaling(labels, (empty_line(40), empty_line(4)), SaturationRow)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="railcap-benchmark-") as name:
        main(Path(name))
