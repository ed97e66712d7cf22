"""Dask workers that are gone. test_year has one that works far from Prefect."""

import signal
import threading
import time

import pytest
from filelock import FileLock

from railcap_core.model.settings import Settings
from tests.scheduling.servers import far_worker
from tests.support import make_workspace, railcap

WAIT_S = 5


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGSTOP])
def test_losing_all_workers_fails_and_frees_the_lock(tmp_path, ending):
    workspace = make_workspace(tmp_path, "angren-pop")
    (workspace / "railcap.toml").write_text(f"[schedule]\ndask_wait_s = {WAIT_S}\n")
    ended_at = []
    with far_worker() as (cluster, worker):

        def end_when_busy():
            while worker.poll() is None and not cluster.scheduler.tasks:
                time.sleep(0.005)
            worker.send_signal(ending)
            ended_at.append(time.monotonic())

        threading.Thread(target=end_when_busy, daemon=True).start()
        outcome = railcap("run", "-w", tmp_path, "--no-report", "--dask", cluster.scheduler_address)
        beyond_the_wait_s = time.monotonic() - ended_at[0] - WAIT_S
    assert outcome.code == 1
    assert f"no worker has answered for {WAIT_S} s" in outcome.err
    assert Settings().schedule.dask_wait_s + beyond_the_wait_s < 120
    assert not (workspace / "railcap.duckdb").exists()
    with FileLock(workspace / ".railcap" / "lock", timeout=0) as lock:
        assert lock.is_locked
