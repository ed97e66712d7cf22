"""Starting a run, and watching it."""

from starlette.responses import Response

from railcap_core.common.messages import Message
from railcap_core.common.months import parse_month
from railcap_core.web.fields import Fields
from railcap_core.web.jobs import Step
from railcap_core.web.pages import files
from railcap_core.web.run_steps import run_steps
from railcap_core.web.visit import Visit, not_found
from railcap_core.workflows.overview import month_reports


def start(visit: Visit) -> Response:
    """With the stamp of a preview, what it showed is accepted first."""
    fields, uploads = Fields(visit.form, visit.locale), visit.uploads
    month, seen = fields.read("month", parse_month), fields.text("stamp")
    if fields.errors:
        return files.show(visit, fields)
    steps = [Step(Message("Loading the files"), lambda _: uploads.accept(seen))] if seen else []
    steps += run_steps(visit.workspace, visit.locale.language, month)
    return visit.go(f"/runs/{visit.site.jobs.start(visit.workspace, steps).id}")


def show(visit: Visit) -> Response:
    if (job := visit.site.jobs.find(visit.request.path_params["job"])) is None:
        return not_found(visit)
    is_over = job.is_over  # read once, for the job goes on while the page is made
    reports = month_reports(visit.workspace, job.run) if is_over and job.run else None
    return visit.page("run.html", job=job, is_over=is_over, reports=reports, running=None)
