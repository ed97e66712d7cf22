"""``railcap run`` in a process of its own, broken at its n-th step on disk."""

import errno
import multiprocessing
import os
import signal
import sys

from railcap_core.cli import main
from railcap_core.studies import section as calculation
from railcap_core.warehouse.loading import change, inbox_load
from railcap_core.workflows import run
from railcap_core.workflows.stages import network, sections

TRACEBACK = 99


def interrupted_run(workspace, break_at=None, how="kill"):
    """The exit code. A fork server spares each of the many runs its imports."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, "railcap_core.workflows.summary"])
    process = context.Process(target=_run, args=(str(workspace), break_at, how))
    process.start()
    process.join()
    return process.exitcode


def render_languages(con, run, folder, *_):
    """Stands in for the slow renderer: the steps around it are what is being broken."""
    folder.mkdir(exist_ok=True)
    for name in ("report.html", "report.pdf"):
        (folder / name).write_text(f"revision {run.revision}")
    return {}, []


def _run(workspace, break_at, how):
    steps = 0

    def step():
        nonlocal steps
        steps += 1
        if steps == break_at:
            if how == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def counted(function):
        return lambda *args, **options: step() or function(*args, **options)

    def on_event(event, args):
        if event in ("os.rename", "shutil.copyfile") and str(args[1]).startswith(workspace):
            step()

    calculation.TOPICS = calculation.TOPICS[:2]
    inbox_load.copy_and_hash = counted(inbox_load.copy_and_hash)
    inbox_load.store_file = counted(inbox_load.store_file)
    change.settle_load = counted(change.settle_load)
    sections.store_results = counted(sections.store_results)
    network.store_results = counted(network.store_results)
    run.typesetter = lambda: None
    sys.modules["railcap_core.report.render"] = sys.modules[__name__]
    sys.addaudithook(on_event)
    try:
        code = main(["run", "-w", workspace, "--month", "2025-12"])
    except Exception:
        code = TRACEBACK
    sys.exit(code)
