"""The steps that end every job: calculating a month, and writing its reports."""

from datetime import date

from railcap_core.common.messages import Message
from railcap_core.common.parallel import map_on_processes
from railcap_core.common.workspace import Workspace
from railcap_core.web.jobs import Job, Step
from railcap_core.workflows.run import publish_months, write_reports


def run_steps(workspace: Workspace, language: str, month: date | None = None) -> list[Step]:
    """As on the schedule, a file with errors is skipped, and the reports say so."""

    def calculate(job: Job) -> None:
        months = [month] if month else []
        job.run = publish_months(
            workspace, months, skip_refused=True, mapper=map_on_processes
        ).runs[0]
        job.warnings += [
            Message('The file "{file}" has errors, and was skipped.', file=name)
            for name in job.run.skipped_files
        ]

    def report(job: Job) -> None:
        assert job.run is not None
        job.warnings += write_reports(
            workspace, job.run, language, mapper=map_on_processes
        ).warnings

    return [Step(Message("Calculating"), calculate), Step(Message("Writing the reports"), report)]
