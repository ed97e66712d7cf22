import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures.process import BrokenProcessPool
from datetime import date

import pytest

from benchmarks.network import write_network
from railcap_core.common import parallel
from railcap_core.common.workspace import Workspace
from railcap_core.workflows.run import publish_months
from tests.support import optional_module, query, run

DIGESTS = "SELECT section, results_sha256 FROM ledger.run_sections ORDER BY 1"


def network(folder):
    write_network(folder / "inbox", 8)
    return folder


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    workspace = network(tmp_path_factory.mktemp("alone"))
    run(workspace, "--jobs", "1")
    assert len(query(workspace, DIGESTS)) == 8
    return workspace


def process_id(seconds):
    time.sleep(seconds)
    return seconds, os.getpid()


def test_long_work_is_shared_with_another_process_and_keeps_its_order():
    seconds = [1.1, 0.5, *(step / 100 for step in range(8))]
    results = parallel.map_on_processes(process_id, seconds, "Waiting", jobs=2)
    assert [each for each, _ in results] == seconds
    assert [pid == os.getpid() for _, pid in results].count(True) > 1
    assert len({pid for _, pid in results}) == 2


def die_in_a_worker(seconds):
    if multiprocessing.parent_process():
        os._exit(1)
    time.sleep(seconds)


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_worker_that_dies_ends_the_work_with_one_error():
    with pytest.raises(BrokenProcessPool):
        parallel.map_on_processes(die_in_a_worker, [1.1, *[0.01] * 50], "Waiting", jobs=3)


def test_two_dask_workers_give_the_same_results_even_if_one_is_killed(alone, tmp_path):
    distributed = optional_module("distributed")
    from railcap_core.scheduling.dask_cluster import dask_mapper

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **local) as cluster:
        victim = cluster.workers[0]
        pid, address = victim.pid, victim.worker_address
        killed = threading.Event()

        def kill_when_busy():
            deadline = time.monotonic() + 120
            while not cluster.scheduler.workers[address].processing:
                if time.monotonic() > deadline:
                    return
                time.sleep(0.01)
            os.kill(pid, signal.SIGKILL)
            killed.set()

        threading.Thread(target=kill_when_busy, daemon=True).start()
        with dask_mapper(cluster.scheduler_address, 90) as mapper:
            workspace = Workspace(network(tmp_path / "killed"))
            publish_months(workspace, [date(2025, 12, 1)], mapper=mapper)
        assert killed.is_set()
        run(network(tmp_path / "whole"), "--dask", cluster.scheduler_address)
    for name in ("killed", "whole"):
        for sql in (DIGESTS, "FROM baseline_forecast", "FROM saturated_timetable"):
            assert query(tmp_path / name, sql) == query(alone, sql)
