"""Dask workers that are far from Prefect, or gone."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time

import pytest
from filelock import FileLock

from railcap_core.scheduling import dask_cluster
from railcap_core.scheduling.dask_cluster import dask_mapper
from railcap_core.studies.section import calculate_section
from tests.support import case_inputs, make_workspace, optional_module, railcap


@pytest.fixture
def scheduler():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with optional_module("distributed").LocalCluster(n_workers=0, **local) as cluster:
        yield cluster


@pytest.fixture
def silent_api():
    """A port that takes connections and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        yield listener


@pytest.fixture
def worker(scheduler, silent_api):
    api = {"PREFECT_API_URL": f"http://127.0.0.1:{silent_api.getsockname()[1]}/api"}
    options = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
    options.append("--dashboard-address=127.0.0.1:0")
    with subprocess.Popen([*command, *options], env=os.environ | api) as process:
        try:
            scheduler.wait_for_workers(1, timeout=120)
            yield process
        finally:
            process.kill()


@pytest.mark.usefixtures("worker")
def test_a_worker_needs_no_prefect(scheduler, silent_api, monkeypatch):
    tasks = []

    def as_task(collect):
        return lambda number: tasks.append(number) or collect(number)

    monkeypatch.setattr(dask_cluster, "_as_task", as_task)
    inputs = case_inputs("mixed-train")
    with dask_mapper(scheduler.scheduler_address, 60, as_tasks=True) as mapper:
        (results,) = mapper(calculate_section, [inputs], "Calculating")
        imported = mapper(lambda name: name in sys.modules, ["railcap_core", "prefect"], "Asking")
    assert results.stored() == calculate_section(inputs).stored()
    assert (imported, tasks) == ([True, False], [0, 0, 1])
    with pytest.raises(BlockingIOError):
        silent_api.accept()


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGSTOP])
def test_losing_all_workers_fails_and_frees_the_lock(scheduler, worker, tmp_path, ending):
    workspace = make_workspace(tmp_path, "angren-pop")
    (workspace / "railcap.toml").write_text("[schedule]\ndask_wait_s = 1\n")

    def end_when_busy():
        while worker.poll() is None and not scheduler.scheduler.tasks:
            time.sleep(0.005)
        worker.send_signal(ending)

    threading.Thread(target=end_when_busy, daemon=True).start()
    outcome = railcap("run", "-w", workspace, "--no-report", "--dask", scheduler.scheduler_address)
    assert (outcome.code, "no worker has answered for 1 s" in outcome.err) == (1, True), outcome.err
    assert not (workspace / "railcap.duckdb").exists()
    with FileLock(workspace / ".railcap" / "lock", timeout=0) as lock:
        assert lock.is_locked
