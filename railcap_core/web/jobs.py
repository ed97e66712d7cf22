"""Work that goes on after its request has been answered, one piece at a time."""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.progress import watcher
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.draft import is_held
from railcap_core.warehouse.runs import Run

UNEXPECTED = Message("Something went wrong in railcap itself. The server's log has the details.")
_MOST_KEPT = 100
_POLL_S = 0.25


class Step(NamedTuple):
    title: Message
    work: Callable[["Job"], object]


@dataclass
class Job:
    """``step`` is the one at work, or the one that failed. ``share`` is the part of it done."""

    steps: Sequence[Step]
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    step: int = 0
    share: float | None = None
    is_waiting: bool = True
    is_over: bool = False
    error: RailcapError | None = None
    months: list[date] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def advance(self, done: int, total: int) -> None:
        self.share = done / total if 0 < done < total else None


class Jobs:
    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._last: threading.Thread | None = None
        self._starting = threading.Lock()

    def start(self, workspace: Workspace, steps: Sequence[Step]) -> Job:
        """The thread may die with the server, for a run is published whole or not at all."""
        job = Job(steps)
        with self._starting:
            self._jobs = [*self._jobs[-_MOST_KEPT:], job]
            self._last = threading.Thread(
                target=_work, args=(job, workspace, self._last), daemon=True
            )
            self._last.start()
        return job

    def find(self, job_id: str) -> Job | None:
        return next((each for each in self._jobs if each.id == job_id), None)

    def failed(self) -> Job | None:
        """The last one, if it failed."""
        return next((each for each in self._jobs[-1:] if each.error), None)

    def running(self) -> Job | None:
        return next((each for each in self._jobs if not each.is_over), None)


def _work(job: Job, workspace: Workspace, before: threading.Thread | None) -> None:
    if before:
        before.join()
    watcher.set(job.advance)
    try:
        for step in job.steps:
            while is_held(workspace):
                job.is_waiting = True
                time.sleep(_POLL_S)
            job.is_waiting = False
            step.work(job)
            job.step, job.share = job.step + 1, None
    except RailcapError as error:
        job.error = error
    except Exception:
        logging.getLogger("uvicorn.error").exception("A run failed")
        job.error = RailcapError(UNEXPECTED)
    job.is_over = True
