"""Times what-ifs on the example: ``python -m benchmarks.what_if``."""

import shutil
import tempfile
import time
from collections.abc import Callable
from functools import partial

from railcap_core.common.resources import resource
from railcap_core.common.workspace import Workspace
from railcap_core.studies.changes import Changes, ExpectedTraffic
from railcap_core.studies.section import calculate_section
from railcap_core.workflows.run import load_inputs
from railcap_core.workflows.what_if import read_sections, todays_line, try_changes

CASES = {
    "opening the page": Changes(),
    "passenger pairs": Changes(pairs={"passenger": 7}),
    "weights": Changes({"weight_even_t": 2900}),
    "demand": Changes(demand=ExpectedTraffic(2030, 14.5, "total")),
    "window": Changes({"window_min": 90}),
    "loop": Changes(loops=(1,)),
    "second track": Changes(second_tracks=(1,)),
}


def cpu_s(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(folder)
        shutil.copytree(resource("data", "example", "inbox"), workspace.inbox)
        load_inputs(workspace)
        (inputs,) = read_sections(workspace).values()
    line = todays_line(inputs)
    times_s = {name: cpu_s(partial(try_changes, inputs, line, c)) for name, c in CASES.items()}
    whole_s = cpu_s(partial(calculate_section, inputs))
    for name, taken_s in times_s.items():
        print(f"{name:<18}{taken_s:5.2f} s  {taken_s / whole_s:.0%} of the section's calculation")


if __name__ == "__main__":
    main()
