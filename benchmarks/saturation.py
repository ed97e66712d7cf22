"""The monthly and the thorough search against their bounds: ``python -m benchmarks.saturation``.

It takes the four lines with known best timetables, then 20 random ones. Name some, such as
``angren-pop 3 4``, to take only those. Times are CPU seconds. Every timetable is checked.
"""

import json
import sys
import time

from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.timetable import SaturationRow
from railcap_core.studies.section import start_study
from railcap_core.studies.timetable.section import add_saturations
from tests.studies.timetable.lines import inputs_of, plain_line, random_case
from tests.studies.timetable.test_saturation import faults_of
from tests.studies.timetable.test_search import KNOWN, as_plain
from tests.support import CASES, case_inputs


def searched(inputs: SectionInputs, scenario: str, thorough: bool) -> tuple[SaturationRow, float]:
    study, started = start_study(inputs), time.process_time()
    add_saturations(study, [scenario], thorough=thorough)
    seconds = time.process_time() - started
    if faults := faults_of(as_plain(study.lines[scenario]), study.results):
        raise SystemExit(faults[0])
    return study.results.rows(SaturationRow)[0], seconds


def main(names: list[str]) -> None:
    searched(inputs_of(plain_line([(20, 20)] * 3, window_min=60)), "current", False)  # compiles
    print("line, stretches, monthly pairs, s, thorough pairs, bound, s, thorough over monthly")
    for name in names:
        if name in KNOWN:
            known = json.loads((CASES / "saturation" / name / "result.json").read_text())
            inputs, scenario = case_inputs(f"saturation/{name}"), known["scenario"]
        else:
            inputs, scenario = inputs_of(*random_case(int(name))), "current"
        (monthly, quick_s), (best, slow_s) = (
            searched(inputs, scenario, each) for each in (False, True)
        )
        stretches = len(start_study(inputs).current_line().stretches)
        print(
            f"{name}, {stretches}, {monthly.added_pairs}, {quick_s:.1f}, {best.added_pairs}, "
            f"{best.upper_bound}, {slow_s:.0f}, {slow_s / quick_s:.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:] or [*KNOWN, *map(str, range(20))])
