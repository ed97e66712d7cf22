"""CPU time of a calculation, beside that of the plain capacity of Angren-Pop in the same run."""

import time
from collections.abc import Callable
from functools import cache

from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.study import Study
from tests.support import case_inputs


def best_ms(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(1000 * (time.process_time() - start))
    return min(times)


@cache
def baseline_ms() -> float:
    """The least that a run does for a section: its capacity by the formula, in five scenarios."""
    inputs = case_inputs("angren-pop")
    ms = best_ms(lambda: capacity.calculate(Study(inputs)), 20)
    print(f"{'Baseline: the plain capacity of Angren-Pop':<56}{ms:9.1f} ms")
    return ms


def show(label: str, work: Callable[[], object], repeats: int = 3) -> float:
    base_ms, ms = baseline_ms(), best_ms(work, repeats)
    print(f"{label:<56}{ms:9.1f} ms {ms / base_ms:7.1f} x baseline", flush=True)
    return ms
