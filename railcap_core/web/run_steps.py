"""The steps that end every job: calculating months, and writing their reports."""

from datetime import date

from railcap_core.common.errors import NothingToCalculateError
from railcap_core.common.messages import Message
from railcap_core.common.parallel import map_on_processes
from railcap_core.common.workspace import Workspace
from railcap_core.web.jobs import Job, Step
from railcap_core.workflows.run import publish_months, write_reports


def run_steps(workspace: Workspace, language: str, month: date | None = None) -> list[Step]:
    """For the months that an earlier step gave the job, or else for this one or the latest.

    As on the schedule, a file with errors is skipped, and the reports say so.
    """

    def publish(months: list[date], job: Job) -> None:
        job.runs += publish_months(
            workspace, months, skip_refused=True, mapper=map_on_processes
        ).runs

    def calculate(job: Job) -> None:
        if not job.months:
            publish([month] if month else [], job)
        for each in job.months:
            try:
                publish([each], job)
            except NothingToCalculateError:  # which is no failure of the withdrawal
                emptied = Message(
                    "No section is left for {month}, so it is not calculated. Its earlier reports "
                    "no longer hold.",
                    month=f"{each:%Y-%m}",
                )
                job.warnings.append(emptied)
        job.warnings += [
            Message('The file "{file}" has errors, and was skipped.', file=name)
            for name in sorted({name for run in job.runs for name in run.skipped_files})
        ]

    def report(job: Job) -> None:
        for run in job.runs:
            written = write_reports(workspace, run, language, mapper=map_on_processes)
            job.warnings += written.warnings

    return [Step(Message("Calculating"), calculate), Step(Message("Writing the reports"), report)]
