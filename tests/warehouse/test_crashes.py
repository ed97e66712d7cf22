"""Whatever breaks a run, the warehouse is the old one or the new, and the next run succeeds."""

import itertools
import os
import resource
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import pytest

from railcap_core.warehouse.archive import Archive
from tests.support import carried_mt, edit, query, railcap, railcap_process, run
from tests.warehouse.interrupted_run import interrupted_run

RUN = ("run", "--month", "2025-12", "--no-report", "-w")


def correct(workspace):
    edit(workspace, "freight_stats.csv", "675000", "775000")


@pytest.mark.parametrize("how", ["kill", "disk-full"])
def test_a_run_broken_at_any_step_needs_no_clean_up(case, tmp_path, how):
    assert interrupted_run(case) == 0
    correct(case)
    states = []
    for step in itertools.count(1):
        workspace = Path(shutil.copytree(case, tmp_path / str(step)))
        code = interrupted_run(workspace, step, how)
        if code == 0:
            break
        assert code == (-signal.SIGKILL if how == "kill" else 1)
        states.append((carried_mt(workspace), len(query(workspace, "FROM runs"))))
        assert interrupted_run(workspace) == 0
        assert carried_mt(workspace) == 8.2
        assert [each["kind"] for each in Archive(workspace / "archive").journal()] == [
            "load",
            "run",
        ] * 2
        reports = workspace / "reports" / "2025-12"
        assert (reports / "report.pdf").read_text() == "revision 2"
        assert (reports / "revisions" / "1" / "report.pdf").read_text() == "revision 1"
    assert set(states) == {(8.1, 1), (8.2, 2)}
    assert states == sorted(states)
    assert len(states) >= 15


@pytest.mark.parametrize("most_bytes", [300, 100_000])
def test_a_write_that_the_system_refuses_changes_nothing(case, most_bytes):
    """A limit on file size fails DuckDB's own writes, as a full disk does."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    # The limit would leave cut .pyc files, which break every later import.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    outcome = railcap_process(*RUN, case, preexec_fn=limit, env=env)
    assert (outcome.code, "Traceback" in outcome.err) == (1, False)
    assert not (case / "railcap.duckdb").exists()
    run(case)
    assert carried_mt(case) == 8.1


def test_two_runs_at_once_make_one_revision(published):
    correct(published)
    with ThreadPoolExecutor() as pool:
        outcomes = list(pool.map(lambda _: railcap_process(*RUN, published), range(2)))
    assert [each.code for each in outcomes] == [0, 0]
    assert sorted("unchanged" in each.out for each in outcomes) == [False, True]
    assert (carried_mt(published), len(query(published, "FROM runs"))) == (8.2, 2)


@pytest.mark.parametrize("read_only", [True, False])
def test_a_run_publishes_while_an_analyst_holds_the_file(published, read_only):
    sql = "SELECT round(carried_mt, 1) FROM utilisation"
    with duckdb.connect(str(published / "railcap.duckdb"), read_only=read_only) as analyst:
        assert "8.1" in railcap_process("sql", sql, "-w", published).out
        correct(published)
        assert railcap_process(*RUN, published).code == 0
        assert analyst.execute(sql).fetchall() == [(8.1,)]
        assert "8.2" in railcap("sql", sql, "-w", published).out
    assert carried_mt(published) == 8.2
