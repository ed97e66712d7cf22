"""What an audit found, which its report and its command word."""

from dataclasses import dataclass, field

from railcap_core.common.messages import Message
from railcap_core.common.software import software
from railcap_core.model.results import Results
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.runs import Run


@dataclass(frozen=True)
class Check:
    """``count`` is the files or values examined. A check that could not be made has none.

    ``corrected`` says that the faults are figures which another release of railcap gives otherwise.
    """

    name: str
    count: int = 0
    faults: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    corrected: bool = False


@dataclass(frozen=True)
class Audit:
    """``run`` is None where the archive is too damaged to recompute from."""

    checks: list[Check]
    run: Run | None = None
    files: list[FileVersion] = field(default_factory=list)
    results: dict[str, Results] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        return not any(check.faults for check in self.checks)

    @property
    def only_corrected(self) -> bool:
        """Whether nothing is wrong but that a later release gives other figures."""
        return not self.passed and all(check.corrected for check in self.checks if check.faults)

    @property
    def other_software(self) -> dict[str, tuple[str | None, str]]:
        """What the run used and what the audit used, where they differ."""
        then = self.run.software if self.run else software()
        return {k: (then.get(k), now) for k, now in software().items() if then.get(k) != now}
