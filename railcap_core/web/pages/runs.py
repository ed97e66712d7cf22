"""Starting a run, and watching it."""

from functools import partial

from starlette.responses import Response

from railcap_core.common.messages import Message
from railcap_core.common.months import parse_month
from railcap_core.report.words.filling_in import gaps_said
from railcap_core.web.fields import Fields
from railcap_core.web.jobs import Step
from railcap_core.web.pages import files
from railcap_core.web.run_steps import run_steps
from railcap_core.web.visit import Visit, not_found
from railcap_core.workflows.overview import month_reports, read_lacking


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
    months, lacking = [], None
    if is_over and not job.error:
        months = [month_reports(visit.workspace, run) for run in job.runs]
        lacking = visit.site.cached("lacking", partial(read_lacking, visit.workspace))
    return visit.page(
        "run.html",
        job=job,
        is_over=is_over,
        months=months,
        statistics=lacking and lacking.statistics,
        gaps=lacking and gaps_said(lacking.gaps, visit.locale.language),
        running=None,
    )
