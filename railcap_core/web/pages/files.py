"""Files: what waits to be accepted, and what is loaded."""

from functools import partial

from starlette.datastructures import UploadFile
from starlette.responses import Response

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.report.words.filling_in import gaps_said
from railcap_core.web.fields import Fields
from railcap_core.web.jobs import Job, Step
from railcap_core.web.run_steps import run_steps
from railcap_core.web.visit import Visit
from railcap_core.web.words import LANGUAGES
from railcap_core.workflows.init import FURTHER_WORKBOOK, WORKBOOK, blank_workbook
from railcap_core.workflows.overview import loaded_files
from railcap_core.workflows.preview import Preview, preview, preview_stamp
from railcap_core.workflows.uploads import MOST_FILES, MOST_MEGABYTES, set_aside, too_much
from railcap_core.workflows.withdraw import months_touched, withdraw

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show(visit: Visit, fields: Fields | None = None) -> Response:
    waiting, fault = None, None
    try:
        waiting = previewed(visit) if visit.may_write else None
    except RailcapError as error:
        fault = visit.locale.error(error)
    return visit.page(
        "files.html",
        422 if fields else 200,
        fields=fields or Fields({}, visit.locale),
        waiting=waiting,
        fault=fault,
        lacking=waiting and gaps_said(waiting.gaps, visit.locale.language),
        corrected=sorted({each.file for each in visit.uploads.corrections()}),
        loaded=visit.site.cached("files", partial(loaded_files, visit.workspace)),
        limits={"files": MOST_FILES, "bytes": MOST_MEGABYTES * 10**6, "text": too_much()},
        language_links={language: f"/files?lang={language}" for language in LANGUAGES},
    )


def previewed(visit: Visit) -> Preview:
    uploads = visit.uploads
    key = "preview", uploads.workspace.user
    return visit.site.cached(key, partial(preview, uploads), preview_stamp(uploads))


def upload(visit: Visit) -> Response:
    fields, refusals = Fields({}, visit.locale), []
    sent = [each for each in visit.form.getlist("files") if isinstance(each, UploadFile)]
    for each in sent:
        try:
            if each.filename:
                visit.uploads.add(each.filename, each.file)
        except RailcapError as error:
            refusals.append(f"{(each.filename or '')[:80]}: {visit.locale.error(error)}")
    if refusals:
        fields.errors["files"] = "\n".join(refusals)
    if not any(each.filename for each in sent):
        fields.refuse("files", Message("Choose a file first."))
    return show(visit, fields) if fields.errors else visit.go("/files#waiting")


def remove(visit: Visit) -> Response:
    if visit.posted("from") == "inbox":
        set_aside(visit.workspace, visit.posted("file"))
    else:
        visit.uploads.discard(visit.posted("file"))
    return visit.go("/files")


def withdraw_file(visit: Visit) -> Response:
    workspace, sha256, undo = visit.workspace, visit.posted("sha256"), bool(visit.posted("undo"))
    title = Message("Taking the file back") if undo else Message("Withdrawing the file")

    def work(job: Job) -> None:
        job.months = months_touched(workspace, withdraw(workspace, sha256, undo=undo))

    steps = [Step(title, work), *run_steps(workspace, visit.locale.language)]
    job = visit.site.jobs.start(workspace, steps)
    return visit.go(f"/runs/{job.id}")


def workbook(visit: Visit) -> Response:
    every_sheet = "all" in visit.query
    # Under another name, so that it does not replace the first workbook when it is uploaded.
    name = FURTHER_WORKBOOK if every_sheet else WORKBOOK
    content = blank_workbook(visit.locale.language, every_sheet=every_sheet)
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=headers, media_type=_XLSX)
